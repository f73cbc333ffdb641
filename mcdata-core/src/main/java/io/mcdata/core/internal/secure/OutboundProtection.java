package io.mcdata.core.internal.secure;

import static java.util.Objects.requireNonNull;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Octets;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.core.Dialect;
import io.mcdata.core.Disposition;
import io.mcdata.core.McDataId;
import io.mcdata.core.Protection;
import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.core.ShortData;
import io.mcdata.core.internal.carrier.Carrier;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.payload.AuthenticatedPayload;
import io.mcdata.security.internal.payload.Carriage;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.ProtectedPayload;
import java.security.SecureRandom;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Protects what is sent. Loop only, unless a method says otherwise.
 *
 * <p>A peer that restarts forgets our PCK, and most servers answer us before they hear its refusal. So the I_MESSAGE is
 * left out only when the peer has shown that it holds the key and this message asks for DELIVERED. If that does not
 * come soon, the outbox sends it again with the I_MESSAGE, and a peer that did get it sees a duplicate.
 */
public final class OutboundProtection {

    private static final int MAX_AWAITED = 10_000;

    /** What a signature, with the signer's UID and KMS, adds at most. */
    private static final int SIGNATURE_ROOM = 440;

    private record Awaited(McDataId peer, PckIssuer.Pck pck) {}

    /** The result of one try, and whether the message went without the I_MESSAGE that its recipient may need. */
    public record Sent(SendResult result, boolean withoutKey) {
        static Sent whole(SendResult result) {
            return new Sent(result, false);
        }
    }

    private final SecuritySettings settings;
    private final Dialect dialect;
    private final KeyRing keys;
    private final ReplayFilter replays;
    private final Scheduler loop;

    private final SecureRandom random = new SecureRandom();
    private final ProtectedPayload.Framing framing;
    private final PckIssuer pcks;
    private final Map<UUID, Awaited> awaited = new BoundedMap<>(MAX_AWAITED);
    private boolean closing;

    OutboundProtection(
            SecuritySettings settings, KeyRing keys, ReplayFilter replays, Scheduler loop, CryptoWorker worker) {
        this.settings = settings;
        this.dialect = settings.dialect();
        this.keys = keys;
        this.replays = replays;
        this.loop = loop;

        framing = new ProtectedPayload.Framing(
                dialect.has(Dialect.Switch.ZERO_CIPHERTEXT_IEI) ? 0 : ProtectedPayload.Framing.USUAL.iei(),
                dialect.has(Dialect.Switch.CIPHERTEXT_CONTENT_TYPE));
        pcks = new PckIssuer(settings, keys, loop, worker, random);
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
    public CompletableFuture<Sent> send(Envelope clear, Protection.Scheme scheme, Carrier carrier, boolean mayOmitKey) {
        int limit = ProtectedPayload.MAX_PLAINTEXT - SIGNATURE_ROOM;
        boolean tooLarge = (scheme != Protection.Scheme.NONE
                        && requireNonNull(clear.data()).encode().length > limit)
                || (keys.csk().isPresent() && clear.signalling().get(0).encode().length > limit);
        if (tooLarge) {
            return CompletableFuture.completedFuture(Sent.whole(SendResult.notSent(
                    SendResult.Obstacle.TOO_LARGE,
                    "a protected part holds at most " + limit + " octets, with its headers")));
        }
        Envelope envelope = keys.csk()
                .map(csk -> clear.withSignalling(clear.signalling().stream()
                        .map(each -> Carriage.WHOLE_MESSAGE.seal(each, loop.now(), csk, framing, random))
                        .toList()))
                .orElse(clear);
        try {
            return switch (scheme) {
                case NONE -> carrier.send(envelope).thenApply(Sent::whole);
                case GROUP_KEY ->
                    carrier.send(seal(envelope, keys.gmkFor(requireNonNull(clear.group()), loop.now()), null))
                            .thenApply(Sent::whole);
                case PRE_SHARED ->
                    carrier.send(seal(envelope, keys.sharedPckFor(requireNonNull(clear.recipient())), null))
                            .thenApply(Sent::whole);
                case MIKEY_SAKKE ->
                    exchange(envelope, (SdsSignallingPayload) clear.signalling().get(0), carrier, mayOmitKey);
            };
        } catch (SecurityFault e) {
            return CompletableFuture.completedFuture(Sent.whole(noKey(e)));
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

    private CompletableFuture<Sent> exchange(
            Envelope envelope, SdsSignallingPayload sds, Carrier carrier, boolean mayOmitKey) throws SecurityFault {
        CompletableFuture<Sent> result = new CompletableFuture<>();
        McDataId peer = requireNonNull(envelope.recipient());
        pcks.forPeer(peer, made -> {
            try {
                PckIssuer.Pck pck = made.get();
                Envelope bare = seal(envelope, pck.key, peer);
                Envelope withKey = bare.withData(bare.data(), pck.iMessage);
                if (sds.dispositionRequest().isPresent()
                        && awaited.put(sds.messageId(), new Awaited(peer, pck)) != null) {
                    // This is a repeat, so the peer may have restarted and lost the key.
                    pck.confirmed = false;
                }
                boolean omitKey = mayOmitKey
                        && pck.confirmed
                        && !closing
                        && sds.dispositionRequest()
                                .filter(DispositionRequest::includesDelivery)
                                .isPresent()
                        && !dialect.has(Dialect.Switch.ALWAYS_SEND_KEY);
                carrier.send(omitKey ? bare : withKey)
                        .thenCompose(first -> {
                            if (omitKey && isAboutKeys(first)) {
                                pck.confirmed = false;
                                return carrier.send(withKey).thenApply(Sent::whole);
                            }
                            return CompletableFuture.completedFuture(new Sent(first, omitKey));
                        })
                        .thenAccept(result::complete);
            } catch (SecurityFault e) {
                result.complete(Sent.whole(noKey(e)));
            }
        });
        return result;
    }

    /** Whether a refusal may mean that the peer lacks the key. A bare 403 is all that MSRP can say. */
    private static boolean isAboutKeys(SendResult result) {
        return result instanceof SendResult.Refused refused
                && (refused.sipStatus() == 606
                        || refused.sipStatus() == 488
                        || refused.warning()
                                .map(warning -> warning.code() == 136)
                                .orElse(refused.sipStatus() == 403));
    }

    /** Takes a recipient's DELIVERED as proof that the recipient holds the message's key. */
    public void notified(Disposition disposition) {
        Awaited entry = awaited.get(disposition.messageId());
        if (entry != null
                && disposition.type().isDelivered()
                && disposition.from().orElse(entry.peer).equals(entry.peer)) {
            entry.pck.confirmed = true;
            awaited.remove(disposition.messageId());
        }
    }

    /** Attaches the key to every message from now on, since a closing client cannot wait for DELIVERED. */
    public void stopOmittingKeys() {
        closing = true;
    }

    /** Whether nothing may be sent in the clear. */
    public boolean isRequired() {
        return settings.required();
    }

    /** Whether a key that is missing now may still come: from the KMS, by I_MESSAGE, or once the clock is right. */
    public boolean expectsKey(Protection.Scheme scheme) {
        return scheme == Protection.Scheme.MIKEY_SAKKE
                || (scheme == Protection.Scheme.GROUP_KEY
                        && !(settings.keys().groupKeys().isEmpty()
                                && settings.keys().groupKeyServers().isEmpty()));
    }

    void close() {
        pcks.close();
    }
}
