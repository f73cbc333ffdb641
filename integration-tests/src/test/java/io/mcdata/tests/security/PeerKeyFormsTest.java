package io.mcdata.tests.security;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Dialect;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.core.ShortData;
import io.mcdata.security.KeySource;
import io.mcdata.security.internal.keys.KeyMaterial;
import io.mcdata.security.internal.kms.KeySet;
import io.mcdata.security.internal.mikey.IMessage;
import io.mcdata.security.internal.mikey.KeyParameters;
import io.mcdata.security.internal.payload.AuthenticatedPayload;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import io.mcdata.security.internal.payload.ProtectedPayload;
import io.mcdata.testing.Bytes;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.RawSip;
import io.mcdata.testkit.LabKms;
import io.mcdata.tests.fixtures.RelayedClientsFixture;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys in the forms that other servers take and give, and what a signature proves under them. */
class PeerKeyFormsTest extends RelayedClientsFixture {
    private static final KeySource GROUP_KEY = KeySource.preShared("00000001", new byte[16], FIRE);

    private End speaking(String dialect, String user, KeySource... keys) throws Exception {
        return end(user, builder -> builder.dialect(Dialect.named(dialect)).clientId("urn:uuid:1"), keys);
    }

    private static byte[] bytes(String part) {
        return part.getBytes(ISO_8859_1);
    }

    private KeySet keysOf(String user) throws Exception {
        return KeyMaterial.of(issued(user)).issued().keySets().get(0);
    }

    private String signedBy(String user, ProtectedPayload payload) throws Exception {
        return new String(AuthenticatedPayload.sign(payload, keysOf(user), new SecureRandom()), ISO_8859_1);
    }

    /** Follows the next-payload octets of RFC 3830, without the product's reader. */
    private static List<Integer> payloadTypes(byte[] message) {
        List<Integer> types = new ArrayList<>(List.of((int) message[2]));
        ByteBuffer octets = ByteBuffer.wrap(message);
        int at = 10;
        for (int type = message[2]; type != 4; type = types.get(types.size() - 1)) {
            types.add((int) message[at]);
            at += switch (type) {
                case 5 -> 10;
                case 11 -> 2 + message[at + 1];
                case 21 -> 4 + octets.getShort(at + 2);
                default -> 5 + octets.getShort(at + 3);
            };
        }
        assertThat(message.length - at).as("the SIGN payload").isEqualTo(2 + 129);
        return types;
    }

    @ParameterizedTest
    @ValueSource(strings = {"openmcx", "vectorcore"})
    void aPckHasNoExtensionAndOurOwnReceiverTakesIt(String dialect) throws Exception {
        Relay relay = speaking(dialect, ANN, issued(ANN)).send(secret(BOB));

        assertThat(payloadTypes(IMessage.parse(bytes(relay.mikey())).octets().toByteArray()))
                .containsExactly(5, 11, 14, 14, 14, 14, 26, 4);
        assertThat(end(BOB, issued(BOB)).show(relay).protection().provenSender())
                .contains(McDataId.of(ANN));
        assertThat(payloadTypes(bytes(end(ANN, issued(ANN)).send(secret(BOB)).mikey())))
                .endsWith(26, 21, 4);
    }

    @Test
    void withOpenMcxNoIMessageIsOlderThanTwoMinutes() throws Exception {
        End ann = speaking("openmcx", ANN, issued(ANN));
        Set<String> distinct = new HashSet<>();

        for (int i = 0; i < 9; i++) {
            String mikey = ann.send(secret(BOB)).mikey();
            distinct.add(mikey);
            assertThat(mikey).matches("[A-Za-z0-9+/]+=*");
            assertThat(IMessage.parse(bytes(mikey)).time(START))
                    .isBetween(clock.now().minusSeconds(120), clock.now());
            clock.advance(Duration.ofSeconds(50));
        }

        assertThat(distinct).hasSize(3);
    }

    @Test
    void aPeerMayAnswerUnderABarePckAfterWeHaveMovedOn() throws Exception {
        End ann = speaking("openmcx", ANN, issued(ANN));
        Dppk pck = IMessage.parse(bytes(ann.send(secret(BOB)).mikey()))
                .verify(keysOf(BOB).kms(), START)
                .open(keysOf(BOB))
                .key();
        clock.advance(Duration.ofMinutes(59));
        ann.send(secret(BOB));

        Relay answer = end(BOB, KeySource.preShared(pck.id().hex(), pck.exposeSecret()))
                .send(secret(ANN));

        assertThat(ann.show(answer).protection().provenSender()).contains(McDataId.of(BOB));
    }

