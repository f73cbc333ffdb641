package io.mcdata.security.internal.payload;

import java.security.GeneralSecurityException;
import java.util.Optional;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * Encrypts and decrypts by AES-GCM under one MCData Payload Cipher Key (DPCK). A payload's header is the additional
 * authenticated data, and holds the IV before its last four octets. The cipher is reused, since creating a cipher costs
 * more than using it. This class is thread-safe.
 */
final class Gcm {
    static final int IV_SIZE = 16;
    static final int TAG_SIZE = 16;

    private final SecretKeySpec shortKey;
    private final SecretKeySpec longKey;
    private @Nullable Cipher cipher;

    /** Takes the derived octets. A 128-bit key is their second half (TS 33.180 F.1.5). */
    Gcm(byte[] derived) {
        shortKey = new SecretKeySpec(derived, 16, 16, "AES");
        longKey = new SecretKeySpec(derived, "AES");
    }

    /**
     * Returns the same keys with a new cipher. A cipher refuses the IV that it used last, which the second reading of
     * a file of one piece needs.
     */
    Gcm withNewCipher() {
        return new Gcm(longKey.getEncoded());
    }

    SecretKeySpec dpck(int size) {
        return size == 16 ? shortKey : longKey;
    }

    synchronized void encrypt(byte[] plaintext, byte[] payload, int headerSize, int start) {
        try {
            ready(Cipher.ENCRYPT_MODE, shortKey, payload, headerSize)
                    .doFinal(plaintext, 0, plaintext.length, payload, start);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM lacks AES-GCM", e);
        }
    }

    /** Returns the plaintext, or empty if the tag is wrong. */
    synchronized Optional<byte[]> decrypt(int keySize, byte[] payload, int headerSize, int start) {
        try {
            return Optional.of(ready(Cipher.DECRYPT_MODE, dpck(keySize), payload, headerSize)
                    .doFinal(payload, start, payload.length - start));
        } catch (AEADBadTagException e) {
            return Optional.empty();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM lacks AES-GCM", e);
        }
    }

    /** Initialises the cipher for one payload. All 16 octets of the IV are the nonce. */
    private Cipher ready(int mode, SecretKeySpec key, byte[] payload, int headerSize) throws GeneralSecurityException {
        if (cipher == null) {
            cipher = Cipher.getInstance("AES/GCM/NoPadding");
        }
        cipher.init(mode, key, new GCMParameterSpec(8 * TAG_SIZE, payload, headerSize - 4 - IV_SIZE, IV_SIZE));
        cipher.updateAAD(payload, 0, headerSize);
        return cipher;
    }
}
