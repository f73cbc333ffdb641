package io.mcdata.tests.interop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.DispositionType;
import io.mcdata.core.Disposition;
import io.mcdata.core.FileData;
import io.mcdata.core.FileOffer;
import io.mcdata.core.Message;
import io.mcdata.core.SentFile;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.SdsSession;
import io.mcdata.sip.SessionInvitation;
import io.mcdata.sip.SessionRequest;
import io.mcdata.sip.Transport;
import io.mcdata.testing.Bytes;
import io.mcdata.testing.Ports;
import io.mcdata.testing.TestCertificate;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.ManualClock;
import io.mcdata.tests.fixtures.Kamailio;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Every flow that has a dialog or a file, with its SIP through Kamailio: record-routed, and challenged inside
 * dialogs.
 */
class KamailioMediaTest {
    @TempDir
    private Path folder;

    private final SSLContext tls = TestCertificate.forLoopback().context();
    private final ManualClock annsClock = new ManualClock(Instant.now());
    private final List<String> trace = new CopyOnWriteArrayList<>();
    private final List<String> atLab = new CopyOnWriteArrayList<>();
    private final BlockingQueue<Message> messages = new LinkedBlockingQueue<>();
    private final BlockingQueue<FileOffer> offers = new LinkedBlockingQueue<>();
    private final BlockingQueue<SessionInvitation> invitations = new LinkedBlockingQueue<>();
    private final BlockingQueue<Disposition> notices = new LinkedBlockingQueue<>();
    private McDataClient ann;
    private McDataClient bob;

    KamailioMediaTest() throws Exception {}

    @ParameterizedTest
    @EnumSource(Transport.class)
    void eachFlowPasses(Transport transport) throws Exception {
        int labPort = Ports.free();
        try (Kamailio core = new Kamailio(folder, labPort, List.of());
                Lab lab = Lab.builder()
                        .address(new InetSocketAddress("127.0.0.1", labPort))
                        .behind(new InetSocketAddress("127.0.0.1", core.serverPort))
                        .tls(tls, 0)
                        .trace(packet -> atLab.add(packet.bytes().toUtf8()))
                        .start();
                McDataClient sender = client(lab, core, transport, "ann")
                        .scheduler(annsClock)
                        .keepAlive(Duration.ZERO)
                        .timeout(Duration.ofHours(1))
                        .trace(packet -> trace.add(packet.bytes().toUtf8()))
                        .build();
                McDataClient recipient = client(lab, core, transport, "bob").build()) {
            ann = sender;
            bob = recipient;
            bob.onMessage(messages::add);
            bob.onFile(offers::add);
            bob.onSession(invitations::add);
            bob.onDisposition(notices::add);
            bob.connect();
            ann.connect();
            await().until(() -> lab.registered().size() == 2);
            for (boolean group : List.of(false, true)) {
                Supplier<ShortData.Builder> target =
                        () -> (group ? ShortData.toGroup(Lab.EVERYONE) : ShortData.to(bob.id()))
                                .request(DispositionRequest.DELIVERY);
                assertArrives(
                        ann.send(target.get().text("0123456789".repeat(6_000)).build()));
                files(target.get().file(Files.write(folder.resolve("bytes"), Bytes.allValues())));
                sessions(
                        group
                                ? SessionRequest.toGroup(Lab.EVERYONE)
                                : SessionRequest.to(bob.id().toString()),
                        group);
            }
            // Two legs each, for a message, a file and a session, one-to-one and in the group.
            await().untilAsserted(() ->
                    assertThat(count(atLab, "SIP/2.0 200.*CSeq: \\d+ BYE")).isEqualTo(12));
        }
        assertThat(List.of(count(trace, "SIP/2.0 407.*CSeq: \\d+ (BYE|UPDATE)"), count(trace, "SIP/2.0 487")))
                .allMatch(count -> count > 0);
        assertThat(trace)
                .filteredOn(text -> text.matches("(?s)(BYE sip:mcdata|UPDATE ).*"))
                .allMatch(text -> text.contains("\r\nRoute: <sip:127.0.0.1:"));
    }

    private static long count(List<String> packets, String start) {
        return packets.stream()
                .filter(text -> text.matches("(?s)" + start + ".*"))
                .count();
    }

    private McDataClientBuilder client(Lab lab, Kamailio core, Transport transport, String name) {
        McDataClientBuilder builder = lab.client("sip:" + name + "@example.org")
                .transport(transport)
                .password(Kamailio.PASSWORD)
                .files(FileOptions.defaults()
                        .withDownloadFolder(folder.resolve(name))
                        .withSslContext(tls));
        return transport == Transport.TLS
                ? builder.server("localhost", core.tlsPort).sslContext(tls)
                : builder.server("127.0.0.1", core.port);
    }

    private void assertArrives(SentMessage sent) throws Exception {
        assertThat(sent.result().get()).hasToString("accepted");
        assertThat(sent.delivered().get()).isTrue();
        assertThat(messages.take().payloads()).isEqualTo(sent.message().payloads());
    }

    private void files(FileData file) throws Exception {
        for (FileData each : List.of(file, file.withMandatoryDownload(), file.withMsrp())) {
            SentFile sent = ann.send(each);
            assertThat(offers.take().accept().get().file().orElseThrow()).hasBinaryContent(Bytes.allValues());
            assertThat(sent.delivered().get()).isTrue();
        }
        SentFile rejected = ann.send(file);
        offers.take().reject();
        await().until(() -> rejected.recipients().containsValue(DispositionType.FILE_REJECTED));
        // Ann's clock stands still, so this is two seconds by the lab's.
        SentFile deferred = ann.send(file.withAvailability(
                Duration.between(annsClock.now(), Instant.now()).plusSeconds(2)));
        offers.take().defer();
        assertThat(notices.take())
                .extracting(Disposition::type, Disposition::messageId)
                .containsExactly(
                        DispositionType.FILE_EXPIRED, deferred.message().messageId());
    }

    private void sessions(SessionRequest request, boolean refreshed) throws Exception {
        SdsSession declined = ann.openSession(request);
        invitations.take().reject();
        assertThat(declined.opened().get().toString()).contains("warning 110");
        SdsSession cancelled = ann.openSession(request);
        SessionInvitation late = invitations.take();
        cancelled.close();
        assertThat(late.withdrawn().get()).contains("cancelled");

        SdsSession ours = ann.openSession(request);
        SdsSession theirs = invitations.take().accept();
        assertArrives(ours.send(ours.message()
                .text("Hello")
                .request(DispositionRequest.DELIVERY)
                .build()));
        if (refreshed) {
            await().until(() -> ann.metrics().outboxDepth() == 0
                    && count(trace, "(BYE|CANCEL|INVITE) ")
                            == count(trace, "SIP/2.0 [2-6]\\d\\d .*CSeq: \\d+ (BYE|CANCEL|INVITE)"));
            annsClock.advance(Duration.ofSeconds(900));
            await().until(() -> count(trace, "SIP/2.0 200.*CSeq: \\d+ UPDATE") == 1);
        }
        (refreshed ? ours : theirs).close();
        assertThat((refreshed ? theirs : ours).ended().get()).isEqualTo("the other side ended the session");
    }
}
