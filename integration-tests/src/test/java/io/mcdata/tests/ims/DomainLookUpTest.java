package io.mcdata.tests.ims;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.Problem;
import io.mcdata.sip.ClientState;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.ImsOptions;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Transport;
import io.mcdata.testing.Ports;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.testing.SignOnData;
import io.mcdata.testing.TestCertificate;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabDns;
import io.mcdata.testkit.ManualClock;
import io.mcdata.tests.fixtures.CommandRun;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DomainLookUpTest {
    private static final String DOMAIN = "ims.example.org";
    private static final String P1 = "host-record=p1.example.org,127.0.0.1";

    private final ManualClock clock = new ManualClock(Instant.parse("2026-12-24T00:00:00Z"));

    @TempDir
    Path folder;

    private Dnsmasq dns;
    private McDataClientBuilder builder;

    @BeforeEach
    void prepare() throws Exception {
        dns = new Dnsmasq(folder);
        builder = McDataClient.builder()
                .domain(" IMS.example.org. ")
                .ims(ImsOptions.defaults().withDnsServer(dns.address))
                .user("sip:ann@example.org")
                .psi(Lab.PSI);
    }

    @AfterEach
    void stopDns() throws Exception {
        dns.stop();
    }

    private static String srv(String service, int port, int priority) {
        return "srv-host=" + service + "." + DOMAIN + ",p1.example.org," + port + "," + priority + ",0";
    }

    /** Serves the sample zone, with the lab's ports in place of the usual ports. */
    private void serveSampleZone(Lab lab) throws Exception {
        dns.serveConfiguration(SignOnData.text("judges/dnsmasq.conf")
                .replace(",5061,", "," + lab.tlsAddress().orElseThrow().getPort() + ",")
                .replace(",5060,", "," + lab.address().getPort() + ",")
                .replace(",5070,", "," + lab.address().getPort() + ",")
                .replaceAll("127\\.0\\.0\\.[23]|127\\.0\\.0\\.1,::1", "127.0.0.1"));
    }

    private ConnectFailedException failure() {
        try (McDataClient client = builder.build()) {
            return catchThrowableOfType(ConnectFailedException.class, client::connect);
        }
    }

    private InetSocketAddress serverReached() throws Exception {
        try (McDataClient client = builder.build()) {
            client.connect();
            return client.state().server();
        }
    }

    private void awaitOnlineAt(McDataClient client, Lab lab) {
        await().until(() -> {
            if (client.state().phase() == ClientState.Phase.OFFLINE) {
                clock.advance(Duration.ofSeconds(5));
            }
            return client.state().isOnline()
                    && client.state().server().getPort() == lab.address().getPort();
        });
    }

    @Test
    void naptrChoosesTheTransportUnlessOneIsGiven() throws Exception {
        TestCertificate certificate = TestCertificate.of("dns:" + DOMAIN);
        try (Lab lab = Lab.builder().tls(certificate.context(), 0).start()) {
            serveSampleZone(lab);
            builder.files(FileOptions.defaults().withSslContext(certificate.anonymousContext()));

            assertThat(serverReached())
                    .isEqualTo(InetSocketAddress.createUnresolved(
                            "p1.example.org", lab.tlsAddress().orElseThrow().getPort()));
            builder.transport(Transport.TCP);
            assertThat(serverReached().getHostString()).isIn("p1.example.org", "p2.example.org");
            assertThat(serverReached().getPort()).isEqualTo(lab.address().getPort());
            builder.transport(Transport.UDP);
            assertThat(failure()).hasMessageEndingWith("its SRV records say that it offers no SIP over UDP");
        }
    }

    @Test
    void aCertificateForTheSrvTargetIsRefused() throws Exception {
        TestCertificate certificate = TestCertificate.of("dns:p1.example.org");
        try (Lab lab = Lab.builder().tls(certificate.context(), 0).start()) {
            serveSampleZone(lab);
            builder.sslContext(certificate.anonymousContext());

            assertThat(failure()).hasMessageContaining("its certificate is not for " + DOMAIN);
            assertThat(lab.registered()).isEmpty();
        }
    }

    @Test
    void recordsNeverTurnTlsOff() throws Exception {
        try (Lab lab = Lab.start()) {
            dns.serve(
                    P1,
                    "naptr-record=" + DOMAIN + ",10,50,s,SIP+D2T,,_sip._tcp." + DOMAIN,
                    srv("_sip._tcp", lab.address().getPort(), 0));
            builder.sslContext(TestCertificate.forLoopback().anonymousContext());

            assertThat(failure()).hasMessageEndingWith("it has no SRV record for SIP over TLS, and no address");
            Path ca = Files.writeString(
                    folder.resolve("ca.pem"), TestCertificate.forLoopback().certificatePem());
            send(dns.address, "--ca-file", ca.toString()).assertFails(3, "no SRV record for SIP over TLS");
        }
    }

    @Test
    void aTokenGoesWithoutTlsOnlyIfThatTransportIsGiven() throws Exception {
        String why = "; a client with an access token uses only TLS, unless another transport is given";
        try (Lab lab = Lab.start();
                Socket notListening = new Socket()) {
            String clear = srv("_sip._tcp", lab.address().getPort(), 0);
            builder.accessToken(() -> "token");

            dns.serve(P1, clear, "naptr-record=" + DOMAIN + ",10,50,s,SIP+D2T,,_sip._tcp." + DOMAIN);
            assertThat(failure()).hasMessageEndingWith("no SRV record for SIP over TLS, and no address" + why);
            notListening.bind(new InetSocketAddress("127.0.0.61", 5061));
            dns.serve(P1, clear, "host-record=" + DOMAIN + ",127.0.0.61");
            assertThat(failure()).hasMessageEndingWith("the DNS has no SRV record for SIP over TLS" + why);
            dns.serve(P1, clear);
            Path token = Files.writeString(folder.resolve("token"), "token");
            send(dns.address, "--token-file", token.toString()).assertFails(3, why);
            CommandRun withFallback =
                    send(dns.address, "--token-file", token.toString(), "--fallback-server", "127.0.0.61");
            assertThat(withFallback.code()).isEqualTo(3);
            assertThat(withFallback.errSoFar()).contains("127.0.0.61:5061 (TLS)");
            assertThat(lab.registered()).isEmpty();

            builder.transport(Transport.TCP);
            assertThat(serverReached().getPort()).isEqualTo(lab.address().getPort());
        }
    }

    @Test
    void theTlsThatATokenImpliesTrustsTheCasForHttps() throws Exception {
        TestCertificate certificate = TestCertificate.of("dns:" + DOMAIN);
        try (Lab lab = Lab.builder().tls(certificate.context(), 0).start()) {
            int tlsPort = lab.tlsAddress().orElseThrow().getPort();
            dns.serve(P1, srv("_sips._tcp", tlsPort, 0));
            builder.accessToken(() -> "token")
                    .files(FileOptions.defaults().withSslContext(certificate.anonymousContext()));

            assertThat(serverReached().getPort()).isEqualTo(tlsPort);
        }
    }

    @Test
    void aClientThatHasFoundTlsKeepsIt() throws Exception {
        TestCertificate certificate = TestCertificate.of("dns:" + DOMAIN);
        builder.scheduler(clock).files(FileOptions.defaults().withSslContext(certificate.anonymousContext()));
        try (Lab clear = Lab.start();
                McDataClient client = builder.build()) {
            dns.serve(P1, srv("_sips._tcp", Ports.free(), 0));
            assertThatThrownBy(client::connect).hasMessageContaining("(TLS)");
            dns.serve(P1, srv("_sip._tcp", clear.address().getPort(), 0));

            assertThatThrownBy(client::connect).hasMessageContaining("(TLS)");
            assertThat(clear.registered()).isEmpty();
        }
    }

    @Test
    void triesTheNextTargetAfterAFailedConnectionAndAfter503() throws Exception {
        try (Lab lab = Lab.start();
                RawServer busy = RawServer.tcp();
                McDataClient client = builder.build()) {
            dns.serve(
                    P1,
                    srv("_sip._tcp", lab.address().getPort(), 30),
                    srv("_sip._tcp", Ports.free(), 10),
                    srv("_sip._tcp", busy.port(), 20));
            CompletableFuture<ConnectFailedException> failure = CompletableFuture.supplyAsync(
                    () -> catchThrowableOfType(ConnectFailedException.class, client::connect),
                    task -> new Thread(task).start());
            busy.answer("503 Service Unavailable");

            assertThat(failure.get()).isNull();
            assertThat(client.state().server().getPort())
                    .isEqualTo(lab.address().getPort());
        }
    }

    @Test
    void eachRoundLooksUpAgainAndADnsOutageKeepsTheLastResult() throws Exception {
        int secondPort = Ports.free();
        InetSocketAddress second = new InetSocketAddress(InetAddress.getLoopbackAddress(), secondPort);
        Lab first = Lab.start();
        McDataClient client = builder.scheduler(clock).build();
        RecordedEvents events = new RecordedEvents(client);
        try (first) {
            dns.serve(P1, srv("_sip._tcp", first.address().getPort(), 0));
            client.connect();
            dns.serve(P1, srv("_sip._tcp", secondPort, 0));
        }
        try (Lab moved = Lab.builder().address(second).start()) {
            awaitOnlineAt(client, moved);
            dns.stop();
        }
        await().until(() -> !client.state().isOnline());
        try (Lab restarted = Lab.builder().address(second).start();
                client) {
            awaitOnlineAt(client, restarted);
            await().until(() -> events.problems.stream()
                    .map(Problem::toString)
                    .anyMatch(text -> text.contains("does not answer; the client tries the servers that it knows")));
        }
    }

    @Test
    void requestsAreTakenOnlyFromTheAddressesFound() throws Exception {
        try (Lab lab = Lab.start()) {
            int port = lab.address().getPort();
            int local = Ports.free();
            dns.serve(
                    P1,
                    srv("_sip._udp", port, 0),
                    "srv-host=_sip._udp." + DOMAIN + ",p2.example.org," + port + ",9,0",
                    "host-record=p2.example.org,127.0.0.2");
            InetSocketAddress contact = new InetSocketAddress("127.0.0.1", local);
            try (McDataClient client = builder.localAddress(contact).build();
                    DatagramSocket found = new DatagramSocket(0, InetAddress.getByName("127.0.0.2"));
                    DatagramSocket stranger = new DatagramSocket(0, InetAddress.getByName("127.0.0.3"))) {
                RecordedEvents events = new RecordedEvents(client);
                client.connect();
                byte[] options =
                        RawSip.request("OPTIONS", "").replace("/TCP", "/UDP").getBytes(StandardCharsets.UTF_8);

                stranger.send(new DatagramPacket(options, options.length, contact));
                assertThat(events.problem().toString()).contains("127.0.0.3");
                found.send(new DatagramPacket(options, options.length, contact));
                DatagramPacket answer = new DatagramPacket(new byte[2_000], 2_000);
                found.setSoTimeout(20_000);
                found.receive(answer);
                assertThat(new String(answer.getData(), StandardCharsets.UTF_8)).startsWith("SIP/2.0 200");
            }
        }
    }

    private static CommandRun send(InetSocketAddress dnsServer, String... more) {
        return CommandRun.of(Stream.concat(
                        Stream.of(
                                "send",
                                "--domain",
                                DOMAIN,
                                "--dns-server",
                                "127.0.0.1:" + dnsServer.getPort(),
                                "--user",
                                "sip:ann@example.org",
                                "--psi",
                                Lab.PSI,
                                "--to",
                                "sip:ben@example.org",
                                "Use gate 2"),
                        Stream.of(more))
                .toArray(String[]::new));
    }

    @Test
    void theCommandLineFindsTheLabThroughTheLabsOwnDns() throws Exception {
        try (Lab lab = Lab.start();
                LabDns labDns = LabDns.start(DOMAIN, lab);
                McDataClient ben = lab.client("sip:ben@example.org").build()) {
            RecordedEvents events = new RecordedEvents(ben);
            ben.connect();

            assertThat(send(labDns.address()).code()).isZero();
            assertThat(events.message().text()).contains("Use gate 2");
            send(labDns.address(), "--server", "127.0.0.1").assertFails(2, "--server or --domain, not both");
        }
    }

    @Test
    void eachFailureOfTheLookUpIsNamed() throws Exception {
        send(dns.address).assertFails(3, "in the DNS: the DNS server 127.0.0.1:" + dns.address.getPort() + " does not");
        dns.serve(srv("_sip._tcp", 1, 0));
        assertThat(failure()).hasMessageContaining("has an address, such as p1.example.org");
        builder.domain("example.net");
        assertThat(failure()).hasMessageContaining("answered the NAPTR query for example.net with");
        assertThatThrownBy(() -> builder.domain("192.0.2.1")).hasMessageContaining("is not a domain name");
        assertThatThrownBy(() -> builder.domain("example.org:5060")).hasMessageContaining("is not a domain name");
    }
}
