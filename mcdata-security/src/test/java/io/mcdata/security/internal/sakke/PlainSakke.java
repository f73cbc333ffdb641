package io.mcdata.security.internal.sakke;

import io.mcdata.security.internal.bytes.Sha256;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Optional;
import org.bouncycastle.math.ec.ECAlgorithms;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.util.BigIntegers;

/** RFC 6508 clause 6 in plain BigInteger form, to compare the fast one with. */
final class PlainSakke {
    public static final int SSV_SIZE = 16;
    public static final int ENCAPSULATED_SIZE = PlainCurve.POINT_SIZE + SSV_SIZE;

    private static final BigInteger SSV_RANGE = BigInteger.ONE.shiftLeft(8 * SSV_SIZE);

    private final ECPoint z;

    private PlainSakke(ECPoint z) {
        this.z = z;
    }

    /** Empty unless the key is a point of order q. */
    public static Optional<PlainSakke> under(byte[] kmsPublicKey) {
        return PlainCurve.point(kmsPublicKey)
                .filter(point ->
                        ECAlgorithms.referenceMultiply(point, PlainCurve.Q).isInfinity())
                .map(PlainSakke::new);
    }

    /** 6.2.1: R, then H. */
    public byte[] encapsulate(byte[] ssv, byte[] identity) {
        BigInteger r = exponent(ssv, identity);
        BigInteger w = new PlainFp2(BigInteger.ONE, PlainCurve.G)
                .power(r)
                .representative()
                .orElseThrow();
        return ByteBuffer.allocate(ENCAPSULATED_SIZE)
                .put(commitment(r, identity))
                .put(mask(ssv, w))
                .array();
    }

    /** 6.2.2. Empty if R is not a point, or not the one that the SSV leads to. */
    public Optional<byte[]> decapsulate(byte[] encapsulated, byte[] identity, byte[] rsk) {
        if (encapsulated.length != ENCAPSULATED_SIZE) {
            return Optional.empty();
        }
        byte[] r = Arrays.copyOf(encapsulated, PlainCurve.POINT_SIZE);
        byte[] h = Arrays.copyOfRange(encapsulated, PlainCurve.POINT_SIZE, ENCAPSULATED_SIZE);
        // The comparison at the end also refuses a point outside the subgroup.
        return PlainCurve.point(r)
                .flatMap(point -> PlainCurve.point(rsk).flatMap(key -> PlainPairing.of(point, key)))
                .map(w -> mask(h, w))
                .filter(ssv -> MessageDigest.isEqual(commitment(exponent(ssv, identity), identity), r));
    }

    private ECPoint publicPoint(byte[] identity) {
        return PlainCurve.P
                .multiply(new BigInteger(1, identity).mod(PlainCurve.Q))
                .add(z)
                .normalize();
    }

    private byte[] commitment(BigInteger r, byte[] identity) {
        return ECAlgorithms.multiplySecret(publicPoint(identity), r, PlainCurve.Q)
                .getEncoded(false);
    }

    private static BigInteger exponent(byte[] ssv, byte[] identity) {
        return hashToIntegerRange(Sha256.of(ssv, identity), PlainCurve.Q);
    }

    private static byte[] mask(byte[] value, BigInteger w) {
        byte[] hashed = Sha256.of(BigIntegers.asUnsignedByteArray(PlainCurve.COORDINATE_SIZE, w));
        return BigIntegers.asUnsignedByteArray(
                SSV_SIZE, hashToIntegerRange(hashed, SSV_RANGE).xor(new BigInteger(1, value)));
    }

    /** 5.1, from A = hashfn(s). */
    private static BigInteger hashToIntegerRange(byte[] a, BigInteger n) {
        ByteBuffer v = ByteBuffer.allocate(32 * ((n.subtract(BigInteger.ONE).bitLength() + 255) / 256));
        for (byte[] h = Sha256.of(new byte[32]); v.hasRemaining(); h = Sha256.of(h)) {
            v.put(Sha256.of(h, a));
        }
        return new BigInteger(1, v.array()).mod(n);
    }
}
