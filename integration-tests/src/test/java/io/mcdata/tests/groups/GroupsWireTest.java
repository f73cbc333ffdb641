package io.mcdata.tests.groups;

import static io.mcdata.tests.groups.GroupsFixture.assertRefused;
import static io.mcdata.tests.groups.GroupsFixture.next;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.mime.Body;
import io.mcdata.sip.AffiliationCommand;
import io.mcdata.sip.Regroup;
import io.mcdata.store.SqliteStore;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Ad hoc groups, regroups and affiliation commands, against the procedure examples and a scripted server. */
class GroupsWireTest extends ScriptedServerFixture {
    private static final McDataId FIRE = McDataId.of("sip:fire@example.org");
    private static final McDataId MEDIC = McDataId.of("sip:medic@example.org");
    private static final McDataId INCIDENT = McDataId.of("sip:incident-9@example.org");
    private static final String CREATE = "regroup-create-down.sip";
    private static final String COMMAND = "affiliation-command-down.sip";
    private static final String REGROUPED = "Warning: 399 example.org \"148 group is regrouped\"";
    private static final ShortData TO_FIRE =
            ShortData.toGroup(FIRE).text("Hello").expiry(Duration.ofHours(1)).build();

    @TempDir
    private Path folder;

    private final BlockingQueue<Regroup> regroups = new LinkedBlockingQueue<>();
    private final BlockingQueue<AffiliationCommand> commands = new LinkedBlockingQueue<>();

    private static String example(String name) throws Exception {
        return Files.readString(Prerequisites.sharedData("procedure-examples/" + name), ISO_8859_1);
    }

    private void connectBen() throws Exception {
        builder.user("sip:ben@example.org").subscribe(false);
        connect();
        client.groups().onRegroup(regroups::add);
        client.groups().onAffiliationCommand(commands::add);
    }

    /** Sends a changed example as a new transaction, and returns the status of the answer. */
    private int send(String name, UnaryOperator<String> change) throws Exception {
        String text = change.apply(example(name)).replaceFirst("branch=z9hG4bK", "$0" + UUID.randomUUID());
        int length = new RawSip(text, "TCP").body().length();
        server.send(text.replaceFirst("Content-Length: \\d+", "Content-Length: " + length)
                .replaceFirst("Call-ID: ", "$0" + UUID.randomUUID()));
        return server.next().status();
    }

    private static String removal(String creation) {
        return creation.replace(">create<", ">remove<");
    }

    private static String info(RawSip request) {
        return request.body().replaceFirst("(?s)</mcdatainfo>.*", "");
    }

    @Test
    void anAdHocMessageIsTheExample() throws Exception {
        RawSip example = new RawSip(example("adhoc-sds-up.sip"), "TCP");
        builder.clientId("urn:uuid:00000000-0000-4000-8000-00000000a001");
        connect();

        SentMessage sent = client.send(ShortData.toUsers("sip:ben@example.org", "sip:cat@example.org")
                .text("Meet at gate 2")
                .request(DispositionRequest.DELIVERY)
                .build());

        RawSip ours = server.answer("202 Accepted");
        assertThat(ours.startLine()).isEqualTo(example.startLine());
        for (String header : List.of("Accept-Contact", "P-Preferred-Service")) {
            assertThat(ours.headers(header)).isEqualTo(example.headers(header));
        }
        for (String type : List.of(Body.MCDATA_INFO, Body.RESOURCE_LISTS)) {
            assertThat(ours.parts(type).get(0))
                    .isEqualToIgnoringNewLines(example.parts(type).get(0));
        }
        assertThat(ours.parts(Body.PAYLOAD)).isEqualTo(example.parts(Body.PAYLOAD));
        // The time and the two IDs fill the 37 octets after the message type.
        assertThat(ours.parts(Body.SIGNALLING).get(0).substring(38))
                .isEqualTo(example.parts(Body.SIGNALLING).get(0).substring(38));
        assertThat(sent.result().get()).isEqualTo(SendResult.accepted());
        assertThat(sent.message().reply().text("Again").build().participants())
                .isEqualTo(sent.message().participants());
    }

