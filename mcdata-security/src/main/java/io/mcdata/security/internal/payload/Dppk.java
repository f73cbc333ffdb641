package io.mcdata.security.internal.payload;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.security.internal.bytes.ByteWriter;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Optional;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** A GMK, PCK or CSK in its role as the MCData Payload Protection Key (DPPK). It prints only its ID. */
public final class Dppk {
    private static final int FC_USER_SALT = 0x50;
    private static final int FC_DPCK = 0x53;

    /** The function code for this library's own checksums. TS 33.180 does not use this code. */
    private static final int FC_OWN = 0xFE;

    private final KeyId id;
    private final byte[] key;
    private final Gcm gcm;
    private final @Nullable String author;

    public Dppk(KeyId id, byte[] key) {
        if (key.length != 16 && key.length != 32) {
            throw new IllegalArgumentException("a key has 16 or 32 octets, not " + key.length);
        }
        this.id = id;
        this.author = null;
        this.key = key.clone();
        this.gcm = new Gcm(
                kdf(key, FC_DPCK, new ByteWriter().unsigned(id.value(), 4).toByteArray()));
    }

    private Dppk(Dppk same, String author) {
        this.id = same.id;
        this.key = same.key;
        this.gcm = same.gcm;
        this.author = author;
    }

    /** Returns this key for sending: the IV of each payload that it protects then names that user as the author. */
    public Dppk writingAs(String user) {
        return new Dppk(this, user);
    }

    public Optional<String> author() {
        return Optional.ofNullable(author);
    }

    /**
     * Makes a PCK for an I_MESSAGE without key parameters. Such a message cannot name the key's maker, so the ID is not
     * {@link #isMarked marked}.
     */
    public static Dppk newUnmarkedPck(SecureRandom random) {
        Dppk pck;
        do {
            pck = fresh(1, random);
        } while (pck.isMarked());
        return pck;
    }

    /** Makes a random PCK whose ID is {@link #isMarked marked}. */
    public static Dppk newPck(SecureRandom random) {
        byte[] key = fresh(1, random).key;
        return new Dppk(new KeyId(1 << 28 | mark(key)), key);
    }

    public static Dppk newCsk(SecureRandom random) {
        return fresh(2, random);
    }

    /**
     * Whether the ID's 28 random bits are a checksum of the key, as {@link #newPck} makes them. Only a holder of the
     * key can test the mark, or change it.
     */
    public boolean isMarked() {
        return (id.value() & KeyId.RANDOM_BITS) == mark(key);
    }

    private static int mark(byte[] key) {
        return checksum(key, "signer in key parameters".getBytes(UTF_8)) & KeyId.RANDOM_BITS;
    }

    /** Returns 32 bits that only a holder of the key can compute. No key of TS 33.180 is derived in the same way. */
    public int checksum(byte[] input) {
        return checksum(key, input);
    }

    private static int checksum(byte[] key, byte[] input) {
        return ByteBuffer.wrap(kdf(key, FC_OWN, input)).getInt();
    }

    public static Dppk fresh(int purposeTag, SecureRandom random) {
        byte[] key = new byte[16];
        random.nextBytes(key);
        return new Dppk(new KeyId(purposeTag << 28 | (random.nextInt() & KeyId.RANDOM_BITS)), key);
    }

    public KeyId id() {
        return id;
    }

    /** Returns a copy of the key's octets, for encapsulating the key. */
    public byte[] exposeSecret() {
        return key.clone();
    }

    Gcm gcm() {
        return gcm;
    }

    /** Turns a GMK under its GMK-ID into the same key under that user's GUK-ID, or back (TS 33.180 F.1.3). */
    public Dppk saltedFor(String user) {
        byte[] salt = kdf(key, FC_USER_SALT, user.getBytes(UTF_8));
        return new Dppk(
                new KeyId(id.value() ^ (ByteBuffer.wrap(salt).getInt(salt.length - 4) & KeyId.RANDOM_BITS)), key);
    }

    /** The key derivation function of TS 33.220 B.2, with one parameter. */
    private static byte[] kdf(byte[] key, int fc, byte[] p0) {
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(key, "HmacSHA256"));
            return mac.doFinal(new ByteWriter().octets(fc).parameter(p0).toByteArray());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM lacks HMAC-SHA-256", e);
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Dppk that && id.equals(that.id) && MessageDigest.isEqual(key, that.key);
    }

    @Override
    public int hashCode() {
        return id.hashCode();
    }

    @Override
    public String toString() {
        return id.toString();
    }
}
