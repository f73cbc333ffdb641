package io.mcdata.tests.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Problem;
import io.mcdata.core.Protection;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.sip.DocumentOptions;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.ImsOptions;
import io.mcdata.sip.InitialConfiguration;
import io.mcdata.sip.Transport;
import io.mcdata.sip.XmlProtection;
import io.mcdata.testing.TestCertificate;
import io.mcdata.testkit.LabDns;
import io.mcdata.testkit.ManualClock;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import javax.net.ssl.SSLContext;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No protection is dropped because a document is missing, late or answered with 404. */
class MissingDocumentsTest extends OperatorFixture {
    private static final String TEXT = "Use gate 2";
    private static final String GROUP_PATH = "openmobilealliance";
    private static final ShortData TO_FIRE = ShortData.toGroup(FIRE).text(TEXT).build();

    private static void until(BooleanSupplier condition) {
        Awaitility.await().atMost(Duration.ofSeconds(30)).until(condition::getAsBoolean);
    }

    private static void awaitProblem(RecordedEvents user, Problem.Kind kind, String text) {
        until(() -> user.problems.stream()
                .anyMatch(problem -> problem.kind() == kind && problem.detail().contains(text)));
    }

    private void assertArrivesProtected(RecordedEvents recipient) throws InterruptedException {
        assertThat(recipient.message().protection().scheme()).isEqualTo(Protection.Scheme.GROUP_KEY);
        assertThat(received).noneMatch(request -> request.contains(TEXT));
    }

    @ParameterizedTest
    @ValueSource(ints = {404, 503})
    void aMessageAndAFileWaitWhileNeitherTheDocumentNorAKeyHasCome(int status) throws Exception {
        startOperator(it -> it);
        RecordedEvents ben = connectInGroup(BEN);
        documents.removeGroupKeys(FIRE);
        documents.answerWith(GROUP_PATH, status);
        RecordedEvents ann = connect(builder(ANN));

        ann.client.send(TO_FIRE);
        ann.client.send(ShortData.toGroup(FIRE).file(Files.writeString(folder.resolve("plan.txt"), "plan")));

        awaitProblem(ann, Problem.Kind.HELD_BACK, "it is not known whether " + FIRE + " demands protection");
        awaitProblem(ann, Problem.Kind.TRANSFER_FAILED, String.valueOf(status));
        documents.rollGroupKey(FIRE);
        assertArrivesProtected(ben);
        assertThat(ben.offer().accept().get(30, TimeUnit.SECONDS).protection().scheme())
                .isEqualTo(Protection.Scheme.GROUP_KEY);
    }

    @Test
    void aHeldMessageLeavesClearOnceTheDocumentAllowsThat() throws Exception {
        startOperator(it -> it);
        documents.editGroup(FIRE, xml -> xml.replace("protect-media>true", "protect-media>false"));
        documents.removeGroupKeys(FIRE);
        RecordedEvents ben = connectInGroup(BEN);
        documents.answerWith(GROUP_PATH, 503);
        RecordedEvents ann = connect(builder(ANN));
        ann.client.send(TO_FIRE);
        awaitProblem(ann, Problem.Kind.HELD_BACK, "its group document cannot be fetched");

        documents.answerWith(GROUP_PATH, 200);
        ann.client.documents().fetch().get();

        assertThat(ben.message().protection().isEndToEnd()).isFalse();
    }

    @Test
    void aSendRightAfterAffiliatingOutsideTheProfileIsProtected() throws Exception {
        startOperator(it -> it);
        RecordedEvents ben = connectInGroup(BEN);
        documents.editUserProfile(ANN, xml -> xml.replace(FIRE, "sip:other@example.org"));
        RecordedEvents ann = connect(builder(ANN));

        ann.client.affiliate(FIRE);
        ann.client.send(TO_FIRE);

        assertArrivesProtected(ben);
    }

    @Test
    void withoutAProfileTheGroupsOwnDocumentDecides() throws Exception {
        startOperator(it -> it.requireAffiliation(false));
        RecordedEvents ben = connectInGroup(BEN);
        documents.answerWith("user-profile", 404);

        connect(builder(ANN)).client.send(TO_FIRE);

        assertArrivesProtected(ben);
    }

    @Test
    void aDocumentThatVanishesLeavesItsGroupProtected() throws Exception {
        startOperator(it -> it);
        documents.removeGroupKeys(FIRE);
        RecordedEvents ann = connect(builder(ANN));

        documents.editGroup(FIRE, xml -> "");

        until(() -> settings(ann)
                .contains("protect-media of " + FIRE + " = true (last group document, mcdata-protect-media)"));
    }

