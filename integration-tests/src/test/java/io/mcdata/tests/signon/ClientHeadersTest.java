package io.mcdata.tests.signon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.mcdata.core.ShortData;
import io.mcdata.sip.McDataClient;
import io.mcdata.testkit.Lab;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

/** The headers that an application sets on the client. */
class ClientHeadersTest {
    @Test
    void everyRequestButAnAckCarriesTheHeadersOnceAlsoAfterAChallenge() throws Exception {
        List<String> requests = new CopyOnWriteArrayList<>();
        try (Lab lab = Lab.builder().password("secret").start();
                McDataClient bob =
                        lab.client("sip:bob@example.org").password("secret").build();
                McDataClient ann = lab.client("sip:ann@example.org")
                        .password("secret")
                        .header("Resource-Priority", "mcpttp.4")
                        .header("X-Desk", "7")
                        .header("X-Desk", "north")
                        .header("Supported", "gruu")
                        .trace(packet -> {
                            String text = packet.bytes().toUtf8();
                            if (packet.isSent() && !text.startsWith("SIP/2.0") && !text.startsWith("ACK")) {
                                requests.add(text);
                            }
                        })
                        .build()) {
            bob.onMessage(message -> {});
            bob.connect();
            ann.affiliate(Lab.EVERYONE);
            ann.connect();
            for (String text : List.of("small", "large".repeat(1_000))) {
                assertThat(ann.send(ShortData.to(bob.id()).text(text).build())
                                .result()
                                .get())
                        .hasToString("accepted");
            }
        }

        assertThat(requests)
                .extracting(text -> text.split(" ")[0])
                .contains("REGISTER", "SUBSCRIBE", "PUBLISH", "MESSAGE", "INVITE", "BYE");
        assertThat(requests)
                .allSatisfy(text -> assertThat(text.lines())
                        .containsOnlyOnce(
                                "Resource-Priority: mcpttp.4", "X-Desk: 7", "X-Desk: north", "Supported: gruu"));
        assertThat(requests.get(0).lines()).contains("Supported: path, outbound");
    }

    @Test
    void aLineEndAndAHeaderOfTheStackAreRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> McDataClient.builder().header("X-Desk", "7\r\nRoute: <sip:example.org>"))
                .withMessageContaining("line end");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> McDataClient.builder().header("call-id", "1"))
                .withMessageContaining("writes that header itself");
    }
}
