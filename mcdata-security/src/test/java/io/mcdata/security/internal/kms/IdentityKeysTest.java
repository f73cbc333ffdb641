package io.mcdata.security.internal.kms;

import static io.mcdata.testing.Bytes.hex;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.security.internal.bytes.FixedRandom;
import io.mcdata.security.internal.mikey.IMessage;
import io.mcdata.security.internal.mikey.IMessageWriter;
import io.mcdata.security.internal.mikey.KeyParameters;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.sakke.Sakke;
import io.mcdata.testing.Vectors;
import java.io.IOException;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class IdentityKeysTest {
    private static Eccsi rfcKms() throws IOException {
        return Eccsi.under(hex(Vectors.block("3").get("KPAK"))).orElseThrow();
    }

    @Test
    void signsAndVerifiesAsRfc6507Does() throws IOException {
        Map<String, String> vector = Vectors.block("3");
        Function<String, byte[]> value = name -> hex(vector.get(name));

        assertThat(rfcKms().sign(
                                value.apply("id"),
                                value.apply("SSK"),
                                value.apply("PVT"),
                                value.apply("message"),
                                new FixedRandom(value.apply("j"))))
                .isEqualTo(value.apply("signature"));
        assertThat(rfcKms().verifies(value.apply("id"), value.apply("message"), value.apply("signature")))
                .isTrue();
    }

    @Test
    void refusesTheSignaturesThatBouncyCastleTakesOrThrowsOn() throws IOException {
        Map<String, String> vector = Vectors.block("3");
        String good = vector.get("signature");
        String rs = good.substring(0, 128);
        String pvt = good.substring(128);
        Eccsi eccsi = rfcKms();

        assertThat(List.of(
                        rs,
                        good + "00",
                        good.substring(0, 20),
                        "00".repeat(129),
                        "00".repeat(64) + pvt,
                        "ff".repeat(64) + pvt,
                        rs + vector.get("KPAK"),
                        rs + "06" + pvt.substring(2),
                        rs + "07" + pvt.substring(2)))
                .noneMatch(bad -> eccsi.verifies(hex(vector.get("id")), hex(vector.get("message")), hex(bad)));
    }

    /** TS 33.180 F.2.1.2. */
    @Test
    void theUidOfTheWorkedExample() {
        KeyPeriods periods = new KeyPeriods("kms.example.org", 2_592_000, 0);

        assertThat(periods.at(Instant.parse("2014-01-26T10:07:14Z"))).isEqualTo(1388);
        assertThat(periods.uid("sip:user@example.org", 1388).toByteArray())
                .asBase64Encoded()
                .isEqualTo("OoH7FMOx0P5DycV3EE1VptgXiL/S8JdDxFV3RqWgNTs=");
    }

    @Test
    void streamwidesUids() throws IOException {
        assertThat(Vectors.rows("4"))
                .hasSize(6)
                .allSatisfy(row -> assertThat(new KeyPeriods(row[1], Long.parseLong(row[2]), Long.parseLong(row[3]))
                                .uid(row[0], Long.parseLong(row[4]))
                                .toHex())
                        .isEqualTo(row[5]));
    }

    @Test
    void theAirbusKeySetShowsThatItsKmsUsesHexIdentities() throws Exception {
        Map<String, String> vector = Vectors.blocks("8").get(1);
        KmsCertificate kms = new KmsCertificate(
                new KeyPeriods("0.0.0.0:8080", 2_592_000, 0),
                Sakke.under(hex(Vectors.block("2").get("Z"))).orElseThrow(),
                rfcKms(),
                Validity.ALWAYS,
                false,
                List.of());

        KeySet keys = new KeySet(
                kms,
                "alice@org.com",
                1490,
                Validity.ALWAYS,
                new KeySet.Secrets(hex(vector.get("RSK")), hex(vector.get("SSK")), hex(vector.get("PVT"))));

        assertThat(keys.form()).isEqualTo(IdentityForm.HEX);
        assertThat(kms.sakke()
                        .receiver(hex(vector.get("UID")), hex(vector.get("RSK")))
                        .isPresent())
                .isFalse();
        Instant then = kms.periods().start(1490);
        Dppk pck = Dppk.newPck(new SecureRandom());
        byte[] toSelf = new IMessageWriter(true, false, new SecureRandom())
                .write(pck, KeyParameters.NONE, keys, keys.user(), kms, then);
        assertThat(IMessage.parse(toSelf).verify(kms, then).open(keys).key()).isEqualTo(pck);
    }
}
