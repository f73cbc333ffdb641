package io.mcdata.tests.documents;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.sip.Authorisation;
import io.mcdata.testing.SignOnData;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabDocuments;
import io.mcdata.testkit.ManualClock;
import io.mcdata.tests.fixtures.ImsKamailio;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Kamailio's presence server judges the xcap-diff dialogs. The documents themselves come from the lab. */
class KamailioXcapDiffTest extends DocumentsFixture {
    private static final Duration POLL = Duration.ofSeconds(20);

    private final List<String> trace = new CopyOnWriteArrayList<>();

    private List<String> subscribeMessages(String start) {
        return trace.stream()
                .filter(text -> text.startsWith(start) && text.matches("(?s).*CSeq: \\d+ SUBSCRIBE.*"))
                .toList();
    }

    @Test
    void subscribesHearsOfAChangeRenewsTheTokenAndUnsubscribes(@TempDir Path folder) throws Exception {
        ImsKamailio core = closedLater(new ImsKamailio(folder));
        start(Lab.builder(), LabDocuments.builder());
        ManualClock clock = new ManualClock(Instant.now());
        AtomicReference<String> token = new AtomicReference<>("ben-1001");
        RecordedEvents ben = online(builder("ben", options().withPollInterval(POLL))
                .server("127.0.0.1", core.port)
                .register(false)
                .authorisation(Authorisation.NONE)
                .subscribe(false)
                .accessToken(token::get)
                .scheduler(clock)
                .trace(packet -> trace.add(new String(packet.bytes().toByteArray(), ISO_8859_1))));
        await().until(() -> subscribeMessages("SIP/2.0 20").size() == 2);
        assertThat(subscribeMessages("SUBSCRIBE sip:gms@example.org"))
                .singleElement()
                .asString()
                .contains(
                        "Event: xcap-diff",
                        "Expires: 3600",
                        "P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt",
                        ";+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt\"",
                        "<mcptt-access-token",
                        "org.3gpp.MCPTT-GKTP/global/byGroupID/" + FIRE + "/~~/");

        // The notice names another XCAP root, which the client must ignore.
        String otherRoot =
                server.initialConfigurationUrl().resolve("other-root/").toString();
        server.editUserProfile(BEN, xml -> xml.replace(">Lab<", ">Nights<"));
        core.publish(
                Lab.PSI,
                "xcap-diff",
                "application/xcap-diff+xml",
                SignOnData.text("documents/xcap-diff-documents.xml")
                        .replace("https://cms.example.org/xcap-root/", otherRoot));
        await().until(() -> profileName(ben).equals("Nights"));

        token.set("ben-1002");
        clock.advance(POLL);
        await().until(() -> subscribeMessages("SIP/2.0 20").size() == 4);
        assertThat(subscribeMessages("SUBSCRIBE").subList(2, 4))
                .allMatch(text -> text.matches("(?s).*\r\nTo: [^\r]*;tag=.*mcptt-access-token.*"));
        assertThat(problems(ben)).isEmpty();

        ben.client.close();
        await().until(() -> subscribeMessages("SIP/2.0 20").size() == 6);
        assertThat(subscribeMessages("SUBSCRIBE").subList(4, 6))
                .allMatch(text -> text.contains("Expires: 0") && text.contains("Content-Length: 0"));
        assertThat(trace).noneMatch(text -> text.contains("ben-100"));
    }
}
