package io.mcdata.tests.groups;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.awaitility.Awaitility.await;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.core.StoredMessage;
import io.mcdata.offnet.OffNetworkClient;
import io.mcdata.security.KeySource;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.store.SqliteStore;
import io.mcdata.testing.Ports;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.Kamailio;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AdHocGroupsTest extends GroupsFixture {
    private static final String LARGE = "0123456789".repeat(2_000);

    @TempDir
    private Path folder;

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aListOfUsersBecomesOneConversation(boolean large) throws Exception {
        lab = closedLater(Lab.start());
        converse(lab::client, large);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theConversationPassesThroughKamailio(boolean large) throws Exception {
        int labPort = Ports.free();
        Kamailio core = closedLater(new Kamailio(folder, labPort, List.of()));
        lab = closedLater(Lab.builder()
                .address(new InetSocketAddress("127.0.0.1", labPort))
                .behind(new InetSocketAddress("127.0.0.1", core.serverPort))
                .start());
        converse(user -> lab.client(user).password(Kamailio.PASSWORD).server("127.0.0.1", core.port), large);
    }

    private void converse(Function<String, McDataClientBuilder> clients, boolean large) throws Exception {
        String text = large ? LARGE : "Meet at gate 2";
        List<String> trace = new CopyOnWriteArrayList<>();
        RecordedEvents ann = online(
                clients.apply(ANN).trace(packet -> trace.add(packet.bytes().toUtf8())));
        RecordedEvents ben = online(clients.apply(BEN));
        RecordedEvents cat = online(clients.apply(CAT));
        RecordedEvents dan = online(clients.apply(DAN));

        // Without a notification, only the 2xx can name the group.
        SentMessage sent =
                ann.client.send(ShortData.toUsers(BEN, CAT).text(text).build());
        McDataId group =
                ((SendResult.Accepted) sent.result().get()).adHocGroup().orElseThrow();

        assertThat(sent.message().group()).contains(group);
        Message atBen = ben.message();
        assertInGroup(atBen, group, ANN, text);
        assertInGroup(cat.message(), group, ANN, text);
        await().untilAsserted(() -> assertThat(trace)
                .anyMatch(packet -> packet.startsWith(large ? "INVITE" : "MESSAGE")
                        && packet.contains(large ? ">adhoc-group-sds-session<" : ">ad-hoc-group-sds<")));

        ben.client.send(atBen.reply().text(text).build());
        assertInGroup(ann.message(), group, BEN, text);
        assertInGroup(cat.message(), group, BEN, text);

        SentMessage followUp = ann.client.send(sent.message()
                .reply()
                .text("Now")
                .request(DispositionRequest.DELIVERY)
                .build());
        assertInGroup(ben.message(), group, ANN, "Now");
        await().untilAsserted(
                        () -> assertThat(followUp.recipients()).containsOnlyKeys(ben.client.id(), cat.client.id()));
        assertThat(dan.messages).isEmpty();
        assertRefused(dan.client.send(ShortData.toAdHocGroup(group).text(text).build()), 241);
        assertThat(ann.client.history(HistoryQuery.builder().group(group).build()))
                .extracting(stored -> stored.message().conversationId())
                .hasSize(3)
                .containsOnly(sent.message().conversationId());
    }

    private static void assertInGroup(Message message, McDataId group, String sender, String text) {
        assertThat(message.isAdHoc()).isTrue();
        assertThat(message.group()).contains(group);
        assertThat(message.from()).contains(McDataId.of(sender));
        assertThat(message.text()).isEqualTo(text);
    }

    @Test
    void aQueuedMessageAndTheRepliesToStoredOnesSurviveRestarts() throws Exception {
        lab = closedLater(Lab.start());
        MessageStore annsStore = closedLater(SqliteStore.open(folder.resolve("ann.db")));
        MessageStore bensStore = closedLater(SqliteStore.open(folder.resolve("ben.db")));
        RecordedEvents ben = online(lab.client(BEN).store(bensStore));
        RecordedEvents cat = online(CAT);
        RecordedEvents ann = built(lab.client(ANN).store(annsStore));
        SentMessage queued =
                ann.client.send(ShortData.toUsers(BEN, CAT).text("First").build());
        ann.client.close();
        assertThat(queued.result().get()).isEqualTo(SendResult.queued());

        ann = online(lab.client(ANN).store(annsStore));
        McDataId group = cat.message().group().orElseThrow();
        ben.message();
        await().until(() -> first(annsStore).state() == StoredMessage.State.ACCEPTED);
        ann.client.close();
        ben.client.close();

        Message stored = first(annsStore).message();
        assertThat(stored.participants()).containsExactly(McDataId.of(BEN), McDataId.of(CAT));
        assertThat(stored.to()).isEmpty();
        online(lab.client(ANN).store(annsStore))
                .client
                .send(stored.reply().text("Second").build());
        assertInGroup(cat.message(), group, ANN, "Second");
        online(lab.client(BEN).store(bensStore))
                .client
                .send(first(bensStore).message().reply().text("Third").build());
        assertInGroup(cat.message(), group, BEN, "Third");
    }

    private static StoredMessage first(MessageStore store) throws Exception {
        return store.history(HistoryQuery.builder().build()).get(0);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theLabRefusesTooManyUsersAndAnUnknownGroup(boolean large) throws Exception {
        lab = closedLater(Lab.start());
        RecordedEvents ann = online(ANN);
        String text = large ? LARGE : "Hello";

        assertRefused(ann.client.send(ShortData.toUsers(users(65)).text(text).build()), 242);
        assertRefused(
                ann.client.send(ShortData.toAdHocGroup(Lab.EVERYONE).text(text).build()), 247);
    }

    private static List<McDataId> users(int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> McDataId.of("sip:unit-" + i + "@example.org"))
                .toList();
    }

    @Test
    void theListIsBoundedAndTakesNoFile() {
        assertThat(ShortData.toUsers(BEN, " sip:ben@EXAMPLE.org", CAT)
                        .text("x")
                        .build()
                        .participants())
                .containsExactly(McDataId.of(BEN), McDataId.of(CAT));
        assertThat(ShortData.toUsers(users(256)).text("x").build().participants())
                .hasSize(256);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ShortData.toUsers(users(257)))
                .withMessageContaining("257");
        assertThatIllegalArgumentException().isThrownBy(() -> ShortData.toUsers(users(0)));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ShortData.toUsers(BEN).file(folder))
                .withMessageContaining("ad hoc");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void protectionIsRefusedAtOnceEvenOfflineAndWithAKeyForAnyGroup(boolean required) throws Exception {
        lab = closedLater(Lab.start());
        RecordedEvents ann = built(
                lab.client(ANN).requireSecure(required).keys(KeySource.preShared("00000001", new byte[16], null)));

        for (ShortData.Builder data : List.of(ShortData.toUsers(BEN, CAT), ShortData.toAdHocGroup(Lab.EVERYONE))) {
            assertNotSent(
                    ann.client.send((required ? data : data.secure()).text("x").build()), SendResult.Obstacle.NO_KEY);
        }
    }

    @Test
    void theOffNetworkClientRefusesAtOnce() throws Exception {
        OffNetworkClient client = closedLater(OffNetworkClient.builder()
                .id(ANN)
                .localAddress(InetAddress.getLoopbackAddress())
                .build());

        assertNotSent(client.send(ShortData.toUsers(BEN).text("x").build()), SendResult.Obstacle.NOT_ALLOWED);
    }

    private static void assertNotSent(SentMessage sent, SendResult.Obstacle obstacle) throws Exception {
        SendResult.NotSent result = (SendResult.NotSent) sent.result().get();
        assertThat(result.obstacle()).isEqualTo(obstacle);
        assertThat(result.toString()).contains("an ad hoc group");
    }
}
