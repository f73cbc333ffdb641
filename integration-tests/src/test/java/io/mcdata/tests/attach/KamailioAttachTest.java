package io.mcdata.tests.attach;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.Membership;
import io.mcdata.sip.SdsSession;
import io.mcdata.sip.SessionInvitation;
import io.mcdata.sip.SessionRequest;
import io.mcdata.sip.Transport;
import io.mcdata.testing.Ports;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.Kamailio;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Ann is attached to a console's stock JAIN-SIP stack, and Bob is an ordinary client. Kamailio is their SIP core. */
class KamailioAttachTest {
    private static final McDataId GROUP = McDataId.of(Lab.EVERYONE);

    @TempDir
    private Path folder;

    private final List<String> atLab = new CopyOnWriteArrayList<>();
    private final BlockingQueue<Message> messages = new LinkedBlockingQueue<>();
    private final BlockingQueue<SessionInvitation> invitations = new LinkedBlockingQueue<>();

    @ParameterizedTest
    @CsvSource({
        "TCP, AUTOMATIC_DIALOG_SUPPORT=on",
        "TCP, AUTOMATIC_DIALOG_SUPPORT=on LINGER_TIMER=0 MAX_FORK_TIME_SECONDS=32",
        "TCP, AUTOMATIC_DIALOG_SUPPORT=off LINGER_TIMER=0 REENTRANT_LISTENER=true",
        "TCP, AUTOMATIC_DIALOG_SUPPORT=on RELEASE_REFERENCES_STRATEGY=Normal",
        "UDP, AUTOMATIC_DIALOG_SUPPORT=on",
        "UDP, AUTOMATIC_DIALOG_SUPPORT=off"
    })
    void mcDataAndTheHostShareOneStack(Transport transport, String stackSettings) throws Exception {
        int labPort = Ports.free();
        try (Kamailio core = new Kamailio(folder, labPort, List.of());
                Lab lab = Lab.builder()
                        .address(new InetSocketAddress("127.0.0.1", labPort))
                        .behind(new InetSocketAddress("127.0.0.1", core.serverPort))
                        .requireAffiliation(true)
                        .trace(packet -> atLab.add(packet.bytes().toUtf8()))
                        .start();
                StockHost host = new StockHost(transport, core.port, stackSettings.split(" "));
                RawServer telephony = RawServer.connectedTo(core.serverPort);
                McDataClient bob = lab.client(StockHost.user("bob"))
                        .server("127.0.0.1", core.port)
                        .password(Kamailio.PASSWORD)
                        .build()) {
            host.register("ann");
            try (McDataClient ann = host.client("ann").build()) {
                signOn(lab, ann, bob);
                exchange(ann, bob);
                assertHostWorks(host, telephony);
                exchange(bob, ann);
                ann.deaffiliate(GROUP);
                await().until(() -> ann.state().groups().isEmpty());
            }
            host.attachment.close();

            assertHostWorks(host, telephony);
            assertThat(lab.registered()).contains(McDataId.of(StockHost.user("ann")));
            assertOneRegistrationAndOneSource(host);
            if (stackSettings.contains("LINGER_TIMER=0")) {
                // The last of the host's ten transactions ends after MCData's, so their ends have been reported too.
                await().until(() -> count(host.events, "terminated.*") == 10);
            }
            assertThat(host.foreignEvents()).isEmpty();
        }
    }

    private void signOn(Lab lab, McDataClient... clients) throws Exception {
        for (McDataClient client : clients) {
            client.onMessage(messages::add);
            client.onSession(invitations::add);
            client.connect();
            await().until(() -> lab.registered().contains(client.id()));
            client.affiliate(GROUP);
            await().untilAsserted(() -> assertThat(client.state().groups()).containsEntry(GROUP, Membership.ACTIVE));
        }
    }

