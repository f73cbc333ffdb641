package io.mcdata.security.internal.bytes;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** Hashes the concatenation of several byte arrays with SHA-256. */
public final class Sha256 {
    private Sha256() {}

    public static byte[] of(byte[]... parts) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            for (byte[] part : parts) {
                digest.update(part);
            }
            return digest.digest();
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("this JVM lacks SHA-256", e);
        }
    }
}