    @Test
    void anEmptyListOfKeysLeavesItsGroupProtected() throws Exception {
        startOperator(it -> it);
        documents.answerWith(GROUP_PATH, 503);
        RecordedEvents ann = connect(builder(ANN));

        documents.removeGroupKeys(FIRE);
        documents.editUserProfile(ANN, xml -> xml.replace(">Lab<", ">Later<"));
        await(
                ann,
                () -> ann.client
                        .documents()
                        .userProfile()
                        .orElseThrow()
                        .name()
                        .orElseThrow()
                        .equals("Later"));

        assertThat(settings(ann)).contains("protect-media of " + FIRE + " = true (group's keys, GMK-GKTPs)");
    }

    @Test
    void aSilentGroupServerDoesNotStopTheSignOn() throws Exception {
        startOperator(it -> it);
        documents.removeGroupKeys(FIRE);
        ManualClock clock = new ManualClock(Instant.now());
        try (ServerSocket silent = new ServerSocket(0, 4, InetAddress.getLoopbackAddress())) {
            URI root = URI.create("https://127.0.0.1:" + silent.getLocalPort());
            RecordedEvents ann = build(builder(ANN)
                    .scheduler(clock)
                    .timeout(Duration.ofMinutes(5))
                    .documents(options().withGmsRoot(root)));

            ann.client.start();
            until(() -> received.stream().anyMatch(request -> request.contains("Event: xcap-diff")));
            clock.advance(Duration.ofSeconds(5));
            until(() -> ann.client.state().isOnline());

            SentMessage sent = ann.client.send(ShortData.toGroup(FIRE)
                    .text(TEXT)
                    .expiry(Duration.ofSeconds(20))
                    .build());
            awaitProblem(ann, Problem.Kind.HELD_BACK, "its group document has not come yet");
            clock.advance(Duration.ofSeconds(20));
            assertThat(result(sent))
                    .isInstanceOfSatisfying(
                            SendResult.NotSent.class,
                            notSent -> assertThat(notSent.obstacle()).isEqualTo(SendResult.Obstacle.NO_KEY));
        }
    }

    @Test
    void aMissingServiceConfigurationLeavesXmlProtectionOn() throws Exception {
        startOperator(it -> it.xmlProtection(XmlProtection.BOTH));
        documents.editServiceConfiguration(xml -> "");
        Path withoutFlags = Files.writeString(
                folder.resolve("ue.xml"), """
                <mcptt-UE-initial-configuration xmlns="urn:3gpp:mcptt:mcpttUEinitConfig:1.0"><on-network>
                  <CMS-XCAP-root-URI>%s</CMS-XCAP-root-URI>
                </on-network></mcptt-UE-initial-configuration>
                """.formatted(initial.cmsRoot().orElseThrow()));

        RecordedEvents ann = connect(builder(ANN)
                .psi(initial.psi().orElseThrow().toString())
                .documents(DocumentOptions.of(InitialConfiguration.read(withoutFlags))
                        .withSslContext(documents.clientSslContext())));

        assertThat(settings(ann)).contains("xml-protection = both (default)");
        awaitProblem(ann, Problem.Kind.CONFIGURATION, "so XML protection is on");
    }

    @Test
    void onlyADocumentLowersXmlProtectionAndThatIsReported() throws Exception {
        startOperator(it -> it.xmlProtection(XmlProtection.BOTH));
        RecordedEvents ann = connect(builder(ANN));

        documents.editServiceConfiguration(xml -> "");
        awaitProblem(ann, Problem.Kind.CONFIGURATION, "answered 404");
        assertThat(settings(ann)).contains("xml-protection = both (service configuration, signalling-protection)");

        documents.editServiceConfiguration(
                xml -> xml.replace("confidentiality-protection>true", "confidentiality-protection>false"));
        awaitProblem(ann, Problem.Kind.SECURITY, "lowered XML protection from BOTH to SIGN");
    }

    @Test
    void tlsThatTheDnsHasChosenRulesOutAnHttpContentServer() throws Exception {
        TestCertificate certificate = TestCertificate.of("dns:example.org");
        SSLContext tls = certificate.context();
        startOperator(it -> it.tls(tls, 0));
        documents.editUserProfile(ANN, xml -> xml.replace(lab.contentServer().toString(), "http://127.0.0.1:9/files"));
        try (LabDns dns = LabDns.start("example.org", lab.tlsAddress().orElseThrow(), Transport.TLS)) {
            RecordedEvents ann = build(builder(ANN)
                    .domain("example.org")
                    .ims(ImsOptions.defaults().withDnsServer(dns.address()))
                    .files(FileOptions.defaults().withSslContext(certificate.anonymousContext())));
            ann.client.documents().fetch().get();

            ann.client.connect();

            awaitProblem(ann, Problem.Kind.CONFIGURATION, "a content server's URL must be https");
            assertThat(settings(ann)).contains("content-server = none (default)");
        }
    }
}
