package io.mcdata.security.internal.mikey;

import static io.mcdata.testing.Bytes.hex;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.security.internal.bytes.ByteWriter;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.kms.KeySet;
import io.mcdata.security.internal.kms.KmsCertificate;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.security.internal.kms.KmsResponses;
import io.mcdata.security.internal.kms.KmsXml;
import io.mcdata.security.internal.kms.Validity;
import io.mcdata.security.internal.payload.AuthenticatedPayload;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import io.mcdata.security.internal.payload.ProtectedPayload;
import io.mcdata.testing.RawSip;
import io.mcdata.testing.Vectors;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class IMessageTest {
    private static final Instant NOW = Vectors.THEN;
    private static final Map<String, KmsKeys> VENDORS = new HashMap<>();

    private static KmsKeys keys(String section) throws Exception {
        if (!VENDORS.containsKey(section)) {
            KmsXml xml = KmsXml.parse(Vectors.kmsXml(section).getBytes(UTF_8));
            KmsKeys certificates = KmsResponses.certificates(xml);
            VENDORS.put(section, certificates.plus(KmsResponses.keySets(xml, certificates)));
        }
        return VENDORS.get(section);
    }

    private static KeySet user(String name) throws Exception {
        return keys("7.1").keySets().stream()
                .filter(set -> set.user().startsWith("sip:" + name))
                .findFirst()
                .orElseThrow();
    }

    private static IMessage.Delivered open(byte[] bytes, KmsKeys keys, Instant now) throws SecurityFault {
        IMessage message = IMessage.parse(bytes);
        return message.verify(keys.certificates().get(0), now)
                .open(message.recipientAmong(keys, now).orElseThrow(() -> new SecurityFault("not ours")));
    }

    private static byte[] ours(boolean hidden, boolean shortSignature, Dppk key, KeyParameters parameters)
            throws Exception {
        return new IMessageWriter(hidden, shortSignature, new SecureRandom())
                .write(
                        key,
                        parameters,
                        user("alice"),
                        user("bob").user(),
                        user("bob").kms(),
                        NOW);
    }

    @ParameterizedTest
    @CsvSource({"7.1, 4", "7.2, 2"})
    void theVendorsMessagesVerifyAndGiveTheirKeys(String section, int count) throws Exception {
        KmsKeys keys = keys(section);
        KmsCertificate kms = keys.certificates().get(0);
        List<Map<String, String>> blocks = Vectors.blocks(section);

        assertThat(keys.keySets())
                .extracting(set -> set.uid().toHex())
                .isEqualTo(blocks.stream()
                        .map(block -> block.get("UID"))
                        .filter(Objects::nonNull)
                        .toList());
        assertThat(blocks)
                .filteredOn(block -> block.containsKey("from"))
                .hasSize(count)
                .allSatisfy(vector -> {
                    byte[] base64 = vector.get("message_base64").getBytes(UTF_8);
                    IMessage message = IMessage.parse(base64);
                    KeySet recipient = message.recipientAmong(keys, NOW).orElseThrow();
                    assertThat(message.csbId().hex()).isEqualTo(vector.get("CSB_ID"));
                    assertThat(recipient.user()).isEqualTo(vector.get("to"));
                    assertThat(message.isFrom(vector.get("from"), kms, NOW)).isTrue();
                    assertThat(message.isFrom(vector.get("to"), kms, NOW)).isFalse();
                    assertThat(open(base64, keys, NOW).key())
                            .isEqualTo(new Dppk(
                                    new KeyId(HexFormat.fromHexDigits(
                                            vector.getOrDefault("GMK_ID", vector.get("CSB_ID")))),
                                    hex(vector.get("key"))));
                    assertThat(message.octets().toByteArray())
                            .containsSequence(kms.sakke()
                                    .encapsulate(
                                            hex(vector.get("key")),
                                            recipient.uid().toByteArray()));
                });
    }

    @Test
    void keyParametersAreReadAndWrittenAsTheVendorsHaveThem() throws Exception {
        List<Map<String, String>> payloads = Vectors.blocks("7.3");
        KeyParameters alea = new KeyParameters(true, 0x68d7eafaL, 0xffffffffL, List.of("sip:g4.chat@veronica-cluster"));
        List<KeyParameters> expected = List.of(KeyParameters.NONE, KeyParameters.NONE, KeyParameters.NONE, alea);

        for (int i = 0; i < expected.size(); i++) {
            byte[] plaintext = hex(payloads.get(i).get("plaintext"));
            KeyId id = ProtectedPayload.parse(hex(payloads.get(i).get("protected")))
                    .keyId();
            assertThat(KeyParameters.parse(plaintext, id)).isEqualTo(expected.get(i));
            assertThat(KeyParameters.parse(
                            new ByteWriter().octets(0x79).counted(plaintext, 2).toByteArray(), id))
                    .isEqualTo(expected.get(i));
            assertThat(expected.get(i).encode(id)).isEqualTo(plaintext);
        }
    }

    @Test
    void oursHasTheSameHeadAndSakkePayloadAsStreamwides() throws Exception {
        Map<String, String> vector = Vectors.blocks("7.1").stream()
                .filter(block -> "16992638".equals(block.get("CSB_ID")))
                .findFirst()
                .orElseThrow();
        byte[] theirs = Base64.getDecoder().decode(vector.get("message_base64"));

        byte[] written = new IMessageWriter(true, false, new SecureRandom() {
                    @Override
                    public void nextBytes(byte[] bytes) {
                        System.arraycopy(hex(vector.get("RAND")), 0, bytes, 0, 16);
                    }
                })
                .write(
                        new Dppk(new KeyId(0x16992638), hex(vector.get("key"))),
                        KeyParameters.NONE,
                        user("alice"),
                        vector.get("to"),
                        user("bob").kms(),
                        IMessage.parse(theirs).time(NOW));

        // They add a security policy, which shows in the next-payload octet at 141.
        assertThat(written)
                .startsWith(Arrays.copyOf(theirs, 141))
                .containsSequence(Arrays.copyOfRange(theirs, 202, 485));
    }

    @ParameterizedTest
    @CsvSource({"false, false, 1abcdef0", "true, true, 1abcdef0", "true, false, 0abcdef0"})
    void whatWeWriteOpensForItsRecipientAlone(boolean hidden, boolean shortSignature, String id) throws Exception {
        Dppk key = new Dppk(new KeyId(HexFormat.fromHexDigits(id)), hex("80" + "00".repeat(15)));
        KeyParameters parameters =
                new KeyParameters(false, 5, 6, id.startsWith("0") ? List.of("sip:a@b", "sip:c@d") : List.of());

        byte[] bytes = ours(hidden, shortSignature, key, parameters);

        assertThat(open(bytes, keys("7.1"), NOW)).isEqualTo(new IMessage.Delivered(key, parameters));
        assertThat(new String(bytes, ISO_8859_1).contains("sip:bob")).isNotEqualTo(hidden);
        assertThatThrownBy(() ->
                        IMessage.parse(bytes).verify(user("bob").kms(), NOW).open(user("alice")))
                .hasMessageContaining("does not decapsulate");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void changingAnyOctetIsRefusedBeforeAnythingIsDecapsulated(boolean hidden) throws Exception {
        byte[] good = ours(hidden, hidden, Dppk.newPck(new SecureRandom()), KeyParameters.NONE);
        KmsCertificate kms = user("bob").kms();

        for (int at = 0; at < good.length; at++) {
            byte[] bad = good.clone();
            bad[at] ^= (byte) (1 << at % 8);
            assertThatThrownBy(() -> IMessage.parse(bad).verify(kms, NOW), "octet %d", at)
                    .isInstanceOf(SecurityFault.class);
            byte[] cut = Arrays.copyOf(good, at);
            assertThatThrownBy(() -> IMessage.parse(cut)).isInstanceOf(SecurityFault.class);
        }
    }

    @Test
    void aWellSignedPointOffTheCurveIsRefused() throws Exception {
        byte[] good = ours(false, false, Dppk.newPck(new SecureRandom()), KeyParameters.NONE);
        byte[] body = Arrays.copyOf(good, good.length - 129);
        body[
                IMessage.parse(good).fields().stream()
                                .filter(field -> field.name().equals("SAKKE"))
                                .findFirst()
                                .orElseThrow()
                                .offset()
                        + 100] ^= 1;

        byte[] signed = new ByteWriter()
                .bytes(body)
                .bytes(user("alice").sign(body, new SecureRandom()))
                .toByteArray();

        assertThatThrownBy(() -> open(signed, keys("7.1"), NOW)).hasMessageContaining("does not decapsulate");
    }

    @Test
    void theTimestampSurvives2036() throws Exception {
        Instant after = Instant.parse("2036-02-07T06:28:20Z");
        byte[] bytes = new IMessageWriter(true, false, new SecureRandom())
                .write(
                        Dppk.newPck(new SecureRandom()),
                        KeyParameters.NONE,
                        user("alice"),
                        "sip:x",
                        user("bob").kms(),
                        after);

        assertThat(Arrays.copyOfRange(bytes, 12, 16)).isEqualTo(hex("00000004"));
        assertThat(IMessage.parse(bytes).time(after.minusSeconds(60))).isEqualTo(after);
    }

    @Test
    void anAuthenticatedPayloadCoversEveryOctet() throws Exception {
        ProtectedPayload inner = ProtectedPayload.seal(
                0x43,
                NOW,
                Dppk.newPck(new SecureRandom()),
                hex("03 01 78 0002 01 41"),
                ProtectedPayload.Framing.USUAL,
                new SecureRandom());
        KmsCertificate kms = user("alice").kms();
        byte[] good = AuthenticatedPayload.sign(inner, user("alice"), new SecureRandom());

        AuthenticatedPayload.parse(good).verify(kms);
        assertThat(good)
                .startsWith(hex("c3 71 003a 43"))
                .containsSequence(hex("01 72 003c 73 20" + user("alice").uid().toHex() + "74 18"));
        for (int at = 0; at < good.length; at++) {
            byte[] bad = good.clone();
            bad[at] ^= (byte) (1 << at % 8);
            assertThatThrownBy(() -> AuthenticatedPayload.parse(bad).verify(kms))
                    .isInstanceOf(SecurityFault.class);
        }
    }

    @Property(seed = "6509")
    void junkGivesOurOneError(@ForAll Random random) {
        int[] types = {4, 5, 6, 10, 11, 14, 21, 26, 0, 1, 2};
        ByteWriter bytes = new ByteWriter().octets(1, 26);
        random.ints(random.nextInt(120), 0, types.length).forEach(index -> bytes.octets(types[index]));

        assertThatThrownBy(() -> IMessage.parse(bytes.toByteArray())).isInstanceOf(SecurityFault.class);
    }

    @Test
    void nobodyCanSignAnotherUsersKeyAsTheirOwn() throws Exception {
        Dppk key = Dppk.newPck(new SecureRandom());
        String good = new String(ours(true, false, key, KeyParameters.NONE), ISO_8859_1);
        String claimed = good.substring(0, good.length() - 131)
                .replace(
                        RawSip.octets(user("alice").uid().toHex()),
                        RawSip.octets(user("iwf").uid().toHex()));
        int sakke = claimed.indexOf(RawSip.octets("15 01 02 0111"));
        String withoutParameters =
                claimed.substring(0, sakke) + (char) Mikey.SIGN + claimed.substring(sakke + 1, sakke + 278);

        for (String forged : List.of(claimed, withoutParameters)) {
            byte[] body = (forged + RawSip.octets("2081")).getBytes(ISO_8859_1);
            byte[] signed = new ByteWriter()
                    .bytes(body)
                    .bytes(user("iwf").sign(body, new SecureRandom()))
                    .toByteArray();
            assertThatThrownBy(() -> open(signed, keys("7.1"), NOW)).hasMessageContaining("other than the maker");
        }
    }

    @Test
    void aRevocationRemovesWhatWasHeld() throws Exception {
        String xml = Vectors.kmsXml("7.1");
        KmsKeys held = keys("7.1");
        KmsXml certificate = KmsXml.parse(xml.replace("<UserIdFormat>", "<Revoked>true</Revoked><UserIdFormat>")
                .getBytes(UTF_8));
        KmsXml keySets = KmsXml.parse(xml.replace("<UserDecryptKey>", "<Revoked>true</Revoked><UserDecryptKey>")
                .getBytes(UTF_8));

        assertThat(held.plus(KmsResponses.certificates(certificate)))
                .extracting(KmsKeys::certificates, KmsKeys::keySets)
                .containsOnly(List.of());
        assertThat(held.plus(KmsResponses.keySets(keySets, held)).keySets()).isEmpty();
    }

    @Test
    void anotherKmsServesTheDomainsThatItListsButNeverOurOwn() throws Exception {
        KmsCertificate other = keys("7.2").certificates().get(0);
        KmsCertificate greedy = new KmsCertificate(
                other.periods(),
                other.sakke(),
                other.eccsi(),
                Validity.ALWAYS,
                true,
                List.of("streamwide.com", "far.example.org"));
        KmsKeys all = keys("7.1").plus(new KmsKeys(List.of(greedy), List.of()));

        assertThat(all.responsibleFor("sip:cat@Far.example.org;x=y", user("bob")))
                .isEqualTo(greedy);
        assertThat(all.responsibleFor("sip:alice@streamwide.com", user("bob")))
                .isEqualTo(user("bob").kms());
    }
}
