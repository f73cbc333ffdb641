package io.mcdata.core.internal.gmk;

import static io.mcdata.core.internal.SdsServiceFixture.BOB;
import static io.mcdata.core.internal.SdsServiceFixture.FIRE;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.codec.DataPayload;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Payload;
import io.mcdata.core.Dialect;
import io.mcdata.core.McDataId;
import io.mcdata.core.MessageStore;
import io.mcdata.core.Problem;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.core.internal.SdsService;
import io.mcdata.core.internal.SdsServiceFixture;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.carrier.ReceiveVerdict;
import io.mcdata.core.internal.config.SdsSettings;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.core.internal.secure.ClientSecurity;
import io.mcdata.security.KeyExchange;
import io.mcdata.security.KeyLookup;
import io.mcdata.security.KeySource;
import io.mcdata.security.MessageKey;
import io.mcdata.security.PayloadProtector;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.keys.KeyMaterial;
import io.mcdata.testing.SignOnData;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** The keys are those of xcap-diff-gktp.xml, with the values that expected.json gives for that file. */
class GroupKeyDeliveriesTest {
    private static final McDataId BEN = McDataId.of("sip:ben@example.org");
    private static final String GMS = "sip:gms@example.org";
    private static final Instant NOW = Instant.parse("2026-12-24T01:00:00Z");
    private static final Instant ROLL_OVER = Instant.parse("2036-12-21T00:00:00Z");
    private static final MessageKey FIRST = key("01c0ffe1", "618947e6bad8cadbaa8c7a446d379f41");
    private static final MessageKey SECOND = key("02c0ffe2", "b79bb81c7c1afd11b6f3a9623420ebcc");
    private static final MessageKey BY_HAND = key("00000007", "000102030405060708090a0b0c0d0e0f");
    private static final List<GroupKeyDeliveries.Payload> LISTED = Pattern.compile("activationtime=\"(.+?)\">(\\w+)")
            .matcher(SignOnData.text("documents/xcap-diff-gktp.xml"))
            .results()
            .map(gktp -> new GroupKeyDeliveries.Payload(gktp.group(2), Optional.of(Instant.parse(gktp.group(1)))))
            .toList();

    private final SdsServiceFixture rig = new SdsServiceFixture();
    private ClientSecurity security;
    private SdsService ben;

    private static MessageKey key(String id, String hex) {
        return MessageKey.of(id, HexFormat.of().parseHex(hex));
    }

    private static KeySource kmsKeys(String file) throws IOException {
        return KeySource.kmsFiles(List.of(SignOnData.path("kms/init.xml"), SignOnData.path("kms/" + file)));
    }

    private void startBen(KeySource... more) throws IOException {
        KeyMaterial keys = KeyMaterial.of(kmsKeys("keyprov.clear.xml"));
        for (KeySource each : more) {
            keys = keys.plus(KeyMaterial.of(each));
        }
        rig.now = NOW;
        Duration hour = Duration.ofHours(1);
        security = new ClientSecurity(
                new SecuritySettings(BEN, Dialect.standard(), keys, false, hour, hour),
                rig,
                role -> Runnable::run,
                rig.listeners::report);
        ben = new SdsService(
                new SdsSettings(
                        BEN, Dialect.standard(), MessageStore.inMemory(), hour, hour, 1000, Map.of(), hour, null),
                security,
                rig,
                rig,
                rig.listeners,
                Runnable::run);
        security.groupKeyWaits.expectKeys();
        security.groupKeys.afterInstalling(ben::keysChanged);
        security.outbound.protectGroups(FIRE::equals);
        ben.start();
        ben.setOnline(true, false);
    }

    private void list(McDataId group, List<GroupKeyDeliveries.Payload> payloads) {
        assertThat(security.groupKeys.accept(group, payloads)).isDone();
    }

    private SentMessage send() {
        return ben.send(ShortData.toGroup(FIRE).text("Gate 2").build());
    }

    private void assertLastSentUnder(MessageKey key) throws ProtectionException {
        McDataMessage data = rig.sent.get(rig.sent.size() - 1).data();
        assertThat(PayloadProtector.builder(BOB.toString())
                        .clock(Clock.fixed(rig.now, ZoneOffset.UTC))
                        .build()
                        .openForGroup(data, BEN.toString(), FIRE.toString(), KeyLookup.of(key))
                        .message())
                .isEqualTo(DataPayload.of(List.of(Payload.text("Gate 2"))));
    }

    private void receiveUnder(MessageKey key) throws ProtectionException {
        McDataMessage data = PayloadProtector.builder(BOB.toString())
                .clock(Clock.fixed(rig.now, ZoneOffset.UTC))
                .build()
                .protect(DataPayload.of(List.of(Payload.text("help"))), key);
        ben.receive(
                new Envelope(
                        BOB, null, FIRE, null, List.of(SdsServiceFixture.sds().build()), data),
                rig.wire::add);
    }

    @Test
    void sendsUnderTheLatestActiveKeyAndOpensWithAny() throws Exception {
        startBen(KeySource.groupKeyServer(GMS));
        list(FIRE, LISTED);

        send();
        assertLastSentUnder(FIRST);
        receiveUnder(FIRST);

        rig.now = ROLL_OVER;
        send();
        assertLastSentUnder(SECOND);
        receiveUnder(SECOND);
        receiveUnder(FIRST);

        assertThat(rig.shown).hasSize(3);
        assertThat(rig.problems).isEmpty();
    }

