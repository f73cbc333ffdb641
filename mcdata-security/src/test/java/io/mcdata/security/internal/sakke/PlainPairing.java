package io.mcdata.security.internal.sakke;

import java.math.BigInteger;
import java.util.Optional;
import org.bouncycastle.math.ec.ECPoint;

/**
 * The Tate-Lichtenbaum pairing of RFC 6508 3.2. The running point C is in Jacobian coordinates. Each line is multiplied
 * through by its denominator, a factor from F_p that PF_p does not see, so the loop needs no inversion.
 */
final class PlainPairing {
    private static final BigInteger THREE = BigInteger.valueOf(3);

    private final BigInteger rx;
    private final BigInteger ry;
    private final BigInteger qx;
    private final BigInteger qy;
    private BigInteger x;
    private BigInteger y;
    private BigInteger z = BigInteger.ONE;

    private PlainPairing(ECPoint r, ECPoint q) {
        rx = r.getAffineXCoord().toBigInteger();
        ry = r.getAffineYCoord().toBigInteger();
        qx = q.getAffineXCoord().toBigInteger();
        qy = q.getAffineYCoord().toBigInteger();
        x = rx;
        y = ry;
    }

    static Optional<BigInteger> of(ECPoint r, ECPoint q) {
        if (r.isInfinity() || q.isInfinity()) {
            return Optional.empty();
        }
        PlainPairing steps = new PlainPairing(r.normalize(), q.normalize());
        BigInteger bits = PlainCurve.Q.subtract(BigInteger.ONE);
        PlainFp2 v = PlainFp2.ONE;
        for (int i = bits.bitLength() - 2; i >= 0; i--) {
            v = v.squared().times(steps.twice());
            if (bits.testBit(i)) {
                v = v.times(steps.plusR());
            }
        }
        // The cofactor (p + 1) / q is 4.
        return v.squared().squared().representative();
    }

    /** C = [2]C. Returns the tangent at the old C, evaluated at (-Qx, i*Qy). */
    private PlainFp2 twice() {
        BigInteger zz = times(z, z);
        BigInteger yy = times(y, y);
        BigInteger m = times(THREE.multiply(x.subtract(zz)), x.add(zz));
        BigInteger s = times(x.shiftLeft(2), yy);
        z = times(y.shiftLeft(1), z);
        PlainFp2 line = new PlainFp2(
                reduce(m.multiply(times(qx, zz).add(x)).subtract(yy.shiftLeft(1))), times(qy, times(z, zz)));
        x = reduce(m.multiply(m).subtract(s.shiftLeft(1)));
        y = reduce(m.multiply(s.subtract(x)).subtract(yy.multiply(yy).shiftLeft(3)));
        return line;
    }

    /** C = C + R. Returns the line through both, evaluated there too. */
    private PlainFp2 plusR() {
        BigInteger zz = times(z, z);
        BigInteger h = reduce(rx.multiply(zz).subtract(x));
        BigInteger s = reduce(ry.multiply(times(z, zz)).subtract(y));
        BigInteger hh = times(h, h);
        BigInteger hhh = times(h, hh);
        BigInteger xhh = times(x, hh);
        z = times(z, h);
        x = reduce(s.multiply(s).subtract(hhh).subtract(xhh.shiftLeft(1)));
        y = reduce(s.multiply(xhh.subtract(x)).subtract(y.multiply(hhh)));
        return new PlainFp2(reduce(s.multiply(qx.add(rx)).subtract(ry.multiply(z))), times(qy, z));
    }

    private static BigInteger times(BigInteger a, BigInteger b) {
        return reduce(a.multiply(b));
    }

    private static BigInteger reduce(BigInteger value) {
        return value.mod(PlainCurve.PRIME);
    }
}
