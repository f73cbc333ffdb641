package io.mcdata.security;

import static java.util.Objects.requireNonNull;

import io.mcdata.security.MessageKey.Purpose;
import io.mcdata.security.ProtectionException.Reason;
import io.mcdata.security.internal.bytes.Uris;
import io.mcdata.security.internal.keys.KeyMaterial;
import io.mcdata.security.internal.kms.KeySet;
import io.mcdata.security.internal.kms.KmsCertificate;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.security.internal.kms.Validity;
import io.mcdata.security.internal.mikey.IMessage;
import io.mcdata.security.internal.mikey.IMessageWriter;
import io.mcdata.security.internal.mikey.KeyParameters;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;

/**
 * Sends and receives one user's keys in MIKEY-SAKKE I_MESSAGEs (TS 33.180 5.2 and Annex E), which travel as {@code
 * application/mikey} body parts. An exchange is immutable and thread-safe, and remembers no key.
 *
 * <p>Only the addressed peer, and the KMS, can read a wrapped key. A received key is decrypted only after the signature
 * of the expected sender has been checked. Wrapping and unwrapping take milliseconds of processor time, so keep them
 * off an I/O thread, and use one key for many messages.
 */
public final class KeyExchange {
    /** The longest that a received PCK is in force, whatever its I_MESSAGE says. */
    public static final Duration MAX_PCK_LIFETIME = Duration.ofDays(7);

    private static final Duration PCK_LIFETIME = Duration.ofHours(1);

    private final String user;
    private final KmsKeys keys;
    private final Clock clock;
    private final boolean barePcks;
    private final IMessageWriter writer;

    private KeyExchange(Builder builder) {
        user = builder.user;
        keys = builder.keys;
        clock = builder.clock;
        barePcks = builder.barePcks;
        writer = new IMessageWriter(
                builder.hiddenIdentities, builder.unsignedSignHeader, builder.taggedKeyParameters, MessageKey.RANDOM);
    }

    /**
     * An exchange with the default settings.
     *
     * @param user the MCData ID of the local user
     * @param kmsKeys that user's keys, from {@link KeySource#kmsFiles}; make a new exchange when the KMS issues more
     * @throws IllegalArgumentException if the user is not an ID, or the source is a KMS or a lookup, which only a
     *     client asks
     */
    public static KeyExchange of(String user, KeySource kmsKeys) {
        return builder(user, kmsKeys).build();
    }

    /** Starts an exchange for that user, as {@link #of} does, with settings of your own. */
    public static Builder builder(String user, KeySource kmsKeys) {
        String checked = Uris.checked(user, "the user");
        return new Builder(checked, keysOf(checked, kmsKeys));
    }

    static KmsKeys keysOf(String user, KeySource source) {
        KeyMaterial material = KeyMaterial.of(source);
        if (!material.servers().isEmpty() || !material.lookups().isEmpty()) {
            throw new IllegalArgumentException(
                    "only a client asks a KMS or a lookup; give the KMS's responses with KeySource.kmsFiles");
        }
        return material.issued().issuedTo(user);
    }

    /**
     * Makes a random PCK that is in force for an hour, and can be wrapped only for that peer. A reply under the key
     * therefore proves the peer as its sender.
     *
     * @throws IllegalArgumentException if the peer is not an ID
     */
    public MessageKey newPck(String peer) {
        Instant now = clock.instant().truncatedTo(ChronoUnit.SECONDS);
        return new MessageKey(
                barePcks ? Dppk.newUnmarkedPck(MessageKey.RANDOM) : Dppk.newPck(MessageKey.RANDOM),
                new Validity(now, now.plus(PCK_LIFETIME)),
                Uris.checked(peer, "the peer"),
                List.of(),
                false);
    }

    /**
     * Returns a signed I_MESSAGE that brings the key, its validity and its groups to the peer.
     *
     * @param peer the recipient's ID, in exactly the spelling for which the KMS issues the recipient's keys
     * @throws ProtectionException with {@code NO_KEY} if the user has no KMS keys for this time, or with {@code
     *     EXPIRED} if the key has expired or is revoked, or the certificate of the peer's KMS is not in force
     * @throws IllegalArgumentException if the peer is not an ID, the key belongs to another peer, the key is a PCK that
     *     {@link #newPck} did not make with the same {@link Builder#barePcks} setting, or its groups exceed 8 KiB
     */
    public byte[] wrap(MessageKey key, String peer) throws ProtectionException {
        String to = Uris.checked(peer, "the peer");
        if (!Uris.areEqual(key.peer().orElse(to), to)) {
            throw new IllegalArgumentException(key + " belongs to another peer");
        }
        if (key.purpose() == Purpose.PCK && key.peer().isEmpty()) {
            // Two recipients of one PCK could each pass for its signer towards the other.
            throw new IllegalArgumentException("a PCK to wrap must come from newPck, which binds it to one peer");
        }
        boolean bare = barePcks && key.purpose() == Purpose.PCK;
        if (bare && key.secret().isMarked()) {
            throw new IllegalArgumentException("a PCK without key parameters must come from this exchange's newPck");
        }
        Instant now = clock.instant();
        key.checkNotEndedAt(now);
        KeySet own = keys.signingKeys(user, now);
        KmsCertificate theirs = keys.responsibleFor(to, own);
        if (!theirs.validity().includes(now)) {
            throw new ProtectionException(Reason.EXPIRED, "the certificate of " + theirs + " is not in force");
        }
        KeyParameters parameters = KeyParameters.of(new Validity(key.validFrom(), key.validUntil()), key.groups());
        return writer.write(key.secret(), bare ? null : parameters, own, to, theirs, now);
    }

