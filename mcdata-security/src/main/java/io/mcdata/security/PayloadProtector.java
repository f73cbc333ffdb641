package io.mcdata.security;

import static java.util.Objects.requireNonNull;

import io.mcdata.codec.DataPayload;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.MessageType;
import io.mcdata.codec.OpaqueMessage;
import io.mcdata.security.MessageKey.Purpose;
import io.mcdata.security.ProtectionException.Reason;
import io.mcdata.security.internal.bytes.Uris;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.security.internal.payload.AuthenticatedPayload;
import io.mcdata.security.internal.payload.Authorship;
import io.mcdata.security.internal.payload.Carriage;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import io.mcdata.security.internal.payload.ProtectedPayload;
import java.io.IOException;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/**
 * Protects and opens one user's messages with AES-GCM (TS 33.180 8.5). A DATA PAYLOAD is protected end to end under a
 * PCK or a GMK, and any other message for one hop under a CSK. A protector is immutable and thread-safe.
 *
 * <p>Without the key, nobody can read a protected message, or change it unnoticed. Its type, size, time and key ID stay
 * visible. The protector draws every IV itself. Under a PCK or a GMK the IV also names this user as the author, in a
 * way that only holders of the key can read, so that nobody else can sign the ciphertext and pass for its sender.
 *
 * <p>A protector does not refuse replays; see {@link OpenedMessage}.
 */
public final class PayloadProtector {
    /** The most octets in a message that is to be protected, as {@link McDataMessage#encode} gives them. */
    public static final int MAX_SIZE = ProtectedPayload.MAX_PLAINTEXT - AuthenticatedPayload.MAX_OVERHEAD;

    /** Where the ciphertext stands under a PCK (TS 24.282 6.6.3.1). Products differ, and every layout is opened. */
    public enum Layout {
        /** In a DATA PAYLOAD's Security parameters and Payload IE, which has a length. */
        NESTED_IE,
        /** In the same IE, whose identifier stands in for the type octet, with no outer length. */
        MERGED_IE,
        /** In place of the whole message. Signed messages, and those under a GMK or a CSK, always have this layout. */
        WHOLE_MESSAGE
    }

    private final String user;
    private final Clock clock;
    private final Carriage pckCarriage;
    private final ProtectedPayload.Framing framing;
    private final KmsKeys kmsKeys;
    private final boolean signed;

    private PayloadProtector(Builder builder) {
        user = builder.user;
        clock = builder.clock;
        pckCarriage = Carriage.valueOf(builder.layout.name());
        framing = new ProtectedPayload.Framing(
                builder.zeroCiphertextIei ? 0 : ProtectedPayload.Framing.USUAL.iei(), builder.ciphertextContentType);
        kmsKeys = builder.kmsKeys;
        signed = builder.signed;
    }

    /**
     * A protector with the default settings.
     *
     * @param user the MCData ID of the local user, who is the author of what is protected
     * @throws IllegalArgumentException if the user is not an ID
     */
    public static PayloadProtector of(String user) {
        return builder(user).build();
    }

    /** Starts a protector for that user, as {@link #of} does, with settings of your own. */
    public static Builder builder(String user) {
        return new Builder(Uris.checked(user, "the user"));
    }

    /** Returns the protector of files that has this protector's user, clock and framing. */
    public FileProtector forFiles() {
        return new FileProtector(this, user, clock, framing);
    }

    /**
     * The ID of the key that a message claims to be protected under, or empty if the message is clear.
     *
     * @throws ProtectionException with {@code MALFORMED} if the protected part is damaged, or does not stand alone
     */
    public static Optional<String> keyIdOf(McDataMessage message) throws ProtectionException {
        return Carriage.envelopes(message).stream()
                .findFirst()
                .map(payload -> payload.keyId().hex());
    }

    /**
     * The IV of a protected message, as {@link OpenedMessage#nonce} gives it, or empty if the message is clear. Note
     * the IVs of your own messages to recognise one that is handed back to you.
     *
     * @throws ProtectionException as {@link #keyIdOf} does
     */
    public static Optional<UUID> nonceOf(McDataMessage message) throws ProtectionException {
        return Carriage.envelopes(message).stream().findFirst().map(ProtectedPayload::nonce);
    }