    @Test
    void opensAMessageFromAMemberWhoseClockRollsOverFirst() throws Exception {
        startBen(KeySource.groupKeyServer(GMS));
        list(FIRE, LISTED);

        rig.now = ROLL_OVER;
        rig.clockError = Duration.ofSeconds(-20);
        receiveUnder(SECOND);

        assertThat(rig.shown).hasSize(1);
    }

    @Test
    void refusesKeysThatAnotherIdentitySigned() throws Exception {
        startBen(KeySource.groupKeyServer("sip:other@example.org"));
        list(FIRE, LISTED);
        send();

        assertThat(rig.sent).isEmpty();
        assertThat(rig.problems)
                .hasSize(2)
                .allMatch(it -> it.detail().contains("not from the group management server"));
    }

    @Test
    void refusesKeysWhileNoSignerIsKnown() throws Exception {
        startBen();
        list(FIRE, LISTED);
        send();

        assertThat(rig.sent).isEmpty();
        assertThat(rig.problems).singleElement().matches(it -> it.detail().contains("URI is not known"));
    }

    @Test
    void refusesKeysThatDoNotNameTheGroupOfTheirList() throws Exception {
        String signer = "sip:mcdata@example.org";
        startBen(KeySource.groupKeyServer(GMS), KeySource.groupKeyServer(signer));
        byte[] forNoGroup = KeyExchange.builder(signer, kmsKeys("keyprov-server.clear.xml"))
                .clock(Clock.fixed(NOW, ZoneOffset.UTC))
                .build()
                .wrap(BY_HAND, BEN.toString());

        list(McDataId.of("sip:police@example.org"), LISTED.subList(0, 1));
        list(FIRE, List.of(new GroupKeyDeliveries.Payload(HexFormat.of().formatHex(forNoGroup), Optional.empty())));
        send();

        assertThat(rig.sent).isEmpty();
        assertThat(rig.problems).hasSize(2).allMatch(it -> it.detail().contains("do not name that group"));
    }

    @Test
    void aDamagedPayloadCostsNoOtherKey() throws Exception {
        startBen(KeySource.groupKeyServer(GMS));
        list(FIRE, List.of(new GroupKeyDeliveries.Payload("011azz", Optional.empty()), LISTED.get(0)));
        send();

        assertLastSentUnder(FIRST);
        assertThat(rig.problemKinds()).containsExactly(Problem.Kind.KEYS);
    }

    @Test
    void aKeyByHandServesWhileTheServerListsNone() throws Exception {
        startBen(
                KeySource.groupKeyServer(GMS),
                KeySource.preShared(
                        BY_HAND.id(), HexFormat.of().parseHex("000102030405060708090a0b0c0d0e0f"), FIRE.toString()));
        send();
        assertLastSentUnder(BY_HAND);

        list(FIRE, LISTED.subList(0, 1));
        send();
        assertLastSentUnder(FIRST);
        receiveUnder(BY_HAND);

        list(FIRE, List.of());
        send();
        assertLastSentUnder(BY_HAND);
        receiveUnder(FIRST);

        assertThat(rig.shown).hasSize(2);
    }

    @Test
    void aMessageThatComesJustBeforeItsKeyIsShown() throws Exception {
        startBen(KeySource.groupKeyServer(GMS));
        receiveUnder(FIRST);
        rig.advance(4_000);
        assertThat(rig.wire).isEmpty();

        list(FIRE, LISTED.subList(0, 1));

        assertThat(rig.wire).containsExactly(ReceiveVerdict.ACCEPTED);
        assertThat(rig.shown)
                .singleElement()
                .matches(message -> message.protection().isEndToEnd());
    }

    @Test
    void theWaitForAKeyIsBoundedInTimeAndInNumber() throws Exception {
        startBen(KeySource.groupKeyServer(GMS));
        for (int count = 0; count < 1_025; count++) {
            receiveUnder(FIRST);
        }
        assertThat(rig.wire).containsExactly(ReceiveVerdict.UNAVAILABLE);

        rig.wire.clear();
        rig.advance(5_000);

        assertThat(rig.wire).hasSize(1_024).containsOnly(ReceiveVerdict.UNOPENED);
    }

    @Test
    void aClosingClientAnswersTheMessagesThatWait() throws Exception {
        startBen(KeySource.groupKeyServer(GMS));
        receiveUnder(FIRST);

        ben.stopReceiving();

        assertThat(rig.wire).containsExactly(ReceiveVerdict.UNAVAILABLE);
    }

    @Test
    void aSendWaitsForTheKeyAndLeavesAsSoonAsItComes() throws Exception {
        startBen(KeySource.groupKeyServer(GMS));
        SentMessage sent = send();
        rig.advance(5_000);
        assertThat(rig.sent).isEmpty();
        assertThat(sent.result()).isNotDone();

        list(FIRE, LISTED.subList(0, 1));

        assertThat(rig.sent).hasSize(1);
        assertLastSentUnder(FIRST);
    }

    @Test
    void aQueuedClearMessageIsProtectedOnceItsGroupDemandsThat() throws Exception {
        startBen(KeySource.groupKeyServer(GMS));
        security.outbound.protectGroups(group -> false);
        ben.setOnline(false, false);
        send();

        security.outbound.protectGroups(FIRE::equals);
        list(FIRE, LISTED.subList(0, 1));
        ben.setOnline(true, false);

        assertThat(rig.sent).hasSize(1);
        assertLastSentUnder(FIRST);
    }
}
