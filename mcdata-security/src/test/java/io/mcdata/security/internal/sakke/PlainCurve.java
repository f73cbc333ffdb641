package io.mcdata.security.internal.sakke;

import java.math.BigInteger;
import java.util.Optional;
import org.bouncycastle.crypto.params.SAKKEPublicKeyParameters;
import org.bouncycastle.math.ec.ECCurve;
import org.bouncycastle.math.ec.ECPoint;

/** The curve y^2 = x^3 - 3x of RFC 6509 Appendix A, and its constants. */
final class PlainCurve {
    public static final int COORDINATE_SIZE = 128;
    public static final int POINT_SIZE = 1 + 2 * COORDINATE_SIZE;

    /** Only the constants are read, so no identity and no key are given. */
    private static final SAKKEPublicKeyParameters SET = new SAKKEPublicKeyParameters(BigInteger.ZERO, null);

    public static final ECPoint P = SET.getPoint();
    public static final BigInteger Q = SET.getQ();

    static final BigInteger PRIME = SET.getPrime();
    static final BigInteger G = SET.getG();

    private static final ECCurve CURVE = SET.getCurve();

    private PlainCurve() {}

    /** Empty unless the octets are 04, x and y of a point on the curve. Its order is not checked. */
    public static Optional<ECPoint> point(byte[] octets) {
        if (octets.length != POINT_SIZE || octets[0] != 4) {
            return Optional.empty();
        }
        BigInteger x = new BigInteger(1, octets, 1, COORDINATE_SIZE);
        BigInteger y = new BigInteger(1, octets, 1 + COORDINATE_SIZE, COORDINATE_SIZE);
        boolean onCurve = x.compareTo(PRIME) < 0
                && y.compareTo(PRIME) < 0
                && y.pow(2)
                                .subtract(x.pow(3))
                                .add(x.multiply(BigInteger.valueOf(3)))
                                .mod(PRIME)
                                .signum()
                        == 0;
        return onCurve ? Optional.of(CURVE.createPoint(x, y)) : Optional.empty();
    }
}
