package io.mcdata.core;

import static java.util.Objects.requireNonNull;

import io.mcdata.codec.Octets;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** How a message was protected (TS 33.180), and what that proves. {@code toString()} is for people. */
public final class Protection {
    /** Where the key for the payloads came from. A later release may add to these. */
    public enum Scheme {
        /** No key was used, so the servers could read and change the payloads. */
        NONE,
        /** A private call key (PCK) that was exchanged by MIKEY-SAKKE. */
        MIKEY_SAKKE,
        /** A private call key (PCK) that was shared beforehand. */
        PRE_SHARED,
        /** A group master key (GMK), which every member holds. */
        GROUP_KEY
    }

    private static final Protection CLEAR = new Protection(Scheme.NONE, null, null, false, null, null, null);

    private final Scheme scheme;
    private final @Nullable String keyId;
    private final @Nullable McDataId provenSender;
    private final boolean signalling;
    private final @Nullable UUID nonce;
    private final @Nullable Instant protectedAt;
    private final @Nullable Octets fileKeyMessage;

    private Protection(
            Scheme scheme,
            @Nullable String keyId,
            @Nullable McDataId provenSender,
            boolean signalling,
            @Nullable UUID nonce,
            @Nullable Instant protectedAt,
            @Nullable Octets fileKeyMessage) {
        this.fileKeyMessage = fileKeyMessage;
        this.nonce = nonce;
        this.protectedAt = protectedAt;
        if (scheme == Scheme.NONE && provenSender != null) {
            throw new IllegalArgumentException("a clear message proves no sender");
        }
        this.scheme = requireNonNull(scheme, "scheme");
        this.keyId = keyId;
        this.provenSender = provenSender;
        this.signalling = signalling;
    }

    public static Protection none() {
        return CLEAR;
    }

    /** Creates a description of a message's protection. This is for stores and tests. */
    public static Protection of(
            Scheme scheme, @Nullable String keyId, @Nullable McDataId provenSender, boolean signallingProtected) {
        return new Protection(scheme, keyId, provenSender, signallingProtected, null, null, null);
    }

    /** A copy with that {@link #nonce()}, for stores and tests. */
    public Protection withNonce(@Nullable UUID iv) {
        return new Protection(scheme, keyId, provenSender, signalling, iv, protectedAt, fileKeyMessage);
    }

    /** A copy with that {@link #protectedAt()}, for stores and tests. */
    public Protection withProtectedAt(@Nullable Instant time) {
        return new Protection(scheme, keyId, provenSender, signalling, nonce, time, fileKeyMessage);
    }

    /** A copy with that {@link #fileKeyMessage()}, for stores and tests. */
    public Protection withFileKeyMessage(@Nullable Octets iMessage) {
        return new Protection(scheme, keyId, provenSender, signalling, nonce, protectedAt, iMessage);
    }

    /**
     * The MIKEY-SAKKE I_MESSAGE that travels with the request for a file, and brings the file's PCK. Only the
     * recipient's KMS keys open it. If a store does not keep it, a later run can neither send the request nor open the
     * file, and reports that.
     */
    public Optional<Octets> fileKeyMessage() {
        return Optional.ofNullable(fileKeyMessage);
    }

    /**
     * When the sender protected the payloads, in whole seconds by the sender's clock (TS 33.180 8.5.4). The key
     * authenticates this time, whereas a server can rewrite {@link Message#sentAt()}. A message that waited in the
     * sender's outbox is protected when it leaves. Present for a received message that was protected end to end,
     * unless release 0.1.0 stored the message.
     */
    public Optional<Instant> protectedAt() {
        return Optional.ofNullable(protectedAt);
    }

    /**
     * The IV of a received payload. A store uses it with {@link #keyId()} to detect a replay under another Message ID.
     */
    public Optional<UUID> nonce() {
        return Optional.ofNullable(nonce);
    }

    public Scheme scheme() {
        return scheme;
    }

    /** Whether the payloads were hidden from the servers. The IDs, the times and the application never are. */
    public boolean isEndToEnd() {
        return scheme != Scheme.NONE;
    }

    /** The key's ID as eight hex digits, for a protected message that was received, or a group's sent file. */
    public Optional<String> keyId() {
        return Optional.ofNullable(keyId);
    }

    /**
     * Who a signature shows the sender to be: the signer of the PCK, or the signer of a payload that also names the
     * signer as its author. When it is empty, {@link Message#from()} is only the server's word.
     */
    public Optional<McDataId> provenSender() {
        return Optional.ofNullable(provenSender);
    }

    /** Whether the client-server key (CSK) protected the signalling between this client and its server. */
    public boolean isSignallingProtected() {
        return signalling;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Protection that
                && scheme == that.scheme
                && Objects.equals(keyId, that.keyId)
                && Objects.equals(provenSender, that.provenSender)
                && signalling == that.signalling
                && Objects.equals(nonce, that.nonce)
                && Objects.equals(protectedAt, that.protectedAt)
                && Objects.equals(fileKeyMessage, that.fileKeyMessage);
    }

    @Override
    public int hashCode() {
        return Objects.hash(scheme, keyId, provenSender, signalling);
    }

    @Override
    public String toString() {
        String how = switch (scheme) {
            case NONE -> "not protected end to end";
            case MIKEY_SAKKE -> "protected by MIKEY-SAKKE";
            case PRE_SHARED -> "protected by a pre-shared key";
            case GROUP_KEY -> "protected by the group key";
        };
        return how
                + (keyId == null
                        ? ""
                        : provenSender == null ? ", sender not proven" : ", proven to be from " + provenSender)
                + (signalling ? ", signalling under the CSK" : "");
    }
}