    @ParameterizedTest
    @CsvSource({"false, false", "false, true", "true, false", "true, true"})
    void aNotificationNamesTheAdHocGroupThatTheAnswerDidNot(boolean durable, boolean overtakes) throws Exception {
        try (SqliteStore store = SqliteStore.open(folder.resolve("ann.db"))) {
            if (durable) {
                builder.store(store);
            }
            connect();
            SentMessage sent = client.send(ShortData.toUsers("sip:ben@example.org", "sip:cat@example.org")
                    .text("Hello")
                    .request(DispositionRequest.DELIVERY)
                    .build());
            if (overtakes) {
                server.next();
            } else {
                server.answer("202 Accepted");
            }
            String ids = (sent.message().conversationId() + "" + sent.message().messageId()).replace("-", "");

            server.ask(RawSip.message(
                    Body.MCDATA_INFO,
                    "<mcdatainfo><mcdata-Params><mcdata-calling-user-id>sip:ben@example.org</mcdata-calling-user-id>"
                            + "<mcdata-calling-group-id>" + INCIDENT + "</mcdata-calling-group-id>"
                            + "</mcdata-Params></mcdatainfo>",
                    Body.SIGNALLING,
                    RawSip.octets("05 02 006ab66240" + ids)));

            assertThat(sent.delivered().get()).isTrue();
            assertThat(sent.message().group()).contains(INCIDENT);
            assertThat(client.history(HistoryQuery.builder().group(INCIDENT).build()))
                    .singleElement()
                    .satisfies(stored -> assertThat(stored.message()).isEqualTo(sent.message()));
        }
    }

    @Test
    void theRegroupExampleIsToldOnceAndRedirectsMessages() throws Exception {
        connectBen();

        assertThat(server.ask(example(CREATE)).status()).isEqualTo(200);
        assertThat(send(CREATE, same -> same)).isEqualTo(200);

        Regroup regroup =
                Regroup.of(INCIDENT, McDataId.of("sip:template@example.org"), List.of(FIRE, MEDIC), List.of());
        assertThat(next(regroups)).isEqualTo(regroup);
        client.send(TO_FIRE);
        assertRedirected(server.answer("202 Accepted"));

        assertThat(send(CREATE, text -> removal(text).replace("Identity: <sip:mcdata@", "Identity: <sip:chief@")))
                .isEqualTo(200);
        assertThat(next(regroups)).isEqualTo(regroup.asRemoved());
        client.send(TO_FIRE);
        assertNotRedirected(server.answer("202 Accepted"));
    }

    private static void assertRedirected(RawSip request) {
        assertThat(info(request))
                .contains("<request-type>group-sds<")
                .contains("<mcdata-request-uri type=\"Normal\"><mcdataURI>" + INCIDENT + "<")
                .contains("<anyExt><associated-group-id>" + FIRE + "</associated-group-id></anyExt>");
    }

    private static void assertNotRedirected(RawSip request) {
        assertThat(info(request)).contains("<mcdataURI>" + FIRE + "<").doesNotContain("associated", "incident");
    }

    @Test
    void aMessageToTheTemporaryGroupNamesOurOwnConstituent() throws Exception {
        connectBen();
        client.affiliate(MEDIC);
        server.answer("200 OK", "SIP-ETag: 1");
        send(CREATE, same -> same);

        client.send(ShortData.toGroup(INCIDENT).text("Hello").build());

        assertThat(info(server.next())).contains("<associated-group-id>" + MEDIC + "<");
    }

    @Test
    void aRefusalWithWarning148WaitsForTheNotice() throws Exception {
        connectBen();
        SentMessage sent = client.send(TO_FIRE);
        server.answer("403 Forbidden", REGROUPED);
        assertThat(after(Duration.ofSeconds(4))).isEmpty();

        server.send(example(CREATE));

        RawSip repeat = server.drain().stream()
                .filter(each -> each.startLine().startsWith("MESSAGE"))
                .findFirst()
                .orElseThrow();
        assertRedirected(repeat);
        server.send(repeat.reply("202 Accepted"));
        assertThat(sent.result().get().isAccepted()).isTrue();
    }

    @Test
    void withoutANoticeTheRefusalStandsAndTheNextMessageDoesNotWait() throws Exception {
        connectBen();
        SentMessage first = client.send(TO_FIRE);
        server.answer("403 Forbidden", REGROUPED);

        assertThat(after(Duration.ofSeconds(5))).isEmpty();

        assertRefused(first, 148);
        SentMessage second = client.send(TO_FIRE);
        server.answer("403 Forbidden", REGROUPED);
        assertRefused(second, 148);
    }

