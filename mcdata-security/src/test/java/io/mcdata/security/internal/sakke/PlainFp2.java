package io.mcdata.security.internal.sakke;

import java.math.BigInteger;
import java.util.Optional;

/** a + b*i with i^2 = -1. Up to a factor from F_p, it stands for an element of PF_p (RFC 6508 2.1). */
record PlainFp2(BigInteger a, BigInteger b) {
    static final PlainFp2 ONE = new PlainFp2(BigInteger.ONE, BigInteger.ZERO);

    PlainFp2 times(PlainFp2 other) {
        BigInteger aa = a.multiply(other.a);
        BigInteger bb = b.multiply(other.b);
        BigInteger cross = a.add(b).multiply(other.a.add(other.b)).subtract(aa).subtract(bb);
        return new PlainFp2(aa.subtract(bb).mod(PlainCurve.PRIME), cross.mod(PlainCurve.PRIME));
    }

    PlainFp2 squared() {
        return new PlainFp2(
                a.add(b).multiply(a.subtract(b)).mod(PlainCurve.PRIME),
                a.multiply(b).shiftLeft(1).mod(PlainCurve.PRIME));
    }

    /** A ladder, so that the number of operations does not depend on the exponent. */
    PlainFp2 power(BigInteger exponent) {
        PlainFp2[] pair = {ONE, this};
        for (int i = PlainCurve.Q.bitLength() - 1; i >= 0; i--) {
            int bit = exponent.testBit(i) ? 1 : 0;
            pair[1 - bit] = pair[0].times(pair[1]);
            pair[bit] = pair[bit].squared();
        }
        return pair[0];
    }

    /** The one number that represents it: b / a. Empty if a is zero, as only for a point of the wrong order. */
    Optional<BigInteger> representative() {
        return a.signum() == 0
                ? Optional.empty()
                : Optional.of(b.multiply(a.modInverse(PlainCurve.PRIME)).mod(PlainCurve.PRIME));
    }
}
