package io.mcdata.core.internal.secure;

import static java.util.Objects.requireNonNull;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Octets;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.core.Dialect;
import io.mcdata.core.Disposition;
import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.Protection;
import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.core.ShortData;
import io.mcdata.core.internal.Carrier;
import io.mcdata.core.internal.Envelope;
import io.mcdata.core.internal.Recent;
import io.mcdata.security.internal.AuthenticatedPayload;
import io.mcdata.security.internal.Carriage;
import io.mcdata.security.internal.Dppk;
import io.mcdata.security.internal.ProtectedPayload;
import io.mcdata.security.internal.SecurityFault;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Protects what is sent. Loop only, unless a method says otherwise.
 *
 * <p>A peer that restarts forgets our PCK, and most servers answer us before they hear its refusal. So the I_MESSAGE is
 * left out only when the peer has shown that it holds the key and this message asks for DELIVERED. If that does not
 * come soon, the message goes again with the I_MESSAGE, and a peer that did get it sees a duplicate.
 */
public final class Sealer {
    static final Duration CONFIRMATION_WAIT = Duration.ofSeconds(2);

    private static final int MAX_AWAITED = 10_000;

    /** What a signature, with the signer's UID and KMS, adds at most. */
    private static final int SIGNATURE_ROOM = 440;

    private record Awaited(McDataId peer, OwnPcks.Pck pck) {}

    private record Fallback(Scheduler.Timer timer, Supplier<CompletableFuture<SendResult>> resend) {}

    private final SecuritySettings settings;
    private final Dialect dialect;
    private final KeyRing keys;
    private final ReplayFilter replays;
    private final Scheduler loop;
    private final BiConsumer<Problem.Kind, String> problems;
    private final SecureRandom random = new SecureRandom();
    private final ProtectedPayload.Framing framing;
    private final OwnPcks pcks;
    private final Map<UUID, Awaited> awaited = new Recent<>(MAX_AWAITED);
    private final Map<UUID, Fallback> fallbacks = new LinkedHashMap<>();
    private boolean flushing;

    Sealer(
            SecuritySettings settings,
            KeyRing keys,
            ReplayFilter replays,
            Scheduler loop,
            Worker worker,
            BiConsumer<Problem.Kind, String> problems) {
        this.settings = settings;
        this.dialect = settings.dialect();
        this.keys = keys;
        this.replays = replays;
        this.loop = loop;
        this.problems = problems;
        framing = new ProtectedPayload.Framing(
                dialect.has(Dialect.Switch.ZERO_CIPHERTEXT_IEI) ? 0 : ProtectedPayload.Framing.USUAL.iei(),
                dialect.has(Dialect.Switch.CIPHERTEXT_CONTENT_TYPE));
        pcks = new OwnPcks(settings, keys, loop, worker, random);
    }

    /** From any thread. How the data will be protected, if the key is there. */
    public Protection plan(ShortData data) {
        return Protection.of(
                scheme(data.target(), data.isGroup(), data.isSecure()),
                null,
                null,
                keys.csk().isPresent());
    }

    /** From any thread. */
    public Protection.Scheme scheme(McDataId target, boolean group, boolean secure) {
        if (!secure && !settings.required()) {
            return Protection.Scheme.NONE;
        }
        return group ? Protection.Scheme.GROUP_KEY : keys.schemeFor(target);
    }

    /** Protects the signalling if there is a CSK, and the data by the scheme. Without its key nothing is sent. */
    public CompletableFuture<SendResult> send(Envelope clear, Protection.Scheme scheme, Carrier carrier) {
        int limit = ProtectedPayload.MAX_PLAINTEXT - SIGNATURE_ROOM;
        boolean tooLarge = (scheme != Protection.Scheme.NONE
                        && requireNonNull(clear.data()).encode().length > limit)
                || (keys.csk().isPresent() && clear.signalling().get(0).encode().length > limit);
        if (tooLarge) {
            return CompletableFuture.completedFuture(SendResult.notSent(
                    SendResult.Obstacle.TOO_LARGE,
                    "a protected part holds at most " + limit + " octets, with its headers"));
        }
        Envelope envelope = keys.csk()
                .map(csk -> clear.withSignalling(clear.signalling().stream()
                        .map(each -> Carriage.WHOLE_MESSAGE.seal(each, loop.now(), csk, framing, random))
                        .toList()))
                .orElse(clear);
        try {
            return switch (scheme) {
                case NONE -> carrier.send(envelope);
                case GROUP_KEY ->
                    carrier.send(seal(envelope, keys.gmkFor(requireNonNull(clear.group()), loop.now()), null));
                case PRE_SHARED ->
                    carrier.send(seal(envelope, keys.sharedPckFor(requireNonNull(clear.recipient())), null));
                case MIKEY_SAKKE ->
                    exchange(envelope, (SdsSignallingPayload) clear.signalling().get(0), carrier);
            };
        } catch (SecurityFault e) {
            return CompletableFuture.completedFuture(noKey(e));
        }
    }

    /**
     * For the INVITE of a protected session: the I_MESSAGE, if the key is one to exchange, or else why there is no key.
     */
    public void keyFor(
            McDataId target,
            Protection.Scheme scheme,
            Consumer<Optional<Octets>> then,
            Consumer<SendResult> otherwise) {
        try {
            switch (scheme) {
                case NONE -> {}
                case GROUP_KEY -> keys.gmkFor(target, loop.now());
                case PRE_SHARED -> keys.sharedPckFor(target);
                case MIKEY_SAKKE -> {
                    pcks.forPeer(target, made -> {
                        try {
                            then.accept(Optional.of(made.get().iMessage));
                        } catch (SecurityFault e) {
                            otherwise.accept(noKey(e));
                        }
                    });
                    return;
                }
            }
            then.accept(Optional.empty());
        } catch (SecurityFault e) {
            otherwise.accept(noKey(e));
        }
    }