    @Test
    void aMessageThatWaitsForTheNoticeAtCloseStaysInTheOutbox() throws Exception {
        try (SqliteStore store = SqliteStore.open(folder.resolve("ben.db"))) {
            builder.store(store);
            connectBen();
            SentMessage sent = client.send(TO_FIRE);
            server.answer("403 Forbidden", REGROUPED);
            server.drain();

            new Thread(client::close).start();
            server.answer("200 OK");

            assertThat(sent.result().get()).isEqualTo(SendResult.queued());
            assertThat(store.outbox()).hasSize(1);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void afterARestartAStoredRegroupCountsOnceTheServerConfirmsIt(boolean removed) throws Exception {
        try (SqliteStore store = SqliteStore.open(folder.resolve("ben.db"))) {
            builder.store(store);
            connectBen();
            send(CREATE, same -> same);
            Regroup regroup = next(regroups);
            if (removed) {
                send(CREATE, GroupsWireTest::removal);
            }
            closeBoth();
            connectBen();
            assertThat(client.groups().regroups()).isEmpty();

            client.send(TO_FIRE);

            assertNotRedirected(server.answer("403 Forbidden", REGROUPED));
            if (removed) {
                assertThat(server.drain()).isEmpty();
            } else {
                assertRedirected(server.answer("202 Accepted"));
                assertThat(client.groups().regroups()).containsExactly(regroup);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {113, 163})
    void aMissedRemovalIsFoundOutAndTheMessageGoesToItsOwnGroup(int warning) throws Exception {
        connectBen();
        send(CREATE, same -> same);
        Regroup regroup = next(regroups);
        SentMessage sent = client.send(TO_FIRE);

        assertRedirected(server.answer("404 Not Found", "Warning: 399 example.org \"" + warning + " unknown\""));

        assertNotRedirected(server.answer("202 Accepted"));
        assertThat(sent.result().get().isAccepted()).isTrue();
        assertThat(next(regroups)).isEqualTo(regroup.asRemoved());
    }

    @Test
    void aLaterRegroupOfTheSameGroupEndsTheEarlierAndTheTableIsBounded() throws Exception {
        connectBen();
        send(CREATE, same -> same);
        Regroup first = next(regroups);

        send(CREATE, text -> text.replace("incident-9", "incident-10"));

        assertThat(next(regroups)).isEqualTo(first.asRemoved());
        assertThat(client.groups().regroups()).containsExactly(next(regroups));
        for (int i = 0; i < 256; i++) {
            String prefix = "sip:" + i;
            send(CREATE, text -> text.replaceAll("sip:(fire|medic|incident)", prefix + "$1"));
        }
        assertThat(client.groups().regroups()).hasSize(256);
        assertThat(inbox.problem().detail()).contains("incident-10", "the limit is 256");
    }

    @Test
    void theCommandExampleChangesNothingUntilTheApplicationAgrees() throws Exception {
        connectBen();

        assertThat(server.ask(example(COMMAND)).status()).isEqualTo(200);

        AffiliationCommand command = next(commands);
        assertThat(command.from()).contains(McDataId.of("sip:ann@example.org"));
        assertThat(command.affiliate()).containsExactly(FIRE);
        assertThat(command.deaffiliate()).isEmpty();
        assertThat(server.drain()).isEmpty();
        command.accept();
        RawSip publish = server.next();
        assertThat(publish.startLine()).startsWith("PUBLISH");
        assertThat(publish.body()).contains(FIRE.toString());
    }

    @ParameterizedTest
    @ValueSource(strings = {CREATE, COMMAND})
    void aUsersRequestIsRefusedEvenIfItsFromNamesTheServer(String name) throws Exception {
        connectBen();

        assertThat(send(name, text -> text.replace("Identity: <sip:mcdata@", "Identity: <sip:eve@")))
                .isEqualTo(403);

        assertThat(inbox.problem().detail()).contains("sip:eve@example.org", "not from our PSI");
        assertThat(client.groups().regroups()).isEmpty();
        assertThat(commands).isEmpty();
    }

    @Test
    void warning148UndoesARemovalThatWasNotFromTheServer() throws Exception {
        connectBen();
        send(CREATE, same -> same);
        Regroup regroup = next(regroups);
        send(CREATE, text -> removal(text).replace("Identity: <sip:mcdata@", "Identity: <sip:eve@"));
        assertThat(inbox.problem().detail()).contains("sip:eve@example.org", "serverIdentity");

        client.send(TO_FIRE);

        assertNotRedirected(server.answer("403 Forbidden", REGROUPED));
        assertRedirected(server.answer("202 Accepted"));
        assertThat(client.groups().regroups()).containsExactly(regroup);
    }

    @ParameterizedTest
    @CsvSource({"sip:controller@example.org, 403, 0", "sip:mcdata@example.org, 200, 1"})
    void fromAloneCreatesARegroupOnlyForANamedIdentity(String named, int status, int count) throws Exception {
        builder.serverIdentity(named);
        connectBen();

        assertThat(send(CREATE, text -> text.replaceFirst("P-Asserted-Identity: .*\r\n", "")))
                .isEqualTo(status);

        assertThat(client.groups().regroups()).hasSize(count);
    }

    @Test
    void aNoticeBesideACommandIsRefused() throws Exception {
        connectBen();
        String notice = new RawSip(example(CREATE), "TCP").parts(Body.REGROUP).get(0);
        String command = new RawSip(example(COMMAND), "TCP")
                .parts(Body.AFFILIATION_COMMAND)
                .get(0);

        assertThat(server.ask(RawSip.message(Body.REGROUP, notice, Body.AFFILIATION_COMMAND, command))
                        .status())
                .isEqualTo(400);

        assertThat(inbox.problem().detail()).contains("both a regroup notice and an affiliation command");
    }

    @ParameterizedTest
    @CsvSource({"false, eve", "true, eve", "false, ben", "true, ben"})
    void aStrangerNamesNoAdHocGroupAndTheAnswerCorrectsAParticipant(boolean durable, String user) throws Exception {
        try (SqliteStore store = SqliteStore.open(folder.resolve("ann.db"))) {
            if (durable) {
                builder.store(store);
            }
            connect();
            SentMessage sent = client.send(ShortData.toUsers("sip:ben@example.org", "sip:cat@example.org")
                    .text("Hello")
                    .request(DispositionRequest.DELIVERY)
                    .build());
            RawSip request = server.next();
            String ids = (sent.message().conversationId() + "" + sent.message().messageId()).replace("-", "");
            String info = "<mcdatainfo><mcdata-Params><mcdata-calling-user-id>sip:" + user + "@example.org"
                    + "</mcdata-calling-user-id><mcdata-calling-group-id>" + MEDIC + "</mcdata-calling-group-id>"
                    + "</mcdata-Params></mcdatainfo>";

            server.ask(
                    RawSip.message(Body.MCDATA_INFO, info, Body.SIGNALLING, RawSip.octets("05 01 006ab66240" + ids)));

            inbox.disposition();
            assertThat(sent.message().group().orElse(null)).isEqualTo(user.equals("ben") ? MEDIC : null);
            String answer = info.replace(MEDIC.toString(), INCIDENT.toString());
            server.send(request.reply("202 Accepted", "Content-Type: " + Body.MCDATA_INFO)
                            .replace("Content-Length: 0", "Content-Length: " + answer.length())
                    + answer);
            sent.result().get();
            assertThat(sent.message().group()).contains(INCIDENT);
            assertThat(client.history(HistoryQuery.builder().group(INCIDENT).build()))
                    .hasSize(1);
        }
    }

    @Test
    void aRemovalWithNoMarkOfTheServerIsRefused() throws Exception {
        connectBen();
        send(CREATE, same -> same);

        assertThat(send(
                        CREATE,
                        text -> removal(text)
                                .replace("<sip:mcdata@", "<sip:eve@")
                                .replaceFirst("P-Asserted-Service: .*\r\n", "")))
                .isEqualTo(403);

        assertThat(client.groups().regroups()).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource({">create<, >merge<, regroup-action", "sip:incident-9@example.org, '', mcdata-regroup-uri"})
    void aBadNoticeGets400AndNamesItsFault(String good, String bad, String named) throws Exception {
        connectBen();

        assertThat(send(CREATE, text -> text.replace(good, bad))).isEqualTo(400);

        Problem problem = inbox.problem();
        assertThat(problem.kind()).isEqualTo(Problem.Kind.MALFORMED);
        assertThat(problem.detail()).contains(named);
    }
}
