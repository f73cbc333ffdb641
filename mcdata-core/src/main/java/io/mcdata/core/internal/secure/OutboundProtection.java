package io.mcdata.core.internal.secure;

import static io.mcdata.core.internal.secure.SendingKeyFinder.noKey;
import static java.util.Objects.requireNonNull;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.FdSignallingPayload;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Octets;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.core.Dialect;
import io.mcdata.core.Disposition;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.Protection;
import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.core.ShortData;
import io.mcdata.core.internal.carrier.Carrier;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.core.internal.gmk.GroupKeyWaits;
import io.mcdata.core.internal.keyring.CryptoWorker;
import io.mcdata.core.internal.keyring.KeyRing;
import io.mcdata.core.internal.keyring.VaultKeys;
import io.mcdata.core.internal.secure.SendingKeyFinder.KeyUse;
import io.mcdata.core.internal.secure.SendingKeyFinder.SendingKey;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.security.FileProtector;
import io.mcdata.security.MessageKey;
import io.mcdata.security.MessageKey.Purpose;
import io.mcdata.security.PayloadProtector;
import io.mcdata.security.ProtectionException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Protects what is sent. Use it only on the event loop, unless a method says otherwise.
 *
 * <p>A peer that restarts forgets our PCK, and most servers answer us before they hear its refusal. So the I_MESSAGE is
 * left out only when the peer has shown that it holds the key and this message asks for DELIVERED. If DELIVERED does
 * not come soon, the outbox sends the message again with the I_MESSAGE. A peer that did open the first copy
 * sees a duplicate.
 */
public final class OutboundProtection {

    /** Why a file that is already encrypted is not sent. */
    public static final String FILE_KEY_CHANGED = "the group's key changed while the file waited to be sent";

    private static final int MAX_AWAITED = 10_000;

    private record Awaited(McDataId peer, PckIssuer.Pck pck) {}

    /** The result of one try, and whether the message went without the I_MESSAGE that its recipient may need. */
    public record Sent(SendResult result, boolean withoutKey) {
        static Sent whole(SendResult result) {
            return new Sent(result, false);
        }
    }

    /** One encryption of a file to send, with its key's ID, and the I_MESSAGE if the key is to be exchanged. */
    public record FileKey(FileProtector.Ciphertext ciphertext, String keyId, Optional<Octets> iMessage) {
        /** Adds to the planned protection what the stored request needs: a GMK's ID, or a PCK's I_MESSAGE. */
        public Protection addTo(Protection plan) {
            String gmkId = plan.scheme() == Protection.Scheme.GROUP_KEY ? keyId : null;
            return Protection.of(plan.scheme(), gmkId, null, plan.isSignallingProtected())
                    .withFileKeyMessage(iMessage.orElse(null));
        }
    }

    private final SecuritySettings settings;
    private final Dialect dialect;
    private final KeyRing keys;
    private final ReplayFilter replays;
    private final Scheduler loop;
    private final PckIssuer pcks;
    private final SendingKeyFinder sendingKeys;
    private final Map<UUID, Awaited> awaited = new BoundedMap<>(MAX_AWAITED);
    private volatile Predicate<McDataId> protectedGroups = group -> false;
    private boolean closing;

    OutboundProtection(
            SecuritySettings settings,
            KeyRing keys,
            Optional<VaultKeys> vault,
            GroupKeyWaits groupKeyWaits,
            ReplayFilter replays,
            CryptoWorker worker) {
        this.settings = settings;
        this.dialect = settings.dialect();
        this.keys = keys;
        this.replays = replays;
        this.loop = worker.loop();
        pcks = new PckIssuer(settings, keys, loop, worker);
        sendingKeys = new SendingKeyFinder(
                settings, keys, vault, groupKeyWaits, pcks, loop, group -> protectedGroups.test(group));
    }

    /** How the data will be protected if the key is there. Any thread may call this. */
    public Protection plan(ShortData data) {
        return Protection.of(
                scheme(data.target(), data.isGroup(), data.isSecure()),
                null,
                null,
                keys.csk().isPresent());
    }

    /** The scheme for a message or a session with that target. Any thread may call this. */
    public Protection.Scheme scheme(McDataId target, boolean group, boolean secure) {
        if (!secure && !settings.required() && !(group && protectedGroups.test(target))) {
            return Protection.Scheme.NONE;
        }
        return group ? Protection.Scheme.GROUP_KEY : keys.schemeFor(target);
    }

