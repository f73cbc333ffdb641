package io.mcdata.security.internal.sakke;

import io.mcdata.codec.Octets;
import io.mcdata.security.internal.bytes.Sha256;
import java.lang.ref.SoftReference;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Encapsulates keys under one KMS's public key Z (RFC 6508 clause 6). Every hash input has its fixed width. No secret
 * is ever a BigInteger, whose timing depends on its value. This class is thread-safe.
 */
public final class Sakke {
    public static final int SSV_SIZE = 16;
    public static final int ENCAPSULATED_SIZE = Point.SIZE + SSV_SIZE;

    /** The most identities whose tables are cached. Each table takes 35 kB. */
    private static final int MAX_IDENTITIES = 64;

    private static final Comb<Point> P =
            new Comb<>(Point.INFINITY, new Point(Fp.of(ParameterSet.PX), Fp.of(ParameterSet.PY), Fp.ONE));
    private static final Comb<Fp2> G = new Comb<>(Fp2.ONE, new Fp2(Fp.ONE, Fp.of(ParameterSet.G)));

    private final Point z;
    private final Map<Octets, Comb<Point>> identities = new LinkedHashMap<>(16, 0.75f, true);

    private Sakke(Point z) {
        this.z = z;
    }

    /** Returns SAKKE under that KMS public key, or empty if the key is not a point of order q. */
    public static Optional<Sakke> under(byte[] kmsPublicKey) {
        return Point.decode(kmsPublicKey).filter(Point::hasOrderQ).map(Sakke::new);
    }

    /** Returns [scalar]P. This takes a BigInteger, so it is only for the lab's KMS, whose secrets are for testing. */
    public static byte[] multipleOfP(BigInteger scalar) {
        return P.times(Fp.octets(scalar)).encode();
    }

    /** Encapsulates a shared secret value for the identity, and returns R followed by H (RFC 6508 6.2.1). */
    public byte[] encapsulate(byte[] ssv, byte[] identity) {
        if (ssv.length != SSV_SIZE) {
            throw new IllegalArgumentException("SAKKE carries a key of " + SSV_SIZE + " octets");
        }
        byte[] r = exponent(ssv, identity);
        return ByteBuffer.allocate(ENCAPSULATED_SIZE)
                .put(table(identity).times(r).encode())
                .put(mask(ssv, G.times(r).representative()))
                .array();
    }

    /** Checks a receiver secret key (RFC 6508 6.1.2), and returns empty if it is not that identity's key. */
    public Optional<Receiver> receiver(byte[] identity, byte[] rsk) {
        return Point.decode(rsk)
                .filter(key -> MessageDigest.isEqual(
                        new Pairing(publicPoint(identity).affine()).with(key), Fp.octets(ParameterSet.G)))
                .filter(Point::hasOrderQ)
                .map(key -> new Receiver(identity.clone(), key));
    }

    /** An identity with its secret key. */
    public final class Receiver {
        private final byte[] identity;
        private final Point key;

        /** The key's precomputed pairing. It takes 0.8 MB, which a process with many identities may need back. */
        private volatile SoftReference<@Nullable Pairing> pairing = new SoftReference<>(null);

        private Receiver(byte[] identity, Point key) {
            this.identity = identity;
            this.key = key;
        }

        /**
         * Recovers the shared secret value (RFC 6508 6.2.2). Returns empty if R is not a point, or is not the point
         * that the recovered value leads to.
         */
        public Optional<byte[]> decapsulate(byte[] encapsulated) {
            if (encapsulated.length != ENCAPSULATED_SIZE) {
                return Optional.empty();
            }
            byte[] h = Arrays.copyOfRange(encapsulated, Point.SIZE, ENCAPSULATED_SIZE);
            return Point.decode(Arrays.copyOf(encapsulated, Point.SIZE)).flatMap(r -> {
                byte[] ssv = mask(h, pairing().with(r));
                // This also refuses a point outside the subgroup.
                return table(identity).times(exponent(ssv, identity)).is(r) ? Optional.of(ssv) : Optional.empty();
            });
        }

        private Pairing pairing() {
            Pairing known = pairing.get();
            if (known == null) {
                known = new Pairing(key);
                pairing = new SoftReference<>(known);
            }
            return known;
        }
    }

    private Point publicPoint(byte[] identity) {
        return P.times(Fp.octets(new BigInteger(1, identity).mod(ParameterSet.Q)))
                .combine(z);
    }

    private synchronized Comb<Point> table(byte[] identity) {
        Comb<Point> table = identities.computeIfAbsent(
                Octets.copyOf(identity), any -> new Comb<>(Point.INFINITY, publicPoint(identity)));
        if (identities.size() > MAX_IDENTITIES) {
            identities.remove(identities.keySet().iterator().next());
        }
        return table;
    }

    /** Returns the exponent r. It is not reduced modulo q, since it only ever multiplies elements of order q. */
    private static byte[] exponent(byte[] ssv, byte[] identity) {
        return expand(Sha256.of(ssv, identity), Fp.SIZE);
    }

    private static byte[] mask(byte[] value, byte[] w) {
        byte[] masked = Arrays.copyOfRange(expand(Sha256.of(w), 32), 32 - SSV_SIZE, 32);
        for (int i = 0; i < SSV_SIZE; i++) {
            masked[i] ^= value[i];
        }
        return masked;
    }

    /** Computes HashToIntegerRange (RFC 6508 5.1) from A = hashfn(s), without the final reduction. */
    private static byte[] expand(byte[] a, int size) {
        ByteBuffer v = ByteBuffer.allocate(size);
        for (byte[] h = Sha256.of(new byte[32]); v.hasRemaining(); h = Sha256.of(h)) {
            v.put(Sha256.of(h, a));
        }
        return v.array();
    }
}
