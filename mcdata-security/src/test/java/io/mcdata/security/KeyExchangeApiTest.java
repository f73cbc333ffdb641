package io.mcdata.security;

import static io.mcdata.security.PayloadProtectorTest.CLEAR;
import static io.mcdata.security.PayloadProtectorTest.reasonOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.security.MessageKey.Purpose;
import io.mcdata.security.ProtectionException.Reason;
import io.mcdata.security.internal.mikey.IMessage;
import io.mcdata.testing.Vectors;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The public API on the keys and I_MESSAGEs that Streamwide has published. */
class KeyExchangeApiTest {
    private static final String FIRE = "sip:fire@example.org";

    private KeySource keys;
    private List<Map<String, String>> vectors;
    private String alice;
    private String bob;
    private Instant now;

    @BeforeEach
    void readKeys(@TempDir Path folder) throws Exception {
        keys = KeySource.kmsFiles(List.of(Files.writeString(folder.resolve("kms.xml"), Vectors.kmsXml("7.1"))));
        vectors = Vectors.blocks("7.1").stream()
                .filter(block -> block.containsKey("from"))
                .toList();
        Map<String, String> pck = vectors.stream()
                .filter(block -> block.get("CSB_ID").equals("16992638"))
                .findFirst()
                .orElseThrow();
        alice = pck.get("from");
        bob = pck.get("to");
        now = IMessage.parse(pck.get("message_base64").getBytes(UTF_8)).time(Vectors.THEN);
    }

    private KeyExchange.Builder exchange(String user, Instant time) {
        return KeyExchange.builder(user, keys).clock(Clock.fixed(time, ZoneOffset.UTC));
    }

    private KeyExchange exchange(String user) {
        return exchange(user, now).build();
    }

    private PayloadProtector.Builder protector(String user) {
        return PayloadProtector.builder(user).clock(Clock.fixed(now, ZoneOffset.UTC));
    }

    @Test
    void theVendorsKeysUnwrapOnlyForTheirRealSenders() throws Exception {
        assertThat(vectors).hasSizeGreaterThan(2).allSatisfy(vector -> {
            byte[] message = vector.get("message_base64").getBytes(UTF_8);
            KeyExchange recipient = exchange(vector.get("to"), Vectors.THEN).build();
            boolean group = vector.containsKey("GMK_ID");

            assertThat(
                            group
                                    ? recipient.unwrapGroupKey(message, List.of(FIRE, vector.get("from")))
                                    : recipient.unwrap(message, vector.get("from")))
                    .isEqualTo(MessageKey.of(
                            vector.getOrDefault("GMK_ID", vector.get("CSB_ID")),
                            HexFormat.of().parseHex(vector.get("key"))));
            assertThat(reasonOf(() -> recipient.unwrap(message, group ? vector.get("from") : FIRE)))
                    .isEqualTo(Reason.NOT_AUTHENTIC);
            assertThat(reasonOf(() -> recipient.unwrapGroupKey(message, List.of())))
                    .isEqualTo(group ? Reason.NOT_AUTHENTIC : Reason.MALFORMED);
        });
    }

    @Test
    void anExchangedKeyProvesItsPeerInBothDirectionsAndNobodyElse() throws Exception {
        MessageKey made = exchange(alice).newPck(bob);
        MessageKey received = exchange(bob).unwrap(exchange(alice).wrap(made, bob), alice);
        PayloadProtector alices = protector(alice.replace("sip:", "SIP:")).build();
        PayloadProtector bobs = protector(bob).build();
        McDataMessage question = alices.protect(CLEAR, made);

        assertThat(received.validUntil()).isEqualTo(now.plusSeconds(3_600));
        assertThat(bobs.open(question, alice, KeyLookup.of(received)).provenSender())
                .contains(alice);
        assertThat(alices.open(bobs.protect(CLEAR, received), bob, KeyLookup.of(made))
                        .provenSender())
                .contains(bob);
        assertThat(reasonOf(() -> bobs.open(question, FIRE, (id, party) -> Optional.of(received))))
                .isEqualTo(Reason.NO_KEY);
        assertThat(reasonOf(() -> alices.open(question, bob, KeyLookup.of(made))))
                .isEqualTo(Reason.NOT_AUTHENTIC);
        assertThatIllegalArgumentException().isThrownBy(() -> exchange(alice).wrap(made, FIRE));
    }

