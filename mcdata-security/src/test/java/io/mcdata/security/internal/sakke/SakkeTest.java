package io.mcdata.security.internal.sakke;

import static io.mcdata.testing.Bytes.hex;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.codec.Octets;
import io.mcdata.testing.Vectors;
import java.io.IOException;
import java.lang.reflect.Field;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SakkeTest {
    private static Sakke rfcKms() throws IOException {
        return Sakke.under(hex(Vectors.block("2").get("Z"))).orElseThrow();
    }

    private static void check(Sakke sakke, Map<String, String> vector, String rsk) {
        byte[] identity = hex(vector.get("id"));

        assertThat(sakke.encapsulate(hex(vector.get("SSV")), identity)).isEqualTo(hex(vector.get("encapsulated")));
        assertThat(sakke.receiver(identity, hex(rsk)).orElseThrow().decapsulate(hex(vector.get("encapsulated"))))
                .hasValue(hex(vector.get("SSV")));
    }

    @Test
    void theParametersAreThoseOfRfc6509() throws IOException {
        Map<String, String> set = Vectors.block("1");

        assertThat(List.of(ParameterSet.PRIME, ParameterSet.Q, ParameterSet.G))
                .isEqualTo(Stream.of("p", "q", "g")
                        .map(name -> new BigInteger(set.get(name), 16))
                        .toList());
        assertThat(Sakke.multipleOfP(BigInteger.ONE)).isEqualTo(hex("04" + set.get("Px") + set.get("Py")));
    }

    @Test
    void matchesRfc6508() throws IOException {
        Map<String, String> vector = Vectors.block("2");

        check(rfcKms(), vector, vector.get("RSK"));

        assertThat(rfcKms().receiver(hex(vector.get("id") + "00"), hex(vector.get("RSK"))))
                .isEmpty();
    }

    @Test
    void matchesWolfSslWhereAValueHasATopBitOrALeadingZero() throws IOException {
        Sakke sakke = rfcKms();
        Map<String, String> keys = new HashMap<>();

        assertThat(Vectors.blocks("9"))
                .hasSize(9)
                .allSatisfy(vector ->
                        check(sakke, vector, keys.computeIfAbsent(vector.get("id"), id -> vector.get("RSK"))));
    }

    @Test
    void matchesSoftil() throws IOException {
        Map<String, String> vector = Vectors.block("8");

        check(Sakke.under(hex(Vectors.block("7.1").get("Z"))).orElseThrow(), vector, vector.get("RSK"));
    }

    @Test
    void refusesWhatIsNotTheRightPoint() throws IOException {
        Map<String, String> vector = Vectors.block("2");
        String good = vector.get("encapsulated");
        String r = good.substring(0, 514);
        String h = good.substring(514);
        byte[] orderTwo = hex("04" + "00".repeat(256));
        String outsideTheSubgroup = HexFormat.of()
                .formatHex(PlainCurve.point(hex(r))
                        .orElseThrow()
                        .add(PlainCurve.point(orderTwo).orElseThrow())
                        .getEncoded(false));
        Sakke.Receiver receiver =
                rfcKms().receiver(hex(vector.get("id")), hex(vector.get("RSK"))).orElseThrow();

        assertThat(List.of(
                        r.substring(0, 512) + "00" + h,
                        "06" + good.substring(2),
                        "04" + "ff".repeat(256) + h,
                        "04" + "00".repeat(256) + h,
                        outsideTheSubgroup + h,
                        r + "00".repeat(16),
                        r))
                .allSatisfy(bad -> assertThat(receiver.decapsulate(hex(bad))).isEmpty());
        assertThat(Sakke.under(orderTwo)).isEmpty();
        assertThat(Sakke.under(hex(outsideTheSubgroup))).isEmpty();
        byte[] keyOutside = PlainCurve.point(hex(vector.get("RSK")))
                .orElseThrow()
                .add(PlainCurve.point(orderTwo).orElseThrow())
                .getEncoded(false);
        assertThat(rfcKms().receiver(hex(vector.get("id")), keyOutside)).isEmpty();
    }

    /** A table is slow to make, so 63 of the places are filled with a copy. */
    @Test
    @SuppressWarnings("unchecked")
    void the65thIdentityTakesThePlaceOfTheLeastRecentlyUsed() throws Exception {
        Sakke kms = rfcKms();
        Field field = Sakke.class.getDeclaredField("identities");
        field.setAccessible(true);
        Map<Octets, Object> tables = (Map<Octets, Object>) field.get(kms);
        Octets first = Octets.copyOf(new byte[] {1});
        kms.encapsulate(new byte[Sakke.SSV_SIZE], first.toByteArray());
        Object table = tables.get(first);
        IntStream.rangeClosed(2, 64).forEach(n -> tables.put(Octets.copyOf(new byte[] {(byte) n}), table));

        kms.encapsulate(new byte[Sakke.SSV_SIZE], new byte[] {65});

        assertThat(tables).hasSize(64).doesNotContainKey(first);
    }
}
