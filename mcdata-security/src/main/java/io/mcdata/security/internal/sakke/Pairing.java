package io.mcdata.security.internal.sakke;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;

/**
 * Computes the Tate-Lichtenbaum pairing of RFC 6508 3.2, with one point fixed. The lines of Miller's loop depend on
 * that point alone, so they are worked out once. Each line is multiplied through by its denominator, a factor from F_p
 * that makes no difference in PF_p.
 */
final class Pairing {
    /** A line of Miller's loop. At the point (-x, i*y) its value is ax + b + i*cy. */
    private record Line(boolean tangent, Fp a, Fp b, Fp c) {}

    private static final BigInteger STEPS = ParameterSet.Q.subtract(BigInteger.ONE);

    private final List<Line> lines = new ArrayList<>();

    /** Works out the lines for a fixed point, whose z must be 1. */
    Pairing(Point fixed) {
        Walk walk = new Walk(fixed);
        for (int i = STEPS.bitLength() - 2; i >= 0; i--) {
            lines.add(walk.twice());
            if (STEPS.testBit(i)) {
                lines.add(walk.plusStart());
            }
        }
    }

    /**
     * Pairs the fixed point with another point, whose z must be 1. Among points of order q the pairing is symmetric, so
     * either point may be the fixed point.
     */
    byte[] with(Point other) {
        Fp2 v = Fp2.ONE;
        for (Line line : lines) {
            v = (line.tangent ? v.twice() : v)
                    .combine(new Fp2(line.a.times(other.x()).plus(line.b), line.c.times(other.y())));
        }
        // The cofactor (p + 1) / q is 4.
        return v.twice().twice().representative();
    }

    /** The running point, in Jacobian coordinates. */
    private static final class Walk {
        private final Point start;
        private Fp x;
        private Fp y;
        private Fp z = Fp.ONE;

        Walk(Point start) {
            this.start = start;
            x = start.x();
            y = start.y();
        }

        /** Doubles the running point, and returns the tangent at the point as it was before. */
        Line twice() {
            Fp zz = z.squared();
            Fp yy2 = y.squared().doubled();
            Fp m = x.minus(zz).times(x.plus(zz)).tripled();
            Fp s = x.times(yy2).doubled();
            z = y.times(z).doubled();
            Line line = new Line(true, m.times(zz), m.times(x).minus(yy2), z.times(zz));
            x = m.squared().minus(s.doubled());
            y = m.times(s.minus(x)).minus(yy2.squared().doubled());
            return line;
        }

        /** Adds the start to the running point, and returns the line through those two points. */
        Line plusStart() {
            Fp zz = z.squared();
            Fp h = start.x().times(zz).minus(x);
            Fp s = start.y().times(z.times(zz)).minus(y);
            Fp hh = h.squared();
            Fp hhh = h.times(hh);
            Fp xhh = x.times(hh);
            z = z.times(h);
            x = s.squared().minus(hhh).minus(xhh.doubled());
            y = s.times(xhh.minus(x)).minus(y.times(hhh));
            return new Line(false, s, s.times(start.x()).minus(start.y().times(z)), z);
        }
    }
}
