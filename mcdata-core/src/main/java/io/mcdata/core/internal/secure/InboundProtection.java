package io.mcdata.core.internal.secure;

import static java.util.Objects.requireNonNull;

import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.OpaqueMessage;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.Protection;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.core.internal.gmk.GroupKeyWaits;
import io.mcdata.core.internal.keyring.CryptoWorker;
import io.mcdata.core.internal.keyring.KeyRing;
import io.mcdata.core.internal.keyring.VaultKeys;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.security.FileProtector;
import io.mcdata.security.KeyLookup;
import io.mcdata.security.MessageKey;
import io.mcdata.security.MessageKey.Purpose;
import io.mcdata.security.OpenedMessage;
import io.mcdata.security.PayloadProtector;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.ProtectionException.Reason;
import io.mcdata.security.internal.mikey.IMessage;
import io.mcdata.security.internal.payload.KeyId;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Opens what is received, and decides what its protection proves. Use it only on the event loop. */
public final class InboundProtection {
    /**
     * A request's data in the clear, and what its protection proves.
     *
     * @param copy whether this very message has been accepted before
     * @param taken to be run once the store holds the message, and not before, so that a redelivery is no replay
     */
    public record Opened(
            @Nullable McDataMessage data,
            @Nullable McDataId sender,
            Protection protection,
            boolean copy,
            Runnable taken) {
        /** Data that was not protected end to end. */
        public static Opened clear(@Nullable McDataMessage data, @Nullable McDataId sender, boolean underCsk) {
            return new Opened(
                    data, sender, Protection.of(Protection.Scheme.NONE, null, null, underCsk), false, () -> {});
        }
    }

    /** The outcome of getting a request's key. */
    public static final class KeyResult {
        private final CryptoWorker.Job<Optional<KeyRing.Held>> key;

        private KeyResult(CryptoWorker.Job<Optional<KeyRing.Held>> key) {
            this.key = key;
        }

        /** Throws if the request's I_MESSAGE was refused, or the vault could not be asked. */
        public void check() throws ProtectionException {
            key.get();
        }

        /** A passing fault, after which the server may deliver the request again. */
        private static KeyResult unavailable(String cause) {
            return new KeyResult(() -> {
                throw new ProtectionException(Reason.UNAVAILABLE, cause);
            });
        }

        private boolean isMissing() {
            try {
                return key.get().isEmpty();
            } catch (ProtectionException failed) {
                return false;
            }
        }
    }

    /** The key of one received file. Any thread may use it. */
    public interface FileKey {
        /** Writes the clear file, and returns what its protection proves. */
        Protection open(Path received, OutputStream clear) throws IOException, ProtectionException;
    }

    /** All GMKs share one queue of key exchanges, which stands under this name. */
    private static final McDataId GROUP_KEYS = McDataId.of("urn:x-line:group-keys");

    private static final String UNNAMED = "an unnamed sender";

    private static final int MAX_REGROUPED_FILES = 10_000;

    private record GroupFile(McDataId group, UUID messageId) {}

    /** For each file that came during a regroup, the group whose GMK the regroup borrowed at that time. */
    private final Map<GroupFile, McDataId> borrowedKeyGroups = new BoundedMap<>(MAX_REGROUPED_FILES);

    private final SecuritySettings settings;
    private final KeyRing keys;
    private final Optional<VaultKeys> vault;
    private final GroupKeyWaits groupKeyWaits;
    private final KeyExchangeQueue exchanges;
    private final ReplayFilter replays;
    private final Scheduler clock;

    InboundProtection(
            SecuritySettings settings,
            KeyRing keys,
            Optional<VaultKeys> vault,
            GroupKeyWaits groupKeyWaits,
            KeyExchangeQueue exchanges,
            ReplayFilter replays,
            Scheduler clock) {
        this.settings = settings;
        this.keys = keys;
        this.vault = vault;
        this.groupKeyWaits = groupKeyWaits;
        this.exchanges = exchanges;
        this.replays = replays;
        this.clock = clock;
    }

    public boolean requiresProtectedData() {
        return settings.required();
    }

    public boolean requiresProtectedSignalling() {
        return settings.required() && keys.csk().isPresent();
    }

