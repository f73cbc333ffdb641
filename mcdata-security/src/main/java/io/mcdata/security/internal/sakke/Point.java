package io.mcdata.security.internal.sakke;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;

/** A point (x/z, y/z) of the curve y^2 = x^3 - 3x. */
record Point(Fp x, Fp y, Fp z) implements Comb.Element<Point> {
    static final int SIZE = 1 + 2 * Fp.SIZE;
    static final Point INFINITY = new Point(Fp.ZERO, Fp.ONE, Fp.ZERO);

    /**
     * Reads the octet 04, x and y as a point with z = 1. Returns empty if that is not on the curve. The point's order
     * is not checked.
     */
    static Optional<Point> decode(byte[] octets) {
        if (octets.length != SIZE) {
            return Optional.empty();
        }
        Fp x = Fp.of(Arrays.copyOfRange(octets, 1, 1 + Fp.SIZE));
        Fp y = Fp.of(Arrays.copyOfRange(octets, 1 + Fp.SIZE, SIZE));
        // Encoding again refuses a coordinate that is not below p, because that is written back reduced.
        return MessageDigest.isEqual(encode(x, y), octets)
                        && x.squared()
                                .times(x)
                                .minus(x.tripled())
                                .minus(y.squared())
                                .isZero()
                ? Optional.of(new Point(x, y, Fp.ONE))
                : Optional.empty();
    }

    private static byte[] encode(Fp x, Fp y) {
        return ByteBuffer.allocate(SIZE)
                .put((byte) 4)
                .put(x.toOctets())
                .put(y.toOctets())
                .array();
    }

    byte[] encode() {
        Point affine = affine();
        return encode(affine.x, affine.y);
    }

    Point affine() {
        Fp inverse = z.inverse();
        return new Point(x.times(inverse), y.times(inverse), Fp.ONE);
    }

    /**
     * Returns the sum, by the complete law of Renes, Costello and Batina with a = -3 and b = 0. The law has no special
     * case among points of order q. If the two points differ by a point of order 2, this sum and all later sums are (0,
     * 0, 0).
     */
    @Override
    public Point combine(Point other) {
        Fp xx = x.times(other.x);
        Fp yy = y.times(other.y);
        Fp zz = z.times(other.z);
        Fp xy = x.plus(y).times(other.x.plus(other.y)).minus(xx).minus(yy);
        Fp yz = y.plus(z).times(other.y.plus(other.z)).minus(yy).minus(zz);
        Fp xz3 = x.plus(z).times(other.x.plus(other.z)).minus(xx).minus(zz).tripled();
        Fp u = yy.plus(xz3);
        Fp v = yy.minus(xz3);
        Fp s = xx.plus(zz.tripled()).tripled();
        Fp t = xx.minus(zz).tripled();
        return new Point(
                xy.times(u).plus(yz.times(s)),
                v.times(u).minus(t.times(s)),
                yz.times(v).plus(xy.times(t)));
    }

    @Override
    public Point twice() {
        return combine(this);
    }

    @Override
    public Point map(Function<Function<Point, Fp>, Fp> coordinate) {
        return new Point(coordinate.apply(Point::x), coordinate.apply(Point::y), coordinate.apply(Point::z));
    }

    /** Whether this point equals the given point, whose z must be 1. */
    boolean is(Point affine) {
        return MessageDigest.isEqual(encode(x, y), encode(affine.x.times(z), affine.y.times(z))) && !z.isZero();
    }

    boolean hasOrderQ() {
        Point multiple = new Comb<>(INFINITY, this).times(Fp.octets(ParameterSet.Q));
        return multiple.z.isZero() && !multiple.y.isZero();
    }
}