    /** Sets the test, which any thread may run, for the groups whose payloads are protected without being asked. */
    public void protectGroups(Predicate<McDataId> groups) {
        protectedGroups = groups;
    }

    /** The group whose key and configuration serve that group, which is another group during a regroup. */
    public McDataId keyGroupOf(McDataId group) {
        return keys.keyGroups.apply(group);
    }

    /** The scheme for a try now. The operator may have demanded protection since the message was made. */
    public Protection.Scheme schemeNow(Message message) {
        boolean demanded = message.group()
                .filter(group -> !message.isAdHoc())
                .filter(group -> protectedGroups.test(group) || protectedGroups.test(keys.keyGroups.apply(group)))
                .isPresent();
        return demanded ? Protection.Scheme.GROUP_KEY : message.protection().scheme();
    }

    /** Protects the signalling if there is a CSK, and the data by the scheme. Without its key nothing is sent. */
    public CompletableFuture<Sent> send(Envelope clear, Protection.Scheme scheme, Carrier carrier, boolean mayOmitKey) {
        if (scheme != Protection.Scheme.NONE && clear.signalling().get(0) instanceof FdSignallingPayload) {
            // The file is protected already, and its request only has to bring the key.
            return scheme == Protection.Scheme.MIKEY_SAKKE && clear.mikey() == null
                    ? CompletableFuture.completedFuture(Sent.whole(SendResult.notSent(
                            SendResult.Obstacle.NO_KEY, "the store has not kept the I_MESSAGE with the file's key")))
                    : send(clear, Protection.Scheme.NONE, carrier, false);
        }
        int limit = PayloadProtector.MAX_SIZE;
        boolean tooLarge = (scheme != Protection.Scheme.NONE
                        && requireNonNull(clear.data()).encode().length > limit)
                || (keys.csk().isPresent() && clear.signalling().get(0).encode().length > limit);
        if (tooLarge) {
            return CompletableFuture.completedFuture(Sent.whole(SendResult.notSent(
                    SendResult.Obstacle.TOO_LARGE,
                    "a protected part holds at most " + limit + " octets, with its headers")));
        }
        try {
            Envelope envelope = protectSignalling(clear);
            return switch (scheme) {
                case NONE -> carrier.send(envelope).thenApply(Sent::whole);
                case GROUP_KEY -> sendUnderSharedKey(envelope, Purpose.GMK, requireNonNull(clear.group()), carrier);
                case PRE_SHARED ->
                    sendUnderSharedKey(envelope, Purpose.PCK, requireNonNull(clear.recipient()), carrier);
                case MIKEY_SAKKE ->
                    exchange(envelope, (SdsSignallingPayload) clear.signalling().get(0), carrier, mayOmitKey);
            };
        } catch (ProtectionException e) {
            return CompletableFuture.completedFuture(Sent.whole(noKey(e)));
        }
    }

    /**
     * Makes one try at a message, unless it offers a group's file whose key is no longer the one to send with. After a
     * regroup has begun or ended, or the key has been replaced, the recipients might be unable to open that file.
     */
    public CompletableFuture<Sent> ifFileKeyIsCurrent(Message message, Supplier<CompletableFuture<Sent>> send) {
        if (message.direction() != Message.Direction.SENT
                || message.file().isEmpty()
                || message.protection().scheme() != Protection.Scheme.GROUP_KEY) {
            return send.get();
        }
        CompletableFuture<Optional<SendResult>> obstacle = new CompletableFuture<>();
        sendingKeys.withSharedKey(Purpose.GMK, message.group().orElseThrow(), key -> {
            try {
                // The obstacle is not NO_KEY, because the request would then hold up the queue to wait for a key.
                obstacle.complete(
                        message.protection()
                                        .keyId()
                                        .equals(Optional.of(key.get().id()))
                                ? Optional.empty()
                                : Optional.of(SendResult.notSent(SendResult.Obstacle.NOT_ALLOWED, FILE_KEY_CHANGED)));
            } catch (ProtectionException e) {
                obstacle.complete(Optional.of(noKey(e)));
            }
        });
        return obstacle.thenCompose(found -> found.map(result -> CompletableFuture.completedFuture(Sent.whole(result)))
                .orElseGet(send));
    }