    /** Opens signalling under a CSK. Clear signalling is returned as it is. */
    public McDataMessage openSignalling(McDataMessage message) throws ProtectionException {
        Optional<String> id = message instanceof OpaqueMessage ? PayloadProtector.keyIdOf(message) : Optional.empty();
        if (id.isEmpty()) {
            return message;
        }
        MessageKey csk = keys.csk(id.get()).orElseThrow(() -> noCsk(id.get()));
        return settings.protector(clock.now())
                .build()
                .open(message, "the server", KeyLookup.of(csk))
                .message();
    }

    /**
     * Makes the error for an unknown CSK. A CSK is for one client and its server, so an unknown CSK is most likely the
     * sender's.
     */
    private static ProtectionException noCsk(String id) {
        return new ProtectionException(
                Reason.NO_KEY,
                "we hold no CSK with the ID " + id
                        + ". The server has probably passed on the sender's protected signalling without opening it."
                        + " The sender should then use clear signalling (the dialect switch clear-signalling)");
    }

    /**
     * Gets the key that the envelope needs, and reports the outcome: at once, unless an I_MESSAGE has to be opened or
     * the vault has to be asked. Returns false, and does nothing, if too many requests wait for a key exchange.
     */
    public boolean withKeys(Envelope envelope, @Nullable McDataId claimed, Consumer<KeyResult> then)
            throws ProtectionException {
        return withKeys(envelope, claimed, keyIdOf(envelope), then);
    }

    private boolean withKeys(
            Envelope envelope, @Nullable McDataId claimed, Optional<String> id, Consumer<KeyResult> then)
            throws ProtectionException {
        IMessage message = iMessage(envelope);
        McDataId named = sender(claimed, message);
        // A group's message must wait for a GMK that is being opened, whoever brought that GMK.
        boolean groupKey = message != null ? message.csbId().purpose() == KeyId.Purpose.GMK : envelope.group() != null;
        McDataId queue = groupKey ? GROUP_KEYS : named;
        boolean ready = message != null
                ? exchanges.isKnown(queue, message)
                : id.isEmpty()
                        || !exchanges.isBusyWith(queue)
                        || find(id.get(), named, envelope.group()).isPresent();
        Consumer<Optional<ProtectionException>> afterExchange = fault -> {
            if (fault.isPresent()) {
                then.accept(new KeyResult(() -> {
                    throw fault.get();
                }));
            } else if (id.isEmpty()) {
                then.accept(new KeyResult(Optional::empty));
            } else {
                findOrAskVault(id.get(), named, envelope, found -> awaitGroupKey(found, id.get(), envelope, then));
            }
        };
        if (ready) {
            afterExchange.accept(Optional.empty());
            return true;
        }
        return exchanges.inTurn(queue, message, envelope.size(), afterExchange);
    }

    /** Describes a file's request, with the I_MESSAGE if that brings a PCK. The file's own protection shows later. */
    public Protection ofFileRequest(Envelope envelope, UUID messageId, boolean underCsk) throws ProtectionException {
        McDataId group = envelope.group();
        if (group != null && !keys.keyGroups.apply(group).equals(group)) {
            borrowedKeyGroups.putIfAbsent(new GroupFile(group, messageId), keys.keyGroups.apply(group));
        }
        IMessage message = iMessage(envelope);
        boolean bringsPck = message != null && message.csbId().purpose() == KeyId.Purpose.PCK;
        return Protection.of(Protection.Scheme.NONE, null, null, underCsk)
                .withFileKeyMessage(bringsPck ? envelope.mikey() : null);
    }

    /**
     * Finds the key that a downloaded file names, and completes the future with the key or a ProtectionException. After
     * a restart, the offer's I_MESSAGE is opened again.
     */
    public void findFileKey(Message offer, String id, CompletableFuture<FileKey> result) {
        McDataId claimed = offer.from().orElse(null);
        Envelope request = new Envelope(claimed, null, fileKeyGroup(offer, id), null, List.of(), null)
                .withData(null, offer.protection().fileKeyMessage().orElse(null));
        try {
            boolean taken = withKeys(request, claimed, Optional.of(id), found -> {
                try {
                    KeyRing.Held held = found.key.get().orElseThrow(() -> noKey(KeyId.parse(id), claimed, request));
                    result.complete(fileKey(held, claimed, offer.protection().isSignallingProtected()));
                } catch (ProtectionException e) {
                    result.completeExceptionally(e);
                }
            });
            if (!taken) {
                throw new ProtectionException(Reason.UNAVAILABLE, "too many requests wait for a key exchange");
            }
        } catch (ProtectionException e) {
            result.completeExceptionally(e);
        }
    }