    /**
     * Returns the message to send in place of the clear one. Each call gives other bytes.
     *
     * @throws ProtectionException with {@code EXPIRED} if the key is not in force, or with {@code NO_KEY} if the
     *     message is to be signed and there are no KMS keys for this time
     * @throws IllegalArgumentException if the message is protected already, has more than {@link #MAX_SIZE} octets, or
     *     is of a type that the key's purpose does not cover
     */
    public McDataMessage protect(McDataMessage clear, MessageKey key) throws ProtectionException {
        boolean signalling = key.purpose() == Purpose.CSK;
        if (signalling == (clear.type() == MessageType.DATA_PAYLOAD)) {
            throw new IllegalArgumentException("a DATA PAYLOAD needs a PCK or a GMK, and any other message a CSK");
        }
        if ((clear instanceof OpaqueMessage opaque && (opaque.isProtected() || opaque.isAuthenticated()))
                || (clear instanceof DataPayload data && !data.securedPayloads().isEmpty())) {
            throw new IllegalArgumentException("the message is protected already");
        }
        if (clear.encode().length > MAX_SIZE) {
            throw new IllegalArgumentException("a message to protect has at most " + MAX_SIZE + " octets");
        }
        Instant now = clock.instant();
        key.checkInForceAt(now);
        Dppk secret = signalling ? key.secret() : key.secret().writingAs(Uris.canonical(user));
        Carriage carriage = key.purpose() == Purpose.PCK && !signed ? pckCarriage : Carriage.WHOLE_MESSAGE;
        McDataMessage message = carriage.seal(clear, now, secret, framing, MessageKey.RANDOM);
        if (signalling || !signed) {
            return message;
        }
        ProtectedPayload payload = Carriage.envelopes(message).get(0);
        return carriage.carry(
                clear, AuthenticatedPayload.sign(payload, kmsKeys.signingKeys(user, now), MessageKey.RANDOM));
    }

    /**
     * Opens a one-to-one DATA PAYLOAD under a PCK, or any other message under a CSK. Nothing is returned unless every
     * check passes, and a clear message is refused.
     *
     * @param sender who the request says sent the message; a key or a signature of anyone else is refused
     * @param keys is asked at most once, on this thread
     * @throws ProtectionException with {@code NO_KEY} if there is no key of that ID and purpose for the sender, {@code
     *     UNAVAILABLE} if the lookup throws an {@link IOException}, {@code EXPIRED} if the key was not in force at the
     *     message's time, {@code NOT_AUTHENTIC} if the message is clear, changed or another user's, or {@code
     *     MALFORMED}
     */
    public OpenedMessage open(McDataMessage message, String sender, KeyLookup keys) throws ProtectionException {
        Purpose purpose = message.type() == MessageType.DATA_PAYLOAD ? Purpose.PCK : Purpose.CSK;
        return open(message, sender, purpose, sender, keys);
    }

    /**
     * Opens a group's DATA PAYLOAD under a GMK of that group. It fails as {@link #open(McDataMessage, String,
     * KeyLookup)} does. Every member holds the key, so only a signature can prove the sender.
     */
    public OpenedMessage openForGroup(McDataMessage message, String sender, String group, KeyLookup keys)
            throws ProtectionException {
        if (message.type() != MessageType.DATA_PAYLOAD) {
            throw new ProtectionException(Reason.MALFORMED, "a GMK opens only a DATA PAYLOAD");
        }
        return open(message, sender, Purpose.GMK, requireNonNull(group, "group"), keys);
    }

