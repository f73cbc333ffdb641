package io.mcdata.security.internal.sakke;

import java.math.BigInteger;
import java.util.List;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.bouncycastle.util.BigIntegers;

/**
 * An element of F_p in Montgomery form: x * 2^1026 mod p, in 18 limbs of 57 bits, lowest first. No branch and no index
 * here depends on a value.
 */
final class Fp {
    static final int SIZE = 128;

    private static final int LIMBS = 18;
    private static final int BITS = 57;
    private static final long MASK = (1L << BITS) - 1;
    private static final long[] P = limbs(octets(ParameterSet.PRIME));
    private static final long MINUS_P_INVERSE = ParameterSet.PRIME
            .negate()
            .modInverse(BigInteger.ONE.shiftLeft(BITS))
            .longValue();
    private static final Fp INTO_FORM =
            new Fp(limbs(octets(BigInteger.ONE.shiftLeft(2 * LIMBS * BITS).mod(ParameterSet.PRIME))));
    private static final Fp OUT_OF_FORM = new Fp(limbs(octets(BigInteger.ONE)));
    private static final byte[] P_MINUS_TWO = octets(ParameterSet.PRIME.subtract(BigInteger.TWO));

    static final Fp ZERO = new Fp(new long[LIMBS]);
    static final Fp ONE = of(BigInteger.ONE);

    private final long[] limbs;

    private Fp(long[] limbs) {
        this.limbs = limbs;
    }

    /** Converts a public value. A secret must never be a BigInteger, whose timing depends on its value. */
    static Fp of(BigInteger value) {
        return of(octets(value));
    }

    /** Reads 128 big-endian octets, modulo p. */
    static Fp of(byte[] octets) {
        return new Fp(limbs(octets)).times(INTO_FORM);
    }

    static byte[] octets(BigInteger value) {
        return BigIntegers.asUnsignedByteArray(SIZE, value);
    }

    private static long[] limbs(byte[] octets) {
        long[] limbs = new long[LIMBS];
        for (int bit = 0; bit < 8 * SIZE; bit++) {
            limbs[bit / BITS] |= bit(octets, bit) << (bit % BITS);
        }
        return limbs;
    }

    /** Returns one bit of a big-endian number, counted from the lowest. Bits beyond the number's length are zero. */
    static long bit(byte[] number, int bit) {
        return bit < 8 * number.length ? (number[number.length - 1 - bit / 8] >> (bit % 8)) & 1 : 0;
    }

    byte[] toOctets() {
        long[] plain = times(OUT_OF_FORM).limbs;
        byte[] octets = new byte[SIZE];
        for (int bit = 0; bit < 8 * SIZE; bit++) {
            octets[SIZE - 1 - bit / 8] |= (byte) (((plain[bit / BITS] >> (bit % BITS)) & 1) << (bit % 8));
        }
        return octets;
    }

    Fp plus(Fp other) {
        long[] sum = new long[LIMBS];
        for (int i = 0; i < LIMBS; i++) {
            sum[i] = limbs[i] + other.limbs[i] - P[i];
        }
        return withinRange(sum);
    }

    Fp minus(Fp other) {
        long[] difference = new long[LIMBS];
        for (int i = 0; i < LIMBS; i++) {
            difference[i] = limbs[i] - other.limbs[i];
        }
        return withinRange(difference);
    }

    Fp doubled() {
        return plus(this);
    }

    Fp tripled() {
        return doubled().plus(this);
    }

    /** Normalises a value from -p to below p, whose limbs may be negative: carries, and adds p to a negative value. */
    private static Fp withinRange(long[] value) {
        long sign = 0;
        for (int i = 0; i < LIMBS; i++) {
            sign = (value[i] + sign) >> BITS;
        }
        long carry = 0;
        for (int i = 0; i < LIMBS; i++) {
            carry += value[i] + (P[i] & sign);
            value[i] = carry & MASK;
            carry >>= BITS;
        }
        return new Fp(value);
    }

    /**
     * Returns the Montgomery product. Each round adds one limb's multiple of the other factor, and the multiple of p
     * that clears the lowest limb, which the round then drops. A limb gathers at most 73 values of 57 bits, so as an
     * unsigned long it needs no carry until the end.
     */
    Fp times(Fp other) {
        long[] b = other.limbs;
        long[] sum = new long[LIMBS];
        for (long a : limbs) {
            long m = ((sum[0] + a * b[0]) * MINUS_P_INVERSE) & MASK;
            long high = high(a, b[0]) + high(m, P[0]);
            long carry = high + ((sum[0] + a * b[0] + m * P[0] - (high << BITS)) >>> BITS);
            for (int j = 1; j < LIMBS; j++) {
                high = high(a, b[j]) + high(m, P[j]);
                sum[j - 1] = sum[j] + carry + a * b[j] + m * P[j] - (high << BITS);
                carry = high;
            }
            sum[LIMBS - 1] = carry;
        }
        long carry = 0;
        for (int i = 0; i < LIMBS; i++) {
            carry += sum[i];
            sum[i] = (carry & MASK) - P[i];
            carry >>>= BITS;
        }
        return withinRange(sum);
    }

    /** The product of two limbs without its low 57 bits. */
    private static long high(long a, long b) {
        return Math.multiplyHigh(a << 6, b << 1);
    }

    Fp squared() {
        return times(this);
    }

    /** Returns the inverse, or zero for zero, by raising to the public exponent p - 2, four bits at a time. */
    Fp inverse() {
        List<Fp> powers = Stream.iterate(ONE, this::times).limit(16).toList();
        Fp result = ONE;
        for (byte octet : P_MINUS_TWO) {
            for (int shift = 4; shift >= 0; shift -= 4) {
                result = result.squared().squared().squared().squared().times(powers.get((octet >> shift) & 15));
            }
        }
        return result;
    }

    /** Returns a coordinate of one table entry. It reads every entry, so that timing does not reveal the index. */
    static <T> Fp select(List<T> table, Function<T, Fp> coordinate, long index) {
        long[] chosen = new long[LIMBS];
        for (int entry = 0; entry < table.size(); entry++) {
            long mask = ((entry ^ index) - 1) >> 63;
            long[] limbs = coordinate.apply(table.get(entry)).limbs;
            for (int i = 0; i < LIMBS; i++) {
                chosen[i] |= limbs[i] & mask;
            }
        }
        return new Fp(chosen);
    }

    boolean isZero() {
        return LongStream.of(limbs).reduce(0, (a, b) -> a | b) == 0;
    }
}