    /** Returns the group under which to seek a file's key. A regroup may have ended since the offer came. */
    private @Nullable McDataId fileKeyGroup(Message offer, String id) {
        McDataId group = offer.group().orElse(null);
        return group == null || find(id, null, group).isPresent()
                ? group
                : borrowedKeyGroups.getOrDefault(new GroupFile(group, offer.messageId()), group);
    }

    private FileKey fileKey(KeyRing.Held held, @Nullable McDataId claimed, boolean underCsk) {
        McDataId sender = held.scheme() == Protection.Scheme.MIKEY_SAKKE ? held.party() : claimed;
        FileProtector protector = settings.protector(clock.now()).build().forFiles();
        return (received, clear) -> {
            FileProtector.Opened opened =
                    protector.open(received, sender == null ? UNNAMED : sender.toString(), held.key(), clear);
            return Protection.of(held.scheme(), held.key().id(), opened.isSenderProven() ? sender : null, underCsk)
                    .withProtectedAt(opened.time());
        };
    }

    private void findOrAskVault(String id, @Nullable McDataId sender, Envelope envelope, Consumer<KeyResult> then) {
        Optional<KeyRing.Held> held = find(id, sender, envelope.group());
        McDataId party = envelope.group() != null ? keys.keyGroups.apply(envelope.group()) : sender;
        Purpose purpose = envelope.group() != null ? Purpose.GMK : Purpose.PCK;
        if (held.isPresent() || vault.isEmpty() || party == null || !isFor(purpose, id) || keys.cameByIMessage(id)) {
            then.accept(new KeyResult(() -> held));
            return;
        }
        vault.get()
                .ask(
                        new VaultKeys.Query(purpose, id, party),
                        envelope.size(),
                        answer -> then.accept(
                                new KeyResult(() -> answer.get().map(key -> KeyRing.Held.shared(key, party)))));
    }

    /** Passes the result on: at once, unless it lacks a GMK that the server may be about to send. */
    private void awaitGroupKey(KeyResult found, String id, Envelope envelope, Consumer<KeyResult> then) {
        McDataId group = envelope.group();
        boolean mayCome =
                group != null && groupKeyWaits.expectsKeys() && isFor(Purpose.GMK, id) && !keys.cameByIMessage(id);
        if (!mayCome || !found.isMissing()) {
            then.accept(found);
        } else if (!groupKeyWaits.await(envelope.size(), () -> keys.cameByIMessage(id), () -> {
            Optional<KeyRing.Held> held = find(id, null, group);
            boolean cutShort = held.isEmpty() && !groupKeyWaits.expectsKeys();
            then.accept(
                    cutShort
                            ? KeyResult.unavailable("the client closed before the group key came")
                            : new KeyResult(() -> held));
        })) {
            then.accept(KeyResult.unavailable("too many requests wait for a group key"));
        }
    }

    private static Optional<String> keyIdOf(Envelope envelope) throws ProtectionException {
        return envelope.data() == null ? Optional.empty() : PayloadProtector.keyIdOf(envelope.data());
    }

    /** Whether the key ID is for that purpose, GMK or PCK. The ID's first digit gives the purpose. */
    private static boolean isFor(Purpose purpose, String keyId) {
        return keyId.startsWith(purpose == Purpose.GMK ? "0" : "1");
    }

    private static @Nullable IMessage iMessage(Envelope envelope) throws ProtectionException {
        return envelope.mikey() == null ? null : IMessage.parse(envelope.mikey().toByteArray());
    }