    private OpenedMessage open(McDataMessage message, String sender, Purpose purpose, String party, KeyLookup keys)
            throws ProtectionException {
        requireNonNull(sender, "sender");
        List<ProtectedPayload> envelopes = Carriage.envelopes(message);
        if (envelopes.isEmpty()) {
            throw new ProtectionException(Reason.NOT_AUTHENTIC, "the message is not protected");
        }
        ProtectedPayload payload = envelopes.get(0);
        MessageKey key = find(payload.keyId(), purpose, party, keys);
        McDataMessage clear = Carriage.open(message, envelopes, key.secret());
        key.checkInForceAt(payload.time());
        boolean signedBySender = message instanceof OpaqueMessage opaque
                && opaque.isAuthenticated()
                && AuthenticatedPayload.parse(opaque.encode())
                        .isSignedBy(sender, kmsKeys.recent(clock.instant()), payload.time());
        // Under a CSK the IV names no author, so a message could be our own, handed back.
        boolean proven =
                purpose != Purpose.CSK && (signedBySender || key.peer().isPresent()) && isAuthor(sender, payload, key);
        return new OpenedMessage(clear, key.id(), payload.time(), payload.nonce(), proven ? sender : null);
    }

    private static MessageKey find(KeyId id, Purpose purpose, String party, KeyLookup keys) throws ProtectionException {
        Optional<MessageKey> found;
        try {
            found = id.purpose().name().equals(purpose.name()) ? keys.find(id.hex(), party) : Optional.empty();
        } catch (IOException e) {
            ProtectionException failure = new ProtectionException(
                    Reason.UNAVAILABLE,
                    "the key lookup failed with " + e.getClass().getName());
            failure.initCause(e);
            throw failure;
        }
        return found.filter(key -> key.id().equals(id.hex()) && key.isFor(party))
                .orElseThrow(() -> new ProtectionException(
                        Reason.NO_KEY,
                        "we hold no " + id + " for " + (purpose == Purpose.GMK ? "the group " : "") + party));
    }

    /**
     * Judges a sender who has signed the payload or shares its exchanged key. Anyone with KMS keys can sign ciphertext
     * that they cannot read, so the author that the IV names must agree. Other products name no author. An exchanged
     * key then counts, as TS 33.180 has it, but a signature under a key that others share does not.
     */
    boolean isAuthor(String sender, ProtectedPayload payload, MessageKey key) throws ProtectionException {
        return switch (payload.authorship(key.secret(), Uris.canonical(sender))) {
            case THIS_USER -> true;
            case NOT_STATED -> key.peer().isPresent();
            case ANOTHER_USER ->
                throw new ProtectionException(
                        Reason.NOT_AUTHENTIC,
                        payload.authorship(key.secret(), Uris.canonical(user)) == Authorship.THIS_USER
                                ? "it is a replay of a payload of our own"
                                : "the payload was protected by someone other than its signer, " + sender);
        };
    }

    /** The settings of a {@link PayloadProtector}. Those of the format change only what is sent. */
    public static final class Builder {
        private final String user;
        private Clock clock = Clock.systemUTC();
        private Layout layout = Layout.NESTED_IE;
        private boolean zeroCiphertextIei;
        private boolean ciphertextContentType;
        private KmsKeys kmsKeys = KmsKeys.NONE;
        private boolean signed;

        private Builder(String user) {
            this.user = user;
        }

        /** The clock that stamps messages and chooses KMS keys. The default is the system's. */
        public Builder clock(Clock clock) {
            this.clock = requireNonNull(clock, "clock");
            return this;
        }

        /** The default is {@link Layout#NESTED_IE}. */
        public Builder layout(Layout layout) {
            this.layout = requireNonNull(layout, "layout");
            return this;
        }

        /** True writes 00 in place of 78 as the identifier of the IE that holds the ciphertext. */
        public Builder zeroCiphertextIei(boolean zero) {
            zeroCiphertextIei = zero;
            return this;
        }

        /** True writes a content type octet before the ciphertext. */
        public Builder ciphertextContentType(boolean written) {
            ciphertextContentType = written;
            return this;
        }

        /**
         * The user's KMS keys, with which the signatures of received messages are checked. Without them a signed
         * message still opens, but its signature proves nothing.
         *
         * @throws IllegalArgumentException as {@link KeyExchange#of} does
         */
        public Builder kmsKeys(KeySource source) {
            kmsKeys = KeyExchange.keysOf(user, source);
            return this;
        }

        /** True signs each DATA PAYLOAD (TS 33.180 8.5.5), which needs {@link #kmsKeys}. */
        public Builder signed(boolean signed) {
            this.signed = signed;
            return this;
        }

        public PayloadProtector build() {
            return new PayloadProtector(this);
        }
    }
}