    private Envelope protectSignalling(Envelope clear) throws ProtectionException {
        Optional<MessageKey> csk = keys.csk();
        if (csk.isEmpty()) {
            return clear;
        }
        PayloadProtector protector = settings.protector(loop.now()).build();
        List<McDataMessage> signalling = new ArrayList<>();
        for (McDataMessage each : clear.signalling()) {
            signalling.add(protector.protect(each, csk.get()));
        }
        return clear.withSignalling(signalling);
    }

    private CompletableFuture<Sent> sendUnderSharedKey(
            Envelope envelope, Purpose purpose, McDataId party, Carrier carrier) {
        CompletableFuture<CompletableFuture<Sent>> started = new CompletableFuture<>();
        sendingKeys.withSharedKey(purpose, party, key -> {
            try {
                started.complete(
                        carrier.send(protectData(envelope, key.get(), null)).thenApply(Sent::whole));
            } catch (ProtectionException e) {
                started.complete(CompletableFuture.completedFuture(Sent.whole(noKey(e))));
            }
        });
        return started.thenCompose(sent -> sent);
    }

    /**
     * Checks that a protected session has a key before its INVITE is sent. {@code then} gets the I_MESSAGE if the key
     * is to be exchanged, and {@code otherwise} gets the reason if there is no key.
     */
    public void keyFor(
            McDataId target,
            Protection.Scheme scheme,
            Consumer<Optional<Octets>> then,
            Consumer<SendResult> otherwise) {
        if (scheme == Protection.Scheme.NONE) {
            then.accept(Optional.empty());
        } else {
            sendingKeys.withSendingKey(target, scheme, SendingKey::iMessage, then, otherwise);
        }
    }

    /** Starts to protect a file of that size. {@code otherwise} gets the reason if that cannot be done. */
    public void keyForFile(
            McDataId target,
            Protection.Scheme scheme,
            long size,
            Consumer<FileKey> then,
            Consumer<SendResult> otherwise) {
        KeyUse<FileKey> encrypt = found -> new FileKey(
                settings.protector(loop.now().truncatedTo(ChronoUnit.SECONDS))
                        .build()
                        .forFiles()
                        .protect(size, found.key()),
                found.key().id(),
                found.iMessage());
        sendingKeys.withSendingKey(target, scheme, encrypt, then, otherwise);
    }

    /** The most clear octets in a protected file, in this client's dialect. Any thread may call this. */
    public long maxFileSize() {
        return settings.protector(Instant.EPOCH).build().forFiles().maxSize();
    }

    private Envelope protectData(Envelope envelope, MessageKey key, @Nullable McDataId exchangedWith)
            throws ProtectionException {
        Instant now = loop.now().truncatedTo(ChronoUnit.SECONDS);
        PayloadProtector.Builder protector = settings.protector(now);
        if (dialect.has(Dialect.Switch.SIGNED_PAYLOADS)) {
            keys.requireSigningKeys(now);
            protector.kmsKeys(keys.kmsKeys());
        }
        McDataMessage data = protector.build().protect(requireNonNull(envelope.data()), key);
        if (!settings.self().equals(envelope.recipient())) {
            // The key works both ways, so a server could hand this payload back to us as the peer's.
            UUID nonce = PayloadProtector.nonceOf(data).orElseThrow();
            replays.remember(new ReplayFilter.Stamp(key, nonce, now), exchangedWith, Optional.empty());
        }
        return envelope.withData(data, null);
    }

    private CompletableFuture<Sent> exchange(
            Envelope envelope, SdsSignallingPayload sds, Carrier carrier, boolean mayOmitKey)
            throws ProtectionException {
        CompletableFuture<Sent> result = new CompletableFuture<>();
        McDataId peer = requireNonNull(envelope.recipient());
        pcks.forPeer(peer, made -> {
            try {
                PckIssuer.Pck pck = made.get();
                Envelope bare = protectData(envelope, pck.key, peer);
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
            } catch (ProtectionException e) {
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

    /** Whether a missing key may still come. */
    public boolean expectsKey(Protection.Scheme scheme) {
        return sendingKeys.expectsKey(scheme);
    }

    void close() {
        pcks.close();
    }
}
