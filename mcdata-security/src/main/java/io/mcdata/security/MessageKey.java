package io.mcdata.security;

import static java.util.Objects.requireNonNull;

import io.mcdata.security.ProtectionException.Reason;
import io.mcdata.security.internal.bytes.Uris;
import io.mcdata.security.internal.kms.Validity;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A key that protects messages, with the terms of its use: when it is in force, and with whom. It is immutable. No
 * method returns or prints the key's bytes; they leave only encrypted, through {@link KeyExchange#wrap}.
 *
 * <p>Two keys are equal if their IDs and bytes are, whatever their terms. The bytes are compared in constant time.
 */
public final class MessageKey {
    /** What a key protects. The first digit of the key's ID states this (TS 33.180 Annex G). */
    public enum Purpose {
        /** A group master key protects a group's payloads. Its ID starts with 0. */
        GMK,
        /** A private call key protects the payloads between two users. Its ID starts with 1. */
        PCK,
        /** A client-server key protects signalling and notifications on one hop. Its ID starts with 2. */
        CSK
    }

    static final SecureRandom RANDOM = new SecureRandom();

    /** How far the clocks of a key's maker and its user may differ. */
    static final Duration CLOCK_ERROR = Duration.ofHours(1);

    /** An I_MESSAGE counts its groups in one octet. */
    private static final int MAX_GROUPS = 255;

    private final Dppk secret;
    private final Validity validity;
    private final @Nullable String peer;
    private final List<String> groups;
    private final boolean revoked;

    MessageKey(Dppk secret, Validity validity, @Nullable String peer, List<String> groups, boolean revoked) {
        this.secret = secret;
        this.validity = validity;
        this.peer = peer;
        this.groups = groups;
        this.revoked = revoked;
    }

    private MessageKey(Dppk secret) {
        this(secret, Validity.ALWAYS, null, List.of(), false);
    }

    /**
     * A key that was shared beforehand. It is always in force, with any party.
     *
     * @param id 8 hex digits, of which the first gives the {@link Purpose}
     * @param bytes 16 or 32 octets, which are copied, so the caller may wipe the array
     * @throws IllegalArgumentException if the ID or the number of octets is wrong
     */
    public static MessageKey of(String id, byte[] bytes) {
        KeyId keyId = KeyId.parse(id);
        if (keyId.purpose() == KeyId.Purpose.OTHER) {
            throw new IllegalArgumentException("a key ID starts with 0 for a GMK, 1 for a PCK or 2 for a CSK");
        }
        return new MessageKey(new Dppk(keyId, bytes));
    }

    /**
     * A new GMK or CSK of 16 octets from {@link SecureRandom}, for {@link KeyExchange#wrap}.
     *
     * @throws IllegalArgumentException for a PCK, which {@link KeyExchange#newPck} makes for one peer
     */
    public static MessageKey random(Purpose purpose) {
        return new MessageKey(
                switch (purpose) {
                    case GMK -> Dppk.fresh(0, RANDOM);
                    case PCK -> throw new IllegalArgumentException("a PCK is made for one peer, by KeyExchange.newPck");
                    case CSK -> Dppk.newCsk(RANDOM);
                });
    }

    /** The ID in 8 lower-case hex digits. It is no secret. */
    public String id() {
        return secret.id().hex();
    }

    public Purpose purpose() {
        return Purpose.valueOf(secret.id().purpose().name());
    }

    /**
     * The same key, in force between those times, both included. A message is judged by the time at which it was
     * protected, which may be up to an hour before {@code from}, because clocks differ.
     */
    public MessageKey withValidity(Instant from, Instant until) {
        return new MessageKey(
                secret,
                new Validity(requireNonNull(from, "from"), requireNonNull(until, "until")),
                peer,
                groups,
                revoked);
    }

    /** When the key comes into force, or {@link Instant#MIN}. */
    public Instant validFrom() {
        return validity.from();
    }

    /** When the key expires, or {@link Instant#MAX}. */
    public Instant validUntil() {
        return validity.to();
    }

    /**
     * The same GMK, for only those groups, or for any group if the list is empty.
     *
     * @throws IllegalArgumentException if this key is not a GMK, a group is not an ID, or there are more than 255
     */
    public MessageKey withGroups(List<String> groups) {
        if (purpose() != Purpose.GMK || groups.size() > MAX_GROUPS) {
            throw new IllegalArgumentException("only a GMK has groups, and at most " + MAX_GROUPS);
        }
        List<String> checked =
                groups.stream().map(group -> Uris.checked(group, "a group")).toList();
        return new MessageKey(secret, validity, peer, checked, revoked);
    }

    /** The groups that a GMK is limited to. The list is empty if there is no such limit. */
    public List<String> groups() {
        return groups;
    }

    /** The one peer that {@link KeyExchange} made this key for, or whose signature came with this key. */
    public Optional<String> peer() {
        return Optional.ofNullable(peer);
    }

    /** Whether the key's terms allow its use with that peer or group. */
    public boolean isFor(String party) {
        return (peer == null || Uris.areEqual(peer, party))
                && (groups.isEmpty() || groups.stream().anyMatch(group -> Uris.means(group, party)));
    }

    /** Whether the I_MESSAGE that brought this GMK revokes it. Such a key protects and opens nothing. */
    public boolean isRevoked() {
        return revoked;
    }

    Dppk secret() {
        return secret;
    }

    void checkInForceAt(Instant time) throws ProtectionException {
        checkNotEndedAt(time);
        if (time.plus(CLOCK_ERROR).isBefore(validity.from())) {
            throw new ProtectionException(Reason.EXPIRED, this + " is not in force until " + validity.from());
        }
    }

    void checkNotEndedAt(Instant time) throws ProtectionException {
        if (revoked) {
            throw new ProtectionException(Reason.EXPIRED, this + " is revoked");
        }
        if (time.isAfter(validity.to())) {
            throw new ProtectionException(Reason.EXPIRED, this + " expired at " + validity.to());
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof MessageKey that && secret.equals(that.secret);
    }

    @Override
    public int hashCode() {
        return secret.hashCode();
    }

    /** The purpose and the ID, such as {@code PCK 10000001}. */
    @Override
    public String toString() {
        return secret.id().toString();
    }
}
