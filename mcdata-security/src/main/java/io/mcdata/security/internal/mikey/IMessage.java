package io.mcdata.security.internal.mikey;

import static java.util.Objects.requireNonNull;

import io.mcdata.codec.Octets;
import io.mcdata.codec.internal.SavedText;
import io.mcdata.security.internal.bytes.Field;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.bytes.Sha256;
import io.mcdata.security.internal.bytes.Uris;
import io.mcdata.security.internal.kms.Eccsi;
import io.mcdata.security.internal.kms.KeyPeriods;
import io.mcdata.security.internal.kms.KeySet;
import io.mcdata.security.internal.kms.KmsCertificate;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A parsed I_MESSAGE. Nothing in it is to be believed until {@link #verify} has passed. */
public final class IMessage {
    public static final int MAX_SIZE = 16 * 1024;

    /** The initiator or the responder: a URI, or a UID where the URI is hidden, and the KMS if it is named. */
    public record Party(
            @Nullable String uri,
            @Nullable Octets uid,
            @Nullable String kmsUri) {
        /** The UID under that KMS. */
        Octets uidUnder(KmsCertificate kms, Instant time) {
            return uid != null
                    ? uid
                    : kms.periods().uid(requireNonNull(uri), kms.periods().at(time));
        }
    }

    /** A key out of a verified message. A GMK is under its GMK-ID. */
    public record Delivered(Dppk key, KeyParameters parameters) {}

    private final byte[] bytes;
    private final IMessageReader read;

    private IMessage(byte[] bytes, IMessageReader read) {
        this.bytes = bytes;
        this.read = read;
    }

    /** Whether the bytes start as an I_MESSAGE does, in binary or in base64. */
    public static boolean isOne(byte[] body) {
        return (body.length > 1 && body[0] == Mikey.VERSION && body[1] == Mikey.SAKKE_MESSAGE)
                || base64(body).isPresent();
    }

    /** The base64 text of a body, which may follow the word "mikey" as it does in SDP. */
    private static Optional<String> base64(byte[] body) {
        return SavedText.unicode(body)
                .map(text -> text.replaceAll("[\\s\\h]", "").replaceFirst("^mikey", ""))
                .filter(text -> text.startsWith("ARo"));
    }

    public static IMessage parse(byte[] body) throws SecurityFault {
        if (body.length > MAX_SIZE) {
            throw new SecurityFault("the I_MESSAGE is larger than the limit of " + MAX_SIZE + " octets");
        }
        try {
            byte[] bytes = base64(body).map(Base64.getDecoder()::decode).orElseGet(body::clone);
            return new IMessage(bytes, new IMessageReader(bytes));
        } catch (IllegalArgumentException e) {
            throw new SecurityFault("the I_MESSAGE's base64 is damaged");
        }
    }

    /** A hash that tells this message from any other I_MESSAGE. */
    public Octets digest() {
        return Octets.copyOf(Sha256.of(bytes));
    }

    public Octets octets() {
        return Octets.copyOf(bytes);
    }

    public List<Field> fields() {
        return List.copyOf(read.fields);
    }

    /** The PCK-ID, the CSK-ID or the recipient's GUK-ID. */
    public KeyId csbId() {
        return read.csbId;
    }

    public Instant time(Instant now) {
        return KeyPeriods.nearest(read.ntpSeconds, now);
    }

    public Party initiator() {
        return read.party(Mikey.INITIATOR, Mikey.HIDDEN_INITIATOR, Mikey.INITIATOR_KMS);
    }

    public Party responder() {
        return read.party(Mikey.RESPONDER, Mikey.HIDDEN_RESPONDER, Mikey.RESPONDER_KMS);
    }

    /** Whether the message names that user, exactly, as the one who signs it under that KMS. */
    public boolean isFrom(String user, KmsCertificate kms, Instant now) {
        Party from = initiator();
        return (from.kmsUri == null || from.kmsUri.equals(kms.uri()))
                && kms.isUidOf(user, from.uidUnder(kms, time(now)), time(now));
    }

    /**
     * The spelling under which that sender would have signed. A UID follows the exact spelling, so the message's own
     * URI counts if it is the same ID. The comparison is strict, or the holder of one identity could pass for another.
     */
    public String signerSpelling(String sender) {
        String named = initiator().uri();
        return named != null
                        && named.equalsIgnoreCase(sender)
                        && named.chars().allMatch(c -> c < 0x7F)
                        && Uris.areEqual(named, sender)
                ? named
                : sender;
    }

    /** The key set that the message is addressed to, if that key set is among these keys. */
    public Optional<KeySet> recipientAmong(KmsKeys keys, Instant now) {
        return keys.keySets().stream()
                .filter(set -> set.uid().equals(responder().uidUnder(set.kms(), time(now))))
                .findFirst();
    }

    /** The only way to the key, so that nothing is decapsulated before its signature is checked (5.2.6). */
    public Verified verify(KmsCertificate initiatorKms, Instant now) throws SecurityFault {
        Octets signer = initiator().uidUnder(initiatorKms, time(now));
        int end = bytes.length - Eccsi.SIGNATURE_SIZE;
        byte[] signature = Arrays.copyOfRange(bytes, end, bytes.length);
        // Some products leave the two octets of the SIGN header unsigned. They can have only one value.
        if (!initiatorKms.verifies(signer, Arrays.copyOf(bytes, end), signature)
                && !initiatorKms.verifies(signer, Arrays.copyOf(bytes, end - 2), signature)) {
            throw SecurityFault.notAuthentic("the I_MESSAGE's signature is wrong");
        }
        return new Verified(signer);
    }

    /** The message, once its signature has been checked. */
    public final class Verified {
        private final Octets signer;

        private Verified(Octets signer) {
            this.signer = signer;
        }

        /** Decrypts the key, which costs one pairing. */
        public Delivered open(KeySet recipient) throws SecurityFault {
            Dppk key = new Dppk(
                    csbId(),
                    recipient
                            .decapsulate(read.encapsulated)
                            .orElseThrow(() -> SecurityFault.notAuthentic("the I_MESSAGE's key does not decapsulate")));
            KeyParameters parameters = read.keyParameters == null
                    ? KeyParameters.NONE
                    : KeyParameters.parse(read.keyParameters.open(key), csbId());
            // Anyone can sign an encapsulation that they cannot open, and so claim what another user sends under it.
            if (key.isMarked() && !parameters.text().equals(KeyParameters.madeBy(signer))) {
                throw SecurityFault.notAuthentic("the I_MESSAGE is signed by someone other than the maker of its key");
            }
            return new Delivered(
                    csbId().purpose() == KeyId.Purpose.GMK ? key.saltedFor(recipient.user()) : key, parameters);
        }
    }

    @Override
    public String toString() {
        return "I_MESSAGE for " + csbId();
    }
}
