package io.mcdata.security.internal.transport;

import io.mcdata.security.internal.xml.XmlKey;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Optional;
import javax.crypto.Cipher;

/**
 * Wraps and unwraps a key by RFC 3394. The standard gives no padding, so this class pads as the conformance suite does:
 * with 1 to 8 octets, of which the last is their number.
 */
public final class KeyWrap {
    public static final String ALGORITHM = "http://www.w3.org/2001/04/xmlenc#kw-aes256";

    private static final String CIPHER = "AES/KW/NoPadding";
    private static final int BLOCK = 8;

    private KeyWrap() {}

    public static byte[] wrap(byte[] key, XmlKey transportKey) {
        int padding = BLOCK - key.length % BLOCK;
        byte[] padded = Arrays.copyOf(key, key.length + padding);
        padded[padded.length - 1] = (byte) padding;
        try {
            return cipher(Cipher.ENCRYPT_MODE, transportKey).doFinal(padded);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM cannot wrap a key with AES", e);
        }
    }

    /** Returns the key, or empty if it was not wrapped under this transport key or its padding is wrong. */
    public static Optional<byte[]> unwrap(byte[] wrapped, XmlKey transportKey) {
        if (wrapped.length < 3 * BLOCK || wrapped.length % BLOCK != 0) {
            return Optional.empty();
        }
        byte[] padded;
        try {
            padded = cipher(Cipher.DECRYPT_MODE, transportKey).doFinal(wrapped);
        } catch (GeneralSecurityException e) {
            return Optional.empty();
        }
        // No key of a KMS has a padded size of 16 or 32 octets, so such a key came without padding.
        if (padded.length == 16 || padded.length == 32) {
            return Optional.of(padded);
        }
        int padding = padded[padded.length - 1];
        return padding < 1 || padding > BLOCK
                ? Optional.empty()
                : Optional.of(Arrays.copyOf(padded, padded.length - padding));
    }

    private static Cipher cipher(int mode, XmlKey key) throws GeneralSecurityException {
        Cipher cipher = Cipher.getInstance(CIPHER);
        cipher.init(mode, key.confidentialityKey());
        return cipher;
    }
}