    /**
     * Takes a PCK or a CSK out of an I_MESSAGE. The key opens only that sender's messages.
     *
     * @param iMessage in binary or base64, and at most 16 KiB
     * @param expectedSender who the request says sent the key
     * @throws ProtectionException with {@code NOT_AUTHENTIC} if the I_MESSAGE was changed, is not that sender's or
     *     brings a GMK, {@code NO_KEY} if it is for another user or from before the previous key period, {@code
     *     EXPIRED} if it is more than an hour ahead of the clock or its key is revoked, or {@code MALFORMED}
     */
    public MessageKey unwrap(byte[] iMessage, String expectedSender) throws ProtectionException {
        IMessage message = IMessage.parse(iMessage);
        KeyId.Purpose purpose = message.csbId().purpose();
        if (purpose != KeyId.Purpose.PCK && purpose != KeyId.Purpose.CSK) {
            throw new ProtectionException(
                    Reason.NOT_AUTHENTIC, "a user's I_MESSAGE may bring a PCK or a CSK, not " + message.csbId());
        }
        String signer = message.signerSpelling(expectedSender);
        Instant now = clock.instant();
        IMessage.Delivered delivered =
                open(message, List.of(signer), now, "the I_MESSAGE is not from the sender, " + expectedSender);
        if (delivered.parameters().revoked()) {
            throw new ProtectionException(Reason.EXPIRED, delivered.key() + " is revoked");
        }
        Instant sentAt = message.time(now);
        Validity stated = delivered.parameters().validity(sentAt);
        Instant until = purpose == KeyId.Purpose.PCK
                ? Collections.min(List.of(stated.to(), sentAt.plus(MAX_PCK_LIFETIME)))
                : stated.to();
        return new MessageKey(delivered.key(), new Validity(stated.from(), until), signer, List.of(), false);
    }

    /**
     * Takes a GMK out of an I_MESSAGE. It fails as {@link #unwrap} does, except that a revoked key is returned. Keep a
     * revoked key in place of the key with that ID, and <b>never replace it</b>: anyone can send the earlier I_MESSAGE
     * again, which would undo the revocation.
     *
     * @param servers the group management servers that you trust, from your own configuration and never from the
     *     request
     */
    public MessageKey unwrapGroupKey(byte[] iMessage, List<String> servers) throws ProtectionException {
        IMessage message = IMessage.parse(iMessage);
        if (message.csbId().purpose() != KeyId.Purpose.GMK) {
            throw new ProtectionException(Reason.MALFORMED, "the I_MESSAGE brings " + message.csbId() + ", not a GMK");
        }
        Instant now = clock.instant();
        IMessage.Delivered delivered =
                open(message, servers, now, "the GMK is not from a group management server that we were told of");
        KeyParameters parameters = delivered.parameters();
        return new MessageKey(
                delivered.key(),
                parameters.validity(message.time(now)),
                null,
                parameters.groups(),
                parameters.revoked());
    }

    private IMessage.Delivered open(IMessage message, List<String> signers, Instant now, String otherSigner)
            throws ProtectionException {
        Instant time = message.time(now);
        KeySet own = message.recipientAmong(keys.recent(now), now)
                .orElseThrow(() -> new ProtectionException(
                        Reason.NO_KEY,
                        "the I_MESSAGE is for another user, or for a key period whose keys we do not hold; its time is "
                                + time + ", so check both clocks too"));
        for (String signer : signers) {
            KmsCertificate kms = keys.responsibleFor(signer, own);
            if (message.isFrom(signer, kms, now)) {
                if (time.isAfter(now.plus(MessageKey.CLOCK_ERROR))
                        || !own.isValidAt(time)
                        || !kms.validity().includes(time)) {
                    throw new ProtectionException(
                            Reason.EXPIRED,
                            "the I_MESSAGE's time, " + time
                                    + ", is in the future or outside its keys' validity; check both clocks");
                }
                return message.verify(kms, now).open(own);
            }
        }
        throw new ProtectionException(Reason.NOT_AUTHENTIC, otherSigner);
    }

    /** The settings of a {@link KeyExchange}. Those of the format change only what is sent, and are off by default. */
    public static final class Builder {
        private final String user;
        private final KmsKeys keys;
        private Clock clock = Clock.systemUTC();
        private boolean hiddenIdentities;
        private boolean unsignedSignHeader;
        private boolean barePcks;
        private boolean taggedKeyParameters;

        private Builder(String user, KmsKeys keys) {
            this.user = user;
            this.keys = keys;
        }

        /** The clock that stamps I_MESSAGEs and chooses the key period. The default is the system's. */
        public Builder clock(Clock clock) {
            this.clock = requireNonNull(clock, "clock");
            return this;
        }

        /** True names both ends by their UIDs in place of their URIs (TS 33.180 E.7). */
        public Builder hiddenIdentities(boolean hidden) {
            hiddenIdentities = hidden;
            return this;
        }

        /** True leaves the two octets of the SIGN header out of the signature, as some products expect. */
        public Builder unsignedSignHeader(boolean unsigned) {
            unsignedSignHeader = unsigned;
            return this;
        }

        /** True sends PCKs without key parameters. The peer then honours a key for {@link #MAX_PCK_LIFETIME}. */
        public Builder barePcks(boolean bare) {
            barePcks = bare;
            return this;
        }

        /** True frames key parameters as OpenMCX does: with the type 0A, and the IEIs 78 and 79. */
        public Builder taggedKeyParameters(boolean tagged) {
            taggedKeyParameters = tagged;
            return this;
        }

        public KeyExchange build() {
            return new KeyExchange(this);
        }
    }
}
