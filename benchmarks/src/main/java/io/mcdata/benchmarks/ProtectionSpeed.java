package io.mcdata.benchmarks;

import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.ProtectedPayload;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.time.Instant;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** A protected payload of 1 kB, against one reused cipher that counts its IVs and frames nothing. */
@State(Scope.Thread)
public class ProtectionSpeed {
    private final SecureRandom random = new SecureRandom();
    private final Dppk key = Dppk.newPck(random);
    private final Instant now = Instant.now();
    private final byte[] plaintext = new byte[1_000];
    private final byte[] header = new byte[32];
    private final SecretKeySpec bareKey = new SecretKeySpec(key.exposeSecret(), "AES");
    private final Cipher cipher;
    private long count;

    public ProtectionSpeed() {
        try {
            cipher = Cipher.getInstance("AES/GCM/NoPadding");
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    @Benchmark
    public byte[] protect() throws SecurityFault {
        return ProtectedPayload.parse(
                        ProtectedPayload.seal(0x43, now, key, plaintext, ProtectedPayload.Framing.USUAL, random)
                                .encode())
                .open(key);
    }

    @Benchmark
    public byte[] aesGcm() throws GeneralSecurityException {
        count++;
        ByteBuffer.wrap(header).putLong(12, count);
        return run(Cipher.DECRYPT_MODE, run(Cipher.ENCRYPT_MODE, plaintext));
    }

    private byte[] run(int mode, byte[] input) throws GeneralSecurityException {
        cipher.init(mode, bareKey, new GCMParameterSpec(128, header, 12, 16));
        cipher.updateAAD(header);
        return cipher.doFinal(input);
    }
}
