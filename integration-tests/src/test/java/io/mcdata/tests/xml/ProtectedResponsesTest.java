package io.mcdata.tests.xml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.ShortData;
import io.mcdata.security.KeySource;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.Membership;
import io.mcdata.sip.XmlProtection;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The responses that hold XML, between the lab and clients that accept only signed XML. */
class ProtectedResponsesTest {
    private static final String ANN = "sip:ann@example.org";
    private static final String BEN = "sip:ben@example.org";
    private static final String CHIEF = "sip:chief@example.org";
    private static final KeySource CSK = KeySource.preShared("20000001", new byte[16]);

    private final List<String> seen = new CopyOnWriteArrayList<>();

    @AutoClose
    private final Lab lab = Lab.builder()
            .keys(CSK)
            .xmlProtection(XmlProtection.BOTH)
            .alias(CHIEF, BEN)
            .forbidAlerts(ANN)
            .trace(packet -> seen.add(packet.bytes().toUtf8()))
            .start();

    private McDataClient client(String user) {
        return lab.client(user).keys(CSK).xmlProtection(XmlProtection.BOTH).build();
    }

    @Test
    void aRedirectionAnAcceptanceAndARefusalAreProtectedAndUnderstood() throws Exception {
        try (McDataClient ann = client(ANN);
                McDataClient ben = client(BEN)) {
            RecordedEvents anns = new RecordedEvents(ann);
            RecordedEvents bens = new RecordedEvents(ben);
            ann.connect();
            ben.connect();
            ben.activateAlias(CHIEF);
            await().until(() -> ben.state().aliases().containsValue(Membership.ACTIVE));

            ann.send(ShortData.toAlias(CHIEF).text("For the chief").build());
            assertThat(bens.message().toAlias()).contains(McDataId.of(CHIEF));
            assertThat(ann.send(ShortData.toUsers(BEN, "sip:cat@example.org")
                                    .text("Ad hoc")
                                    .build())
                            .result()
                            .get()
                            .isAccepted())
                    .isTrue();
            assertThat(bens.message().isAdHoc()).isTrue();
            assertThat(ann.alerts()
                            .raise(McDataId.of(Lab.EVERYONE), null)
                            .result()
                            .get()
                            .toString())
                    .contains("403");

            assertThat(anns.problems).noneMatch(problem -> problem.kind() == Problem.Kind.SECURITY);
        }
        List<String> responses = seen.stream()
                .filter(text -> text.startsWith("SIP/2.0") && text.contains("<?xml"))
                .toList();
        assertThat(responses).extracting(text -> text.substring(8, 9)).contains("2", "3", "4");
        assertThat(responses).allMatch(text -> text.contains("EncryptedData") && text.contains("<SignatureValue>"));
    }
}
