package io.mcdata.tests.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.Dialect;
import io.mcdata.core.ShortData;
import io.mcdata.sip.Authorisation;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.XmlProtection;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabKms;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The lab sends a client a new CSK, and loses a client's CSK. Messages keep flowing in both directions. */
class LabCskTest {
    private static final String ANN = "sip:ann@example.org";
    private static final String BOB = "sip:bob@example.org";

    @ParameterizedTest
    @ValueSource(strings = {"standard", "openmcx"})
    void messagesStayProtectedThroughADownloadAndALoss(String dialect) throws Exception {
        try (LabKms kms = LabKms.start();
                Lab lab = Lab.builder().kms(kms).start();
                McDataClient ann = lab.client(ANN)
                        .dialect(Dialect.named(dialect))
                        .clientId("urn:uuid:1")
                        .accessToken(() -> "token")
                        .keys(kms.keySource())
                        .build();
                McDataClient bob = lab.client(BOB).build()) {
            RecordedEvents anns = new RecordedEvents(ann);
            bob.onMessage(message -> {});
            ann.connect();
            bob.connect();

            assertThat(lab.sendCsk(ANN).get()).isTrue();
            exchange(ann, anns, bob);
            lab.loseCsk(ANN);
            exchange(ann, anns, bob);
            assertThat(lab.sendCsk("sip:nobody@example.org").get()).isFalse();
        }
    }

    @ParameterizedTest
    @EnumSource(
            value = Authorisation.class,
            names = {"PUBLISH", "REGISTER"})
    void withProtectedXmlALostKeyCostsNoMessageAndNoAlert(Authorisation way) throws Exception {
        List<String> log = new CopyOnWriteArrayList<>();
        try (LabKms kms = LabKms.start();
                Lab lab = Lab.builder()
                        .kms(kms)
                        .xmlProtection(XmlProtection.BOTH)
                        .log(log::add)
                        .start();
                McDataClient ann =
                        protectedClient(lab, kms, ANN).authorisation(way).build();
                McDataClient bob = protectedClient(lab, kms, BOB).build()) {
            RecordedEvents anns = new RecordedEvents(ann);
            bob.onMessage(message -> {});
            ann.affiliate(Lab.EVERYONE);
            ann.connect();
            bob.connect();

            assertThat(lab.sendCsk(ANN).get()).isTrue();
            exchange(ann, anns, bob);
            lab.loseCsk(ANN);
            exchange(ann, anns, bob);
            lab.loseCsk(ANN);

            assertThat(ann.alerts().raise(Lab.EVERYONE).result().get()).hasToString("accepted");
            await().untilAsserted(() -> assertThat(log)
                    .filteredOn(line -> line.contains("139 integrity"))
                    .hasSizeGreaterThanOrEqualTo(2));
        }
    }

    private static McDataClientBuilder protectedClient(Lab lab, LabKms kms, String user) {
        return lab.client(user)
                .xmlProtection(XmlProtection.BOTH)
                .accessToken(() -> "token")
                .keys(kms.keySource());
    }

    private static void exchange(McDataClient ann, RecordedEvents anns, McDataClient bob) throws Exception {
        assertThat(ann.send(ShortData.to(BOB).text("Out").build()).result().get())
                .hasToString("accepted");
        bob.send(ShortData.to(ANN).text("In").build());
        assertThat(anns.message().protection().isSignallingProtected()).isTrue();
    }
}
