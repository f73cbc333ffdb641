package io.mcdata.sip.internal.aka;

import static io.mcdata.core.internal.util.Checks.check;

import io.mcdata.sip.AkaResult;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;

/** Computes the Milenage functions of one subscriber (TS 35.206 4.1), and the tokens of TS 33.102 6.3 from them. */
public final class MilenageFunctions {
    private static final int BLOCK = 16;
    private static final int SQN_LENGTH = 6;

    private final byte[] k;
    private final byte[] opc;

    public MilenageFunctions(byte[] k, byte[] opc) {
        check(k.length == BLOCK && opc.length == BLOCK, "K and OPc must have 16 octets each");
        this.k = k.clone();
        this.opc = opc.clone();
    }

    public static byte[] opc(byte[] k, byte[] op) {
        check(k.length == BLOCK && op.length == BLOCK, "K and OP must have 16 octets each");
        return xor(encrypt(k, op), op);
    }

    /** Returns RES, CK and IK, which are the functions f2, f3 and f4. */
    public AkaResult accepted(byte[] rand) {
        return AkaResult.accepted(Arrays.copyOfRange(out(rand, 0, 1), 8, BLOCK), out(rand, 4, 2), out(rand, 8, 4));
    }

    /** Builds AUTN: the sequence number hidden by f5, the AMF, and the MAC from f1. */
    public byte[] autn(byte[] rand, long sqn, byte[] amf) {
        return ByteBuffer.allocate(BLOCK)
                .put(xor(octets(sqn), out(rand, 0, 1)))
                .put(amf)
                .put(out1(rand, sqn, amf), 0, 8)
                .array();
    }

    /** Uncovers the sequence number in AUTN, without checking the MAC. */
    public long sequenceNumber(byte[] rand, byte[] autn) {
        return uncovered(autn, out(rand, 0, 1));
    }

    /** Builds AUTS: the sequence number hidden by f5*, and the MAC from f1* with an AMF of zero (TS 33.102 6.3.3). */
    public byte[] auts(byte[] rand, long sqn) {
        return ByteBuffer.allocate(SQN_LENGTH + 8)
                .put(xor(octets(sqn), out(rand, 12, 8)))
                .put(out1(rand, sqn, new byte[2]), 8, 8)
                .array();
    }

    /** Uncovers the sequence number in AUTS, without checking the MAC. */
    public long sequenceNumberInAuts(byte[] rand, byte[] auts) {
        return uncovered(auts, out(rand, 12, 8));
    }

    private static long uncovered(byte[] token, byte[] anonymityKey) {
        return new BigInteger(1, xor(Arrays.copyOf(token, SQN_LENGTH), anonymityKey)).longValue();
    }

    private byte[] out1(byte[] rand, long sqn, byte[] amf) {
        byte[] in = ByteBuffer.allocate(BLOCK)
                .put(octets(sqn))
                .put(amf)
                .put(octets(sqn))
                .put(amf)
                .array();
        return xor(encrypt(k, xor(temp(rand), rotated(xor(in, opc), 8))), opc);
    }

    /** Computes one of OUT2 to OUT5, from its rotation in octets and the last octet of its constant. */
    private byte[] out(byte[] rand, int rotation, int constant) {
        byte[] block = rotated(xor(temp(rand), opc), rotation);
        block[BLOCK - 1] ^= (byte) constant;
        return xor(encrypt(k, block), opc);
    }

    private byte[] temp(byte[] rand) {
        return encrypt(k, xor(rand, opc));
    }

    private static byte[] octets(long sqn) {
        return Arrays.copyOfRange(ByteBuffer.allocate(8).putLong(sqn).array(), 8 - SQN_LENGTH, 8);
    }

    private static byte[] rotated(byte[] block, int octets) {
        return ByteBuffer.allocate(BLOCK)
                .put(block, octets, BLOCK - octets)
                .put(block, 0, octets)
                .array();
    }

    /** The result is as long as the first argument. */
    private static byte[] xor(byte[] first, byte[] second) {
        byte[] result = first.clone();
        for (int i = 0; i < result.length; i++) {
            result[i] ^= second[i];
        }
        return result;
    }

    /** Milenage is defined on the AES encryption of a single block, which is what ECB does. */
    @SuppressWarnings("InsecureCryptoUsage")
    private static byte[] encrypt(byte[] key, byte[] block) {
        try {
            Cipher aes = Cipher.getInstance("AES/ECB/NoPadding");
            aes.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(key, "AES"));
            return aes.doFinal(block);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM lacks AES", e);
        }
    }
}
