package io.mcdata.security.internal.sakke;

import static io.mcdata.testing.Bytes.hex;
import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The fixed-width arithmetic against BigInteger and Bouncy Castle's curve, on random values and on the edges. */
class ArithmeticTest {
    private static final BigInteger P = ParameterSet.PRIME;
    private static final BigInteger Q = ParameterSet.Q;
    private static final BigInteger ONE = BigInteger.ONE;

    private final Random random = new Random(6508);

    private static BigInteger value(Fp element) {
        return new BigInteger(1, element.toOctets());
    }

    private byte[] bytes(int size) {
        byte[] bytes = new byte[size];
        random.nextBytes(bytes);
        return bytes;
    }

    @Test
    void theFieldAgrees() {
        List<BigInteger> values =
                new ArrayList<>(List.of(P.shiftRight(1), P.shiftRight(1).add(ONE)));
        for (int bits = 0; bits < 1024; bits += 57) {
            values.addAll(
                    List.of(ONE.shiftLeft(bits), ONE.shiftLeft(bits).subtract(ONE), P.subtract(ONE.shiftLeft(bits))));
        }
        values.add(ONE.shiftLeft(1023).subtract(ONE));
        // The same edges in Montgomery form, where they fill or empty the limbs.
        BigInteger outOfForm = ONE.shiftLeft(1026).modInverse(P);
        values.addAll(
                values.stream().map(edge -> edge.multiply(outOfForm).mod(P)).toList());
        Stream.generate(() -> new BigInteger(1100, random).mod(P)).limit(40).forEach(values::add);
        Map<BigInteger, Fp> elements =
                values.stream().distinct().collect(Collectors.toMap(Function.identity(), Fp::of));

        elements.forEach((a, x) -> {
            assertThat(value(x.inverse())).isEqualTo(a.signum() == 0 ? a : a.modInverse(P));
            elements.forEach((b, y) -> {
                assertThat(List.of(value(x.plus(y)), value(x.minus(y)), value(x.times(y))))
                        .isEqualTo(List.of(
                                a.add(b).mod(P),
                                a.subtract(b).mod(P),
                                a.multiply(b).mod(P)));
                assertThat(x.minus(y).isZero()).isEqualTo(a.equals(b));
            });
        });
        assertThat(value(Fp.of(hex("ff".repeat(128)))))
                .isEqualTo(ONE.shiftLeft(1024).subtract(ONE).mod(P));
    }

    @Test
    void multiplesAndPowersAgree() {
        Comb<Fp2> powers = new Comb<>(Fp2.ONE, new Fp2(Fp.ONE, Fp.of(ParameterSet.G)));
        for (BigInteger k : List.of(
                ONE,
                BigInteger.TWO,
                ONE.shiftLeft(171),
                Q.subtract(ONE),
                Q.add(ONE),
                ONE.shiftLeft(1023),
                ONE.shiftLeft(1024).subtract(ONE),
                new BigInteger(1024, random))) {
            assertThat(Sakke.multipleOfP(k))
                    .isEqualTo(PlainCurve.P.multiply(k.mod(Q)).getEncoded(false));
            assertThat(new PlainFp2(ONE, ParameterSet.G).power(k.mod(Q)).representative())
                    .contains(new BigInteger(1, powers.times(Fp.octets(k)).representative()));
        }
    }

    @Test
    void aPointHasOneEncoding() {
        byte[] zeroAsP = hex("04" + HexFormat.of().formatHex(Fp.octets(P)) + "00".repeat(128));

        assertThat(Point.decode(hex("04" + "00".repeat(256)))).isPresent();
        assertThat(Point.decode(zeroAsP)).isEmpty();
    }

    @Test
    void thePairingOfPWithItselfIsGAndItIsBilinear() {
        Function<Integer, Point> times =
                k -> Point.decode(Sakke.multipleOfP(BigInteger.valueOf(k))).orElseThrow();

        assertThat(new Pairing(times.apply(1)).with(times.apply(1))).isEqualTo(Fp.octets(ParameterSet.G));
        assertThat(new PlainFp2(ONE, ParameterSet.G)
                        .power(BigInteger.valueOf(42))
                        .representative())
                .contains(new BigInteger(1, new Pairing(times.apply(6)).with(times.apply(7))));
    }

    @Test
    void wholeEncapsulationsAgree() {
        BigInteger z = new BigInteger(1000, random);
        Sakke fast = Sakke.under(Sakke.multipleOfP(z)).orElseThrow();
        PlainSakke plain = PlainSakke.under(Sakke.multipleOfP(z)).orElseThrow();
        for (byte[] identity : List.of(new byte[32], hex("ff".repeat(200)), bytes(32), bytes(64))) {
            byte[] rsk = Sakke.multipleOfP(new BigInteger(1, identity).add(z).modInverse(Q));
            byte[] ssv = identity[0] == 0 ? new byte[16] : bytes(16);
            byte[] encapsulated = plain.encapsulate(ssv, identity);

            assertThat(fast.encapsulate(ssv, identity)).isEqualTo(encapsulated);
            assertThat(plain.decapsulate(encapsulated, identity, rsk)).hasValue(ssv);
            assertThat(fast.receiver(identity, rsk).orElseThrow().decapsulate(encapsulated))
                    .hasValue(ssv);
        }
    }
}
