package io.mcdata.testing;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** Protected files as TS 33.180 8.5.4 and F.1.5 lay them out, with the JDK alone and none of the library's code. */
public final class ReferenceFileCipher {
    private static final SecureRandom RANDOM = new SecureRandom();

    private final int keyId;
    private final byte[] key;

    public ReferenceFileCipher(int keyId, byte[] key) {
        this.keyId = keyId;
        this.key = key.clone();
    }

    /** Splits a file whose pieces have the usual header of 32 octets. */
    public static List<byte[]> split(byte[] file) {
        List<byte[]> pieces = new ArrayList<>();
        int at = 0;
        while (at < file.length) {
            int end = at + 35 + (ByteBuffer.wrap(file).getShort(at + 33) & 0xFFFF);
            pieces.add(Arrays.copyOfRange(file, at, end));
            at = end;
        }
        return pieces;
    }

    public static byte[] join(byte[]... parts) {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        Arrays.stream(parts).forEach(all::writeBytes);
        return all.toByteArray();
    }

    public byte[] decrypt(byte[] file) throws GeneralSecurityException {
        ByteArrayOutputStream clear = new ByteArrayOutputStream();
        for (byte[] piece : split(file)) {
            clear.writeBytes(
                    cipher(Cipher.DECRYPT_MODE, Arrays.copyOf(piece, 32)).doFinal(piece, 35, piece.length - 35));
        }
        return clear.toByteArray();
    }

    /** Makes one piece with a wholly random IV, as another product would. */
    public byte[] piece(int payloadId, int number, boolean signallingAlgorithm, byte[] clear)
            throws GeneralSecurityException {
        return piece(0x42, payloadId, number, signallingAlgorithm, clear);
    }

    /** Makes such a piece with the given type octet. */
    public byte[] piece(int type, int payloadId, int number, boolean signallingAlgorithm, byte[] clear)
            throws GeneralSecurityException {
        byte[] iv = new byte[16];
        RANDOM.nextBytes(iv);
        ByteBuffer header = ByteBuffer.allocate(signallingAlgorithm ? 33 : 32)
                .put((byte) type)
                .put(Bytes.hex("006ab66240"))
                .putInt(payloadId)
                .put((byte) number)
                .put(Bytes.hex(signallingAlgorithm ? "0101" : "01"))
                .put(iv)
                .putInt(keyId);
        return join(
                header.array(),
                Bytes.hex("78 %04x".formatted(clear.length + 16)),
                cipher(Cipher.ENCRYPT_MODE, header.array()).doFinal(clear));
    }

    private Cipher cipher(int mode, byte[] header) throws GeneralSecurityException {
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(key, "HmacSHA256"));
        byte[] derived = mac.doFinal(Bytes.hex("53 %08x 0004".formatted(keyId)));
        Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
        cipher.init(
                mode,
                new SecretKeySpec(derived, 16, 16, "AES"),
                new GCMParameterSpec(128, header, header.length - 20, 16));
        cipher.updateAAD(header);
        return cipher;
    }
}
