package io.mcdata.core.internal.secure;

import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.OpaqueMessage;
import io.mcdata.core.McDataId;
import io.mcdata.core.Protection;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.kms.KeySet;
import io.mcdata.security.internal.kms.KmsCertificate;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.security.internal.mikey.IMessage;
import io.mcdata.security.internal.payload.AuthenticatedPayload;
import io.mcdata.security.internal.payload.Carriage;
import io.mcdata.security.internal.payload.KeyId;
import io.mcdata.security.internal.payload.ProtectedPayload;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Opens what is received, and decides what its protection proves. Loop only. */
public final class InboundProtection {
    /**
     * Data in the clear.
     *
     * @param copy whether this very message has been taken before
     * @param taken to be run once the store holds the message, and not before, so that a redelivery is no replay
     */
    public record Opened(
            @Nullable McDataMessage data,
            @Nullable McDataId sender,
            Protection protection,
            boolean copy,
            Runnable taken) {}

    private static final McDataId GROUP_KEYS = McDataId.of("urn:x-line:group-keys");

    private final SecuritySettings settings;
    private final KeyRing keys;
    private final KeyExchangeQueue exchanges;
    private final ReplayFilter replays;
    private final Scheduler clock;

    InboundProtection(
            SecuritySettings settings,
            KeyRing keys,
            KeyExchangeQueue exchanges,
            ReplayFilter replays,
            Scheduler clock) {
        this.settings = settings;
        this.keys = keys;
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

    /** A clear message is returned as it is. */
    public McDataMessage openSignalling(McDataMessage message) throws SecurityFault {
        List<ProtectedPayload> envelopes = message instanceof OpaqueMessage ? Carriage.envelopes(message) : List.of();
        if (envelopes.isEmpty()) {
            return message;
        }
        KeyId id = envelopes.get(0).keyId();
        return Carriage.open(message, envelopes, keys.csk(id).orElseThrow(() -> noCsk(id)));
    }

    /** A CSK is for one client and its server, so a CSK that we do not know is most likely the sender's. */
    private static SecurityFault noCsk(KeyId id) {
        return new SecurityFault("we hold no CSK with the ID " + id.hex()
                + ". The server has probably passed on the sender's protected signalling without opening it."
                + " The sender should then use clear signalling (the dialect switch clear-signalling)");
    }

    private static SecurityFault noKey(KeyId id, @Nullable McDataId sender, Envelope envelope) {
        String party = envelope.group() != null
                ? "the group " + envelope.group()
                : sender != null ? sender.toString() : "an unnamed sender";
        boolean keyPartMissing =
                id.purpose() == KeyId.Purpose.PCK && envelope.group() == null && envelope.mikey() == null;
        return new SecurityFault("we hold no " + id + " for " + party
                + (keyPartMissing
                        ? ", and the request has no application/mikey part. A server may have removed that key part;"
                                + " pre-shared keys work through such a server. Otherwise we lack the sender's"
                                + " pre-shared key, or have restarted since the sender last sent its key"
                        : ""));
    }

    /**
     * Reports when the keys that the envelope needs are in the ring, or cannot be: at once, unless there is an
     * I_MESSAGE to open first. Returns false, and does nothing, if too many wait for that.
     */
    public boolean withKeys(Envelope envelope, @Nullable McDataId claimed, Consumer<Optional<SecurityFault>> then)
            throws SecurityFault {
        List<ProtectedPayload> envelopes = envelope.data() == null ? List.of() : Carriage.envelopes(envelope.data());
        IMessage message = iMessage(envelope);
        // A group's message must wait for a GMK that is being opened, whoever brought that.
        boolean groupKey = message != null ? message.csbId().purpose() == KeyId.Purpose.GMK : envelope.group() != null;
        McDataId sender = groupKey ? GROUP_KEYS : sender(claimed, message);
        boolean ready = message != null
                ? exchanges.isKnown(sender, message)
                : envelopes.isEmpty()
                        || !exchanges.isBusyWith(sender)
                        || find(envelopes.get(0).keyId(), sender, envelope.group())
                                .isPresent();
        if (ready) {
            then.accept(Optional.empty());
            return true;
        }
        return exchanges.inTurn(sender, message, envelope.size(), then);
    }

    private static @Nullable IMessage iMessage(Envelope envelope) throws SecurityFault {
        return envelope.mikey() == null ? null : IMessage.parse(envelope.mikey().toByteArray());
    }

    /** Where the server names nobody, the signer of a PCK is the sender. */
    private static @Nullable McDataId sender(@Nullable McDataId claimed, @Nullable IMessage message) {
        if (claimed != null || message == null || message.csbId().purpose() != KeyId.Purpose.PCK) {
            return claimed;
        }
        return Optional.ofNullable(message.initiator().uri())
                .flatMap(PeerIds::read)
                .orElse(null);
    }

    /** A group's data is only ever under a GMK, and one user's under a PCK. */
    private Optional<KeyRing.Held> find(KeyId id, @Nullable McDataId sender, @Nullable McDataId group) {
        if (group != null) {
            return id.purpose() == KeyId.Purpose.GMK ? keys.gmk(group, id) : Optional.empty();
        }
        return id.purpose() == KeyId.Purpose.PCK ? keys.pck(sender, id) : Optional.empty();
    }

    /** After {@link #withKeys}. */
    public Opened open(Envelope envelope, @Nullable McDataId claimed, UUID messageId, boolean underCsk)
            throws SecurityFault {
        McDataMessage data = envelope.data();
        List<ProtectedPayload> envelopes = data == null ? List.of() : Carriage.envelopes(data);
        if (data == null || envelopes.isEmpty()) {
            return new Opened(
                    data, claimed, Protection.of(Protection.Scheme.NONE, null, null, underCsk), false, () -> {});
        }
        ProtectedPayload payload = envelopes.get(0);
        McDataId group = envelope.group();
        KeyId id = payload.keyId();
        McDataId named = claimed != null ? claimed : sender(null, iMessage(envelope));
        KeyRing.Held held = find(id, named, group).orElseThrow(() -> noKey(id, named, envelope));
        // Either holder of a pre-shared key could have made the payload, and so could any member of a group.
        McDataId signer = held.scheme() == Protection.Scheme.MIKEY_SAKKE ? held.party() : null;
        McDataId sender = signer != null ? signer : named;
        McDataMessage clear = Carriage.open(data, envelopes, held.key());
        checkValidity(payload, held);
        boolean copy = replays.isCopy(payload, held.key(), signer, messageId);
        boolean signed = data instanceof OpaqueMessage opaque
                && opaque.isAuthenticated()
                && isSignedBy(sender, opaque, payload.time());
        boolean proven = sender != null && (signed || signer != null) && isProven(sender, payload, held);
        return new Opened(
                clear,
                sender,
                Protection.of(held.scheme(), id.hex(), proven ? sender : null, underCsk)
                        .withNonce(payload.nonce())
                        .withProtectedAt(payload.time()),
                copy,
                () -> replays.remember(payload, held.key(), signer, Optional.of(messageId)));
    }

    /**
     * Judges a sender who has signed the payload or its PCK. Anyone with KMS keys can sign ciphertext that they cannot
     * read, so the author that the IV names must agree. Other products name no author. Then a signed PCK counts, as TS
     * 33.180 has it, but a signature under a key that others share does not.
     */
    private static boolean isProven(McDataId sender, ProtectedPayload payload, KeyRing.Held held) throws SecurityFault {
        return switch (payload.authorship(held.key(), sender.canonical())) {
            case THIS_USER -> true;
            case ANOTHER_USER ->
                throw new SecurityFault("the payload was protected by someone other than its signer, " + sender);
            case NOT_STATED -> held.scheme() == Protection.Scheme.MIKEY_SAKKE;
        };
    }

    /** A key counts by the payload's own time, so that a message sent just before it ran out still opens. */
    private static void checkValidity(ProtectedPayload payload, KeyRing.Held held) throws SecurityFault {
        if (payload.time().isAfter(held.validity().to())) {
            throw new SecurityFault(
                    held.key() + " expired at " + held.validity().to());
        }
        if (payload.time().plus(ReplayFilter.FUTURE).isBefore(held.validity().from())) {
            throw new SecurityFault(
                    held.key() + " is not in force until " + held.validity().from());
        }
    }

    /** False if we have no KMS's certificate to check it with. Only a holder of the key gets this far. */
    private boolean isSignedBy(@Nullable McDataId sender, OpaqueMessage message, Instant time) throws SecurityFault {
        KmsKeys issued = keys.issued(clock.now());
        Optional<KeySet> home = issued.keySets().stream().findFirst();
        if (sender == null || home.isEmpty()) {
            return false;
        }
        AuthenticatedPayload payload = AuthenticatedPayload.parse(message.encode());
        KmsCertificate kms = issued.responsibleFor(sender.toString(), home.get());
        if (!kms.isUidOf(sender.toString(), payload.signer(), time)
                || !kms.validity().includes(time)) {
            throw new SecurityFault("the payload is not signed by the sender, " + sender);
        }
        payload.verify(kms);
        return true;
    }
}
