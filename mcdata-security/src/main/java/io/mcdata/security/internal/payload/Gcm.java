package io.mcdata.security.internal.payload;

import java.security.GeneralSecurityException;
import java.util.Optional;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * AES-GCM under one DPCK. A payload's header is the AAD, and holds the IV before its last four octets. The cipher is
 * kept, since making one costs more than using it. Any thread may use it.
 */
final class Gcm {
    static final int IV_SIZE = 16;
    static final int TAG_SIZE = 16;

    private final SecretKeySpec shortKey;
    private final SecretKeySpec longKey;
    private @Nullable Cipher cipher;

    /** F.1.5: the key is the last octets of the KDF's output. */
    Gcm(byte[] derived) {
        shortKey = new SecretKeySpec(derived, 16, 16, "AES");
        longKey = new SecretKeySpec(derived, "AES");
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

    /** Empty unless the tag is right. */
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

    /** All 16 octets of the IV are the nonce. */
    private Cipher ready(int mode, SecretKeySpec key, byte[] payload, int headerSize) throws GeneralSecurityException {
        if (cipher == null) {
            cipher = Cipher.getInstance("AES/GCM/NoPadding");
        }
        cipher.init(mode, key, new GCMParameterSpec(8 * TAG_SIZE, payload, headerSize - 4 - IV_SIZE, IV_SIZE));
        cipher.updateAAD(payload, 0, headerSize);
        return cipher;
    }
}
