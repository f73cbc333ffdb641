package io.mcdata.security.internal.sakke;

import java.util.function.Function;

/** An element a + b*i of F_p^2, with i^2 = -1. Up to a factor from F_p, it is an element of PF_p (RFC 6508 2.1). */
record Fp2(Fp a, Fp b) implements Comb.Element<Fp2> {
    static final Fp2 ONE = new Fp2(Fp.ONE, Fp.ZERO);

    /** The product. */
    @Override
    public Fp2 combine(Fp2 other) {
        Fp aa = a.times(other.a);
        Fp bb = b.times(other.b);
        return new Fp2(
                aa.minus(bb), a.plus(b).times(other.a.plus(other.b)).minus(aa).minus(bb));
    }

    /** The square. */
    @Override
    public Fp2 twice() {
        return new Fp2(a.plus(b).times(a.minus(b)), a.times(b).doubled());
    }

    @Override
    public Fp2 map(Function<Function<Fp2, Fp>, Fp> coordinate) {
        return new Fp2(coordinate.apply(Fp2::a), coordinate.apply(Fp2::b));
    }

    /** Returns b / a, the number that represents this element of PF_p. */
    byte[] representative() {
        return b.times(a.inverse()).toOctets();
    }
}