    private static SendResult noKey(SecurityFault fault) {
        return SendResult.notSent(SendResult.Obstacle.NO_KEY, fault.getMessage());
    }

    private Envelope seal(Envelope envelope, Dppk key, @Nullable McDataId exchangedWith) throws SecurityFault {
        boolean signed = dialect.has(Dialect.Switch.SIGNED_PAYLOADS);
        Carriage carriage = dialect.has(Dialect.Switch.MERGED_IE) ? Carriage.MERGED_IE : Carriage.NESTED_IE;
        if (signed || envelope.group() != null || dialect.has(Dialect.Switch.WHOLE_MESSAGE)) {
            carriage = Carriage.WHOLE_MESSAGE;
        }
        McDataMessage clear = requireNonNull(envelope.data());
        McDataMessage data = carriage.seal(clear, loop.now(), key, framing, random);
        ProtectedPayload payload = Carriage.envelopes(data).get(0);
        if (!settings.self().equals(envelope.recipient())) {
            // The key works both ways, so a server could hand this back to us as the peer's.
            replays.remember(payload, key, exchangedWith, Optional.empty());
        }
        return envelope.withData(
                signed
                        ? carriage.carry(
                                clear, AuthenticatedPayload.sign(payload, keys.signingKeys(loop.now()), random))
                        : data,
                null);
    }

    private CompletableFuture<SendResult> exchange(Envelope envelope, SdsSignallingPayload sds, Carrier carrier)
            throws SecurityFault {
        CompletableFuture<SendResult> result = new CompletableFuture<>();
        McDataId peer = requireNonNull(envelope.recipient());
        pcks.forPeer(peer, made -> {
            try {
                OwnPcks.Pck pck = made.get();
                Envelope bare = seal(envelope, pck.key, peer);
                Envelope withKey = bare.withData(bare.data(), pck.iMessage);
                sds.dispositionRequest().ifPresent(request -> awaited.put(sds.messageId(), new Awaited(peer, pck)));
                boolean leaveKeyOut = pck.confirmed
                        && !flushing
                        && fallbacks.size() < MAX_AWAITED / 2
                        && sds.dispositionRequest()
                                .filter(DispositionRequest::includesDelivery)
                                .isPresent()
                        && !dialect.has(Dialect.Switch.ALWAYS_SEND_KEY);
                (leaveKeyOut
                                ? carrier.send(bare)
                                        .thenCompose(first -> followUp(first, sds.messageId(), () -> {
                                            pck.confirmed = false;
                                            return carrier.send(withKey);
                                        }))
                                : carrier.send(withKey))
                        .thenAccept(result::complete);
            } catch (SecurityFault e) {
                result.complete(noKey(e));
            }
        });
        return result;
    }

    /** After the server's answer to a message that went without its key. */
    private CompletableFuture<SendResult> followUp(
            SendResult first, UUID messageId, Supplier<CompletableFuture<SendResult>> resend) {
        if (first instanceof SendResult.Refused refused) {
            boolean aboutKeys = refused.sipStatus() == 606
                    || refused.sipStatus() == 488
                    // All that MSRP can say.
                    || (refused.sipStatus() == 403 && refused.warning().isEmpty())
                    || refused.warning()
                            .filter(warning -> warning.code() == 136)
                            .isPresent();
            return aboutKeys ? resend.get() : CompletableFuture.completedFuture(first);
        }
        if (!(first instanceof SendResult.NotSent) && awaited.containsKey(messageId)) {
            fallbacks.put(messageId, new Fallback(loop.schedule(CONFIRMATION_WAIT, () -> fallBack(messageId)), resend));
            if (flushing) {
                return fallBack(messageId).thenApply(done -> first);
            }
        }
        return CompletableFuture.completedFuture(first);
    }

    private CompletableFuture<Void> fallBack(UUID messageId) {
        Fallback fallback = fallbacks.remove(messageId);
        if (fallback == null) {
            return CompletableFuture.completedFuture(null);
        }
        fallback.timer.cancel();
        return fallback.resend.get().thenAccept(result -> {
            if (!result.isAccepted()) {
                problems.accept(
                        Problem.Kind.KEYS,
                        "message " + messageId + " may lack its key, and sending it again with the key was " + result);
            }
        });
    }

    public void notified(Disposition disposition) {
        Awaited entry = awaited.get(disposition.messageId());
        if (entry != null
                && disposition.type().isDelivered()
                && disposition.from().orElse(entry.peer).equals(entry.peer)) {
            entry.pck.confirmed = true;
            awaited.remove(disposition.messageId());
            Optional.ofNullable(fallbacks.remove(disposition.messageId()))
                    .ifPresent(fallback -> fallback.timer.cancel());
        }
    }

    /** There will be no later chance, so whatever went without its key and is not yet confirmed goes again now. */
    public CompletableFuture<Void> flush() {
        flushing = true;
        return CompletableFuture.allOf(
                List.copyOf(fallbacks.keySet()).stream().map(this::fallBack).toArray(CompletableFuture<?>[]::new));
    }

    void close() {
        pcks.close();
    }
}