    /** Returns the sender whom the server names, or else the signer of the PCK's I_MESSAGE. */
    private static @Nullable McDataId sender(@Nullable McDataId claimed, @Nullable IMessage message) {
        if (claimed != null || message == null || message.csbId().purpose() != KeyId.Purpose.PCK) {
            return claimed;
        }
        return Optional.ofNullable(message.initiator().uri())
                .flatMap(PeerIds::read)
                .orElse(null);
    }

    /** Finds the key with that ID: a GMK for a group's data, and a PCK for one user's data. */
    private Optional<KeyRing.Held> find(String id, @Nullable McDataId sender, @Nullable McDataId group) {
        if (group != null) {
            return isFor(Purpose.GMK, id)
                    ? keys.gmk(group, id).or(() -> keys.gmk(keys.keyGroups.apply(group), id))
                    : Optional.empty();
        }
        return isFor(Purpose.PCK, id) ? keys.pck(sender, id) : Optional.empty();
    }

    /** Opens the envelope's data with the key that {@link #withKeys} reported, and refuses a replay. */
    public Opened open(
            Envelope envelope, @Nullable McDataId claimed, KeyResult result, UUID messageId, boolean underCsk)
            throws ProtectionException {
        Optional<KeyRing.Held> found = result.key.get();
        Optional<String> id = keyIdOf(envelope);
        if (id.isEmpty()) {
            return Opened.clear(envelope.data(), claimed, underCsk);
        }
        McDataId named = claimed != null ? claimed : sender(null, iMessage(envelope));
        KeyRing.Held held = found.orElseThrow(() -> noKey(KeyId.parse(id.get()), named, envelope));
        // Either holder of a pre-shared key could have made the payload, and so could any member of a group.
        McDataId exchangedWith = held.scheme() == Protection.Scheme.MIKEY_SAKKE ? held.party() : null;
        McDataId sender = exchangedWith != null ? exchangedWith : named;
        // A borrowed GMK is opened in the name of the group that it belongs to.
        boolean keyNamesGroup = envelope.group() != null && held.party() != null;
        OpenedMessage opened = decrypt(keyNamesGroup ? envelope.withGroup(held.party()) : envelope, sender, held.key());
        ReplayFilter.Stamp stamp = new ReplayFilter.Stamp(held.key(), opened.nonce(), opened.time());
        return new Opened(
                opened.message(),
                sender,
                Protection.of(
                                held.scheme(),
                                opened.keyId(),
                                opened.provenSender().isPresent() ? sender : null,
                                underCsk)
                        .withNonce(opened.nonce())
                        .withProtectedAt(opened.time()),
                replays.isCopy(stamp, exchangedWith, messageId),
                () -> replays.remember(stamp, exchangedWith, Optional.of(messageId)));
    }

    private OpenedMessage decrypt(Envelope envelope, @Nullable McDataId sender, MessageKey key)
            throws ProtectionException {
        McDataMessage data = requireNonNull(envelope.data());
        PayloadProtector.Builder protector = settings.protector(clock.now());
        // A signature is checked only if there is a sender whom it could prove.
        if (sender != null && data instanceof OpaqueMessage opaque && opaque.isAuthenticated()) {
            protector.kmsKeys(keys.kmsKeys());
        }
        String from = sender == null ? UNNAMED : sender.toString();
        return envelope.group() == null
                ? protector.build().open(data, from, KeyLookup.of(key))
                : protector.build().openForGroup(data, from, envelope.group().toString(), KeyLookup.of(key));
    }

    private static ProtectionException noKey(KeyId id, @Nullable McDataId sender, Envelope envelope) {
        String party = envelope.group() != null
                ? "the group " + envelope.group()
                : sender != null ? sender.toString() : UNNAMED;
        boolean keyPartMissing =
                id.purpose() == KeyId.Purpose.PCK && envelope.group() == null && envelope.mikey() == null;
        return new ProtectionException(
                Reason.NO_KEY,
                "we hold no " + id + " for " + party
                        + (keyPartMissing
                                ? ", and the request has no application/mikey part."
                                        + " A server may have removed that key part;"
                                        + " pre-shared keys work through such a server. Otherwise we lack the sender's"
                                        + " pre-shared key, or have restarted since the sender last sent its key"
                                : ""));
    }
}
