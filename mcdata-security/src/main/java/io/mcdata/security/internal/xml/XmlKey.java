package io.mcdata.security.internal.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.bytes.ByteWriter;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.SecretKey;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * An XML protection key (XPK) with the two working keys that are derived from it for one user (TS 33.180 F.1.4). The
 * XPK is the CSK in SIP, and the TrK or InK towards the KMS. This class is immutable, and prints only the key's ID.
 */
public final class XmlKey {
    static final int IV_SIZE = 12;

    private static final int TAG_SIZE = 16;
    private static final int ID_SIZE = 4;
    private static final int FC_CONFIDENTIALITY = 0x51;
    private static final int FC_INTEGRITY = 0x52;
    private static final String HMAC = "HmacSHA256";

    private final int id;
    private final SecretKey confidentialityKey;
    private final SecretKey integrityKey;

    private XmlKey(int id, SecretKey confidentialityKey, SecretKey integrityKey) {
        this.id = id;
        this.confidentialityKey = confidentialityKey;
        this.integrityKey = integrityKey;
    }

    /** Derives the working keys. The user is the client's MCData ID, whichever way a message travels. */
    public static XmlKey derive(byte[] xpk, int id, String user) {
        if (xpk.length != 16 && xpk.length != 32) {
            throw new IllegalArgumentException("a key has 16 or 32 octets, not " + xpk.length);
        }
        return new XmlKey(
                id,
                new SecretKeySpec(kdf(xpk, FC_CONFIDENTIALITY, user, id), "AES"),
                new SecretKeySpec(kdf(xpk, FC_INTEGRITY, user, id), HMAC));
    }

    /** Derives the working keys of a CSK. */
    public static XmlKey derive(Dppk csk, String user) {
        return derive(csk.exposeSecret(), csk.id().value(), user);
    }

    /** Applies the function of TS 33.220 B.2, and keeps as many of the last octets as the XPK has. */
    private static byte[] kdf(byte[] xpk, int functionCode, String user, int id) {
        try {
            Mac mac = Mac.getInstance(HMAC);
            mac.init(new SecretKeySpec(xpk, HMAC));
            byte[] all = mac.doFinal(new ByteWriter()
                    .octets(functionCode)
                    .parameter(user.getBytes(UTF_8))
                    .parameter(octetsOf(id))
                    .toByteArray());
            return Arrays.copyOfRange(all, all.length - xpk.length, all.length);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM lacks HMAC-SHA-256", e);
        }
    }

    static byte[] octetsOf(int id) {
        return ByteBuffer.allocate(ID_SIZE).putInt(id).array();
    }

    /**
     * Returns the keys that a KeyName can mean. A name that is absent, or is a label and not an ID, can mean any key.
     *
     * @throws ProtectionException with the reason NO_KEY if no key is left
     */
    public static List<XmlKey> named(String keyName, List<XmlKey> keys) throws ProtectionException {
        Optional<Integer> id = Base64Text.decode(keyName)
                .filter(octets -> octets.length == ID_SIZE)
                .map(octets -> ByteBuffer.wrap(octets).getInt());
        List<XmlKey> found =
                keys.stream().filter(key -> id.isEmpty() || id.get() == key.id).toList();
        if (found.isEmpty()) {
            throw new ProtectionException(
                    ProtectionException.Reason.NO_KEY,
                    id.map(value -> "the XML is protected under " + new KeyId(value) + ", which is not at hand")
                            .orElse("the XML is protected, and no key is at hand"));
        }
        return found;
    }

    public int id() {
        return id;
    }

    /** The key's ID in base64, as a KeyName element holds it (TS 36.579-1 5.5.13.1). */
    public String keyName() {
        return Base64.getEncoder().encodeToString(octetsOf(id));
    }

    /** The AES key, which also wraps the keys that a KMS sends. */
    public SecretKey confidentialityKey() {
        return confidentialityKey;
    }

    SecretKey integrityKey() {
        return integrityKey;
    }

    /** Returns the ciphertext and then the tag of AES-128-GCM. */
    byte[] encrypt(byte[] iv, byte[] plaintext) {
        try {
            return gcm(Cipher.ENCRYPT_MODE, iv).doFinal(plaintext);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM lacks AES-GCM", e);
        }
    }

    /** Decrypts with the key that the name means, and returns the plaintext as text. */
    static String decrypt(String keyName, List<XmlKey> keys, byte[] iv, byte[] ciphertext) throws ProtectionException {
        List<XmlKey> candidates = named(keyName, keys);
        if (iv.length != IV_SIZE || ciphertext.length < TAG_SIZE) {
            throw new SecurityFault("an encrypted value needs an IV of 12 octets and a tag of 16");
        }
        for (XmlKey key : candidates) {
            Optional<byte[]> plaintext = key.decrypt(iv, ciphertext);
            if (plaintext.isPresent()) {
                try {
                    return UTF_8.newDecoder()
                            .decode(ByteBuffer.wrap(plaintext.get()))
                            .toString();
                } catch (CharacterCodingException e) {
                    throw new SecurityFault("a decrypted value is not UTF-8");
                }
            }
        }
        throw SecurityFault.notAuthentic("an encrypted value does not decrypt under " + candidates.get(0));
    }

    private Optional<byte[]> decrypt(byte[] iv, byte[] ciphertext) {
        try {
            return Optional.of(gcm(Cipher.DECRYPT_MODE, iv).doFinal(ciphertext));
        } catch (AEADBadTagException e) {
            return Optional.empty();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM lacks AES-GCM", e);
        }
    }

    /** The algorithm that the XML names has a key of 128 bits, so a longer key gives its last 16 octets. */
    private Cipher gcm(int mode, byte[] iv) throws GeneralSecurityException {
        byte[] key = confidentialityKey.getEncoded();
        Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
        cipher.init(mode, new SecretKeySpec(key, key.length - 16, 16, "AES"), new GCMParameterSpec(8 * TAG_SIZE, iv));
        return cipher;
    }

    @Override
    public String toString() {
        return new KeyId(id).toString();
    }
}