    @Test
    void aChangedMisaddressedOrPostdatedIMessageGivesNoKey() throws Exception {
        byte[] message = exchange(alice).wrap(exchange(alice).newPck(bob).withValidity(now, Instant.MAX), bob);
        byte[] changed = message.clone();
        changed[25] ^= 1;
        KeyExchange slow = exchange(bob, now.minusSeconds(3_601)).build();

        assertThat(reasonOf(() -> exchange(bob).unwrap(changed, alice))).isEqualTo(Reason.NOT_AUTHENTIC);
        assertThat(reasonOf(() -> exchange(alice).unwrap(message, alice))).isEqualTo(Reason.NO_KEY);
        assertThat(reasonOf(() -> slow.unwrap(message, alice))).isEqualTo(Reason.EXPIRED);
        assertThat(reasonOf(() -> exchange(bob).unwrap(new byte[3], alice))).isEqualTo(Reason.MALFORMED);
        assertThat(reasonOf(() -> exchange(FIRE).wrap(exchange(alice).newPck(bob), bob)))
                .isEqualTo(Reason.NO_KEY);
        assertThat(exchange(bob).unwrap(message, alice).validUntil()).isEqualTo(now.plus(Duration.ofDays(7)));
    }

    @Test
    void aGroupKeyKeepsItsGroupsAndASignatureProvesTheMember() throws Exception {
        MessageKey made = MessageKey.random(Purpose.GMK).withGroups(List.of(FIRE));
        MessageKey received = exchange(bob).unwrapGroupKey(exchange(alice).wrap(made, bob), List.of(alice));
        McDataMessage signed =
                protector(alice).kmsKeys(keys).signed(true).build().protect(CLEAR, made);
        PayloadProtector checking = protector(bob).kmsKeys(keys).build();
        KeyLookup lookup = KeyLookup.of(received);

        assertThat(received.groups()).containsExactly(FIRE);
        assertThat(checking.openForGroup(signed, alice, FIRE, lookup).provenSender())
                .contains(alice);
        assertThat(protector(bob)
                        .build()
                        .openForGroup(signed, alice, FIRE, lookup)
                        .provenSender())
                .isEmpty();
        assertThat(reasonOf(() -> checking.openForGroup(signed, bob, FIRE, lookup)))
                .isEqualTo(Reason.NOT_AUTHENTIC);
    }

    @Test
    void whatCouldNeverWorkIsRefusedAtOnce() {
        KeySource kms = KeySource.kms(URI.create("https://kms.example.org"), () -> "token");
        KeyExchange bare = exchange(alice, now).barePcks(true).build();

        assertThatIllegalArgumentException()
                .isThrownBy(() -> KeyExchange.of(alice, kms))
                .withMessageContaining("kmsFiles");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> bare.wrap(exchange(alice).newPck(bob), bob));
    }

    @Test
    void noPckCanBeSentToTwoPeers() {
        MessageKey unbound = MessageKey.of("10000001", new byte[16]);

        assertThatIllegalArgumentException()
                .isThrownBy(() -> exchange(alice).wrap(unbound, bob))
                .withMessageContaining("newPck");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> MessageKey.random(Purpose.PCK))
                .withMessageContaining("newPck");
    }

    @Test
    void signallingThatIsHandedBackProvesNoSender() throws Exception {
        MessageKey csk = exchange(bob).unwrap(exchange(alice).wrap(MessageKey.random(Purpose.CSK), bob), alice);
        McDataMessage clear = SdsSignallingPayload.builder(now, UUID.randomUUID(), UUID.randomUUID())
                .build();
        PayloadProtector server = protector(bob).build();

        OpenedMessage opened = server.open(server.protect(clear, csk), alice, KeyLookup.of(csk));

        assertThat(opened.message()).isEqualTo(clear);
        assertThat(opened.provenSender()).isEmpty();
    }
}