    @Test
    void anotherUserCannotClaimAMessageBySigningItsBarePck() throws Exception {
        Relay anns = speaking("standard,bare-pck", ANN, issued(ANN)).send(secret(BOB));
        String unsigned = anns.mikey().substring(0, anns.mikey().length() - 129).replace(ANN, EVE);
        String eves = unsigned + new String(keysOf(EVE).sign(bytes(unsigned), new SecureRandom()), ISO_8859_1);
        End bob = end(BOB, issued(BOB));

        bob.refuses(anns.as(EVE, null).withMikey(eves), "protected by someone other than its signer");

        assertThat(bob.show(anns).protection().provenSender()).contains(McDataId.of(ANN));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anotherUsersSignatureOnAnnsCiphertextIsRefusedAndAnnsOwnCopyIsShown(boolean annSigns) throws Exception {
        Relay anns = speaking(annSigns ? "standard,signed-payloads" : "standard", ANN, GROUP_KEY, issued(ANN))
                .send(secret(FIRE));
        byte[] payload = bytes(anns.payload());
        String eves = signedBy(
                EVE,
                ProtectedPayload.parse(
                        annSigns ? AuthenticatedPayload.parse(payload).original() : payload));
        End bob = end(BOB, GROUP_KEY, issued(BOB));

        bob.refuses(anns.as(EVE, FIRE).withPayload(eves), "protected by someone other than its signer");

        Message message = bob.show(anns);
        assertThat(message.from()).contains(McDataId.of(ANN));
        assertThat(message.protection().provenSender().isPresent()).isEqualTo(annSigns);
    }

    @Test
    void aSignatureOnCiphertextThatNamesNoAuthorProvesNoSender() throws Exception {
        ProtectedPayload foreign = ProtectedPayload.seal(
                0x43,
                START,
                new Dppk(new KeyId(1), new byte[16]),
                Bytes.hex("03 01 78 0003 01 4869"),
                ProtectedPayload.Framing.USUAL,
                new SecureRandom());
        Relay relay = end(ANN, GROUP_KEY).send(secret(FIRE)).withPayload(signedBy(ANN, foreign));

        Message message = end(BOB, GROUP_KEY, issued(BOB)).show(relay);

        assertThat(message.text()).isEqualTo("Hi");
        assertThat(message.protection().provenSender()).isEmpty();
    }

    @Test
    void theAuthenticatedTimeShowsAMessageThatTheServerHeldBack() throws Exception {
        Relay relay = end(ANN, GROUP_KEY).send(secret(FIRE));
        clock.advance(Duration.ofHours(23));
        String redated = RawSip.octets("01 %010x".formatted(clock.now().getEpochSecond()))
                + relay.signalling().substring(6);

        Message message = end(BOB, GROUP_KEY).show(new Relay(ANN, FIRE, null, redated, relay.payload()));

        assertThat(message.sentAt()).isEqualTo(clock.now());
        assertThat(message.protection().protectedAt()).contains(START);
    }

    @Test
    void clearSignallingLeavesRequireSecureToThePayloads() throws Exception {
        KeySource csk = KeySource.preShared("20000001", new byte[16]);
        End bob = end(
                BOB,
                builder -> builder.dialect(Dialect.named("standard,clear-signalling"))
                        .requireSecure(true),
                GROUP_KEY,
                csk);
        End ann = end(ANN, GROUP_KEY);

        assertThat(bob.show(ann.send(secret(FIRE))).protection().isSignallingProtected())
                .isFalse();
        assertThat(bob.show(end(ANN, GROUP_KEY, csk).send(secret(FIRE)))
                        .protection()
                        .isSignallingProtected())
                .isTrue();
        assertThat(bob.receive(ann.send(ShortData.toGroup(FIRE).text("Clear")))).isEqualTo(403);
        Relay own = bob.send(ShortData.toGroup(FIRE).text("Forgot to ask"));
        assertThat(own.signalling()).startsWith(RawSip.octets("01"));
        assertThat(own.payload()).startsWith(RawSip.octets("43"));
    }

    /** The expected values are those in the sample's expected.json. */
    @Test
    void theGktpDocumentGivesTheActiveKeyNowAndTheNextKeyLater() throws Exception {
        Path samples = Prerequisites.sharedData("sign-on");
        clock.step(Duration.between(START, Instant.parse("2026-12-24T00:00:01Z")));
        End ben = end(
                "sip:ben@example.org",
                KeySource.kmsFiles(List.of(samples.resolve("kms/init.xml"), samples.resolve("kms/keyprov.clear.xml"))),
                KeySource.groupKeyServer("sip:gms@example.org"),
                KeySource.groupKeyFile(samples.resolve("documents/xcap-diff-gktp.xml")));
        End ann = end(
                ANN,
                KeySource.preShared("01c0ffe1", Bytes.hex("618947e6bad8cadbaa8c7a446d379f41")),
                KeySource.preShared("02c0ffe2", Bytes.hex("b79bb81c7c1afd11b6f3a9623420ebcc")));

        assertThat(ann.show(ben.send(secret(FIRE))).protection().keyId()).contains("01c0ffe1");
        clock.step(Duration.ofDays(3_660));
        assertThat(ann.show(ben.send(secret(FIRE))).protection().keyId()).contains("02c0ffe2");
        assertThat(ben.inbox().problems).isEmpty();
    }

    @Test
    void aDocumentNeedsOneUsableKeyAndItsActivationTimesCount() throws Exception {
        KeyParameters forFire = new KeyParameters(false, 0, 0, List.of(FIRE));
        String gms = LabKms.GROUP_KEY_SERVER;
        String document = "<GKTPs><GMK-GKTPs>"
                + gktp("", iMessage(gms, EVE, new Dppk(new KeyId(3), new byte[16]), forFire))
                + gktp("", iMessage(gms, BOB, new Dppk(new KeyId(1), new byte[16]), forFire))
                + gktp("2026-01-16T00:00:00Z", iMessage(gms, BOB, new Dppk(new KeyId(2), new byte[16]), forFire))
                + "</GMK-GKTPs></GKTPs>";
        End bob = end(BOB, issued(BOB), KeySource.groupKeyFile(Files.writeString(folder.resolve("gmks"), document)));

        Problem problem = bob.inbox().problem();
        assertThat(problem.kind()).isEqualTo(Problem.Kind.KEYS);
        assertThat(problem.detail()).contains("gmks: it is for another user");
        for (int id = 1; id <= 2; id++) {
            assertThat(ProtectedPayload.parse(bytes(bob.send(secret(FIRE)).payload()))
                            .keyId())
                    .isEqualTo(new KeyId(id));
            clock.step(Duration.ofDays(1));
        }
    }

    private static String gktp(String activation, String message) {
        return "<GKTP activationtime='" + activation + "'>" + HexFormat.of().formatHex(bytes(message)) + "</GKTP>";
    }
}