    private void exchange(McDataClient from, McDataClient to) throws Exception {
        assertArrives(from.send(delivery(ShortData.to(to.id()).text("Use the north gate"))));
        assertArrives(from.send(delivery(ShortData.toGroup(GROUP).text("All units"))));
        assertArrives(from.send(delivery(ShortData.to(to.id()).text("0123456789".repeat(6_000)))));

        SessionRequest request = SessionRequest.to(to.id().toString());
        SdsSession declined = from.openSession(request);
        invitations.take().reject();
        assertThat(declined.opened().get().toString()).contains("warning 110");

        SdsSession cancelled = from.openSession(request);
        SessionInvitation late = invitations.take();
        cancelled.close();
        assertThat(late.withdrawn().get()).contains("cancelled");

        SdsSession ours = from.openSession(request);
        SdsSession theirs = invitations.take().accept();
        assertArrives(ours.send(delivery(ours.message().text("Hello"))));
        assertArrives(theirs.send(delivery(theirs.message().text("Go ahead"))));
        ours.close();
        assertThat(theirs.ended().get()).isEqualTo("the other side ended the session");
    }

    private static ShortData delivery(ShortData.Builder message) {
        return message.request(DispositionRequest.DELIVERY).build();
    }

    private void assertArrives(SentMessage sent) throws Exception {
        assertThat(sent.result().get()).hasToString("accepted");
        assertThat(messages.take().payloads()).isEqualTo(sent.message().payloads());
        assertThat(sent.delivered().get()).isTrue();
    }

    /** The host gets a plain message and a voice call, and sends a plain message, which the lab refuses. */
    private static void assertHostWorks(StockHost host, RawServer telephony) throws Exception {
        assertThat(finalAnswer(telephony, RawSip.request("MESSAGE", "Lunch?", "Content-Type: text/plain")))
                .isEqualTo("SIP/2.0 200 From the host");
        assertThat(finalAnswer(
                        telephony,
                        RawSip.request(
                                "INVITE",
                                "v=0\r\n",
                                "Contact: <sip:phone@127.0.0.1:" + Ports.free() + ">",
                                "Accept-Contact: *;+g.3gpp.mcptt;require;explicit",
                                "Content-Type: application/sdp")))
                .isEqualTo("SIP/2.0 486 From the host");
        assertThat(host.sendPlainText("ann")).isEqualTo(403);
    }

    private static String finalAnswer(RawServer telephony, String request) throws Exception {
        String callId = StockHost.OWN + new RawSip(request, "TCP").header("Call-ID");
        RawSip answer = telephony.ask(request.replace("Call-ID: ", "Call-ID: " + StockHost.OWN));
        while (answer.status() < 200 || !callId.equals(answer.header("Call-ID"))) {
            answer = telephony.next();
        }
        return answer.startLine();
    }

    /** Kamailio reports each REGISTER to the lab, and notes each request's source port in the host's Via. */
    private void assertOneRegistrationAndOneSource(StockHost host) {
        assertThat(count(atLab, "REGISTER .*\r\nTo: <sip:ann@.*")).isEqualTo(1);
        Pattern via = Pattern.compile("(?m)^Via: SIP/2.0/\\w+ 127.0.0.1:" + host.port + ";.*rport=(\\d+)");
        List<String> fromHost =
                atLab.stream().filter(text -> via.matcher(text).find()).toList();
        assertThat(fromHost)
                .extracting(text -> text.split(" ")[0])
                .contains("MESSAGE", "INVITE", "BYE", "SUBSCRIBE", "PUBLISH");
        assertThat(fromHost).anyMatch(text -> text.contains("Call-ID: " + StockHost.OWN));
        assertThat(fromHost.stream()
                        .flatMap(text -> via.matcher(text).results())
                        .map(match -> match.group(1))
                        .distinct())
                .hasSize(1);
    }

    private static long count(List<String> texts, String pattern) {
        return texts.stream().filter(text -> text.matches("(?s)" + pattern)).count();
    }
}
