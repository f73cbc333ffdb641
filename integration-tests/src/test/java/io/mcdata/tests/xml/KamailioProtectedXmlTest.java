package io.mcdata.tests.xml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.Alert;
import io.mcdata.core.FileData;
import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.core.ShortData;
import io.mcdata.core.Urgency.Level;
import io.mcdata.sip.Authorisation;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Membership;
import io.mcdata.sip.SdsSession;
import io.mcdata.sip.SessionRequest;
import io.mcdata.sip.Transport;
import io.mcdata.sip.XmlProtection;
import io.mcdata.testing.Ports;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabKms;
import io.mcdata.tests.fixtures.Kamailio;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The whole service with encrypted and signed XML under uploaded CSKs, through a SIP core that we did not write. */
class KamailioProtectedXmlTest {
    private static final String ANN = "sip:ann@example.org";
    private static final String BOB = "sip:bob@example.org";
    private static final McDataId FIRE = McDataId.of("sip:fire@example.org");
    private static final Location HERE = Location.of(51.5, -0.12);

    private final List<String> atLab = new CopyOnWriteArrayList<>();

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"TCP, PUBLISH", "UDP, REGISTER"})
    void everyProcedureWorksAndNoValueIsClear(Transport transport, Authorisation authorisation) throws Exception {
        int labPort = Ports.free();
        try (Kamailio core = new Kamailio(folder, labPort, List.of());
                LabKms kms = LabKms.start();
                Lab lab = Lab.builder()
                        .address(new InetSocketAddress("127.0.0.1", labPort))
                        .behind(new InetSocketAddress("127.0.0.1", core.serverPort))
                        .kms(kms)
                        .xmlProtection(XmlProtection.BOTH)
                        .group(FIRE.toString(), ANN, BOB)
                        .requireAffiliation(true)
                        .trace(packet -> atLab.add(packet.bytes().toUtf8()))
                        .start();
                McDataClient ann = client(lab, core, kms, ANN)
                        .transport(transport)
                        .authorisation(authorisation)
                        .build();
                McDataClient bob =
                        client(lab, core, kms, BOB).transport(transport).build()) {
            RecordedEvents anns = new RecordedEvents(ann);
            RecordedEvents bobs = new RecordedEvents(bob);
            for (McDataClient client : List.of(bob, ann)) {
                client.connect();
                await().until(() -> lab.registered().size() == (client.equals(bob) ? 1 : 2));
                client.affiliate(FIRE);
                await().until(() -> client.state().groups().get(FIRE) == Membership.ACTIVE);
            }
            shortData(ann, anns, bobs);
            session(ann, bobs);
            files(ann, bobs);
            alertAndLocation(ann, bob);
            assertThat(List.of(anns, bobs))
                    .allSatisfy(events ->
                            assertThat(events.problems).noneMatch(problem -> problem.kind() == Problem.Kind.SECURITY));
        }
        List<String> withXml =
                atLab.stream().filter(text -> text.contains("<?xml")).toList();
        assertThat(withXml)
                .extracting(text -> text.substring(0, text.indexOf(' ')))
                .contains(authorisation.name(), "SUBSCRIBE", "NOTIFY", "MESSAGE", "INVITE");
        withXml.forEach(text -> assertThat(xmlOf(text))
                .contains("<SignatureValue>")
                .doesNotContain(
                        "secret-token", ">" + ANN, ">" + BOB, "=\"" + ANN, "=\"" + BOB, FIRE.toString(), "threebytes"));
    }

    /** Returns the body. The schema of a location report has no way to encrypt its user, so that is left out. */
    private static String xmlOf(String message) {
        return message.substring(message.indexOf("<?xml")).replaceAll("<mcdata-reporting-uri>[^<]*", "");
    }

    private McDataClientBuilder client(Lab lab, Kamailio core, LabKms kms, String user) {
        return lab.client(user)
                .password(Kamailio.PASSWORD)
                .server("127.0.0.1", core.port)
                .keys(kms.keySource())
                .accessToken(() -> "secret-token")
                .xmlProtection(XmlProtection.BOTH)
                .files(FileOptions.defaults().withDownloadFolder(folder.resolve("saved")));
    }

    private static void shortData(McDataClient ann, RecordedEvents anns, RecordedEvents bobs) throws Exception {
        ann.send(ShortData.to(BOB)
                .text("Use gate 2")
                .request(DispositionRequest.DELIVERY)
                .build());
        assertThat(bobs.message().from()).contains(McDataId.of(ANN));
        assertThat(anns.disposition().toString()).contains(BOB);
        String large = "x".repeat(5_000);
        ann.send(ShortData.toGroup(FIRE).text(large).build());
        Message message = bobs.message();
        assertThat(message.group()).contains(FIRE);
        assertThat(message.text()).isEqualTo(large);
    }

    private static void session(McDataClient ann, RecordedEvents bobs) throws Exception {
        SdsSession ours = ann.openSession(SessionRequest.toGroup(FIRE));
        SdsSession theirs = bobs.invitation().accept();
        ours.send(ours.message().text("On my way").build());
        assertThat(bobs.message().text()).isEqualTo("On my way");
        assertThat(ours.changeUrgency(Level.IMMINENT_PERIL).get()).hasToString("accepted");
        await().until(() -> theirs.urgency().isImminentPeril());
        ours.close();
        theirs.ended().get();
    }

    private void files(McDataClient ann, RecordedEvents bobs) throws Exception {
        FileData file = ShortData.to(BOB).file(Files.writeString(folder.resolve("plan.txt"), "Gate 2"));
        for (FileData each : List.of(file, file.withMsrp())) {
            ann.send(each);
            assertThat(bobs.offer().accept().get().file().orElseThrow()).hasContent("Gate 2");
        }
    }

    private static void alertAndLocation(McDataClient ann, McDataClient bob) throws Exception {
        BlockingQueue<Alert> alerts = new LinkedBlockingQueue<>();
        bob.alerts().onAlert(alerts::add);
        assertThat(ann.alerts().raise(FIRE, HERE).result().get().isAccepted()).isTrue();
        assertThat(alerts.take().location().orElseThrow().metresTo(HERE)).isLessThan(5);
        bob.locations().share(HERE);
        assertThat(ann.locations()
                        .locate(McDataId.of(BOB))
                        .get()
                        .location()
                        .orElseThrow()
                        .metresTo(HERE))
                .isLessThan(5);
    }
}
