package io.mcdata.tests.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.mime.Body;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.ManualClock;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Scripted users go just past the lab's limits in docs/limits.md. */
class LabLimitsTest {
    private static final String UNDELIVERED = "01";
    private static final String DELIVERED = "02";

    private final ManualClock clock = new ManualClock(Instant.ofEpochSecond(0x6ab66240L));

    @AutoClose
    private final Lab lab =
            Lab.builder().scheduler(clock).maxPayloadSize(65_534).start();

    @AutoClose
    private final RawServer ann = RawServer.connectedTo(lab.address().getPort());

    @AutoClose
    private final RawServer bob = RawServer.connectedTo(lab.address().getPort());

    LabLimitsTest() throws IOException {}

    private static RawSip register(RawServer peer, String user) throws Exception {
        return peer.ask(RawSip.request("REGISTER", "", "Contact: <sip:" + user + "@127.0.0.1>")
                .replace("To: <sip:ann@", "To: <sip:" + user + "@"));
    }

    private static String message(String from, String to, String info, String... binary) {
        String[] parts = new String[4 + binary.length];
        parts[0] = Body.MCDATA_INFO;
        parts[1] = "<mcdatainfo><mcdata-Params>" + info + "</mcdata-Params></mcdatainfo>";
        parts[2] = Body.RESOURCE_LISTS;
        parts[3] = "<resource-lists><list><entry uri='sip:" + to + "@example.org'/></list></resource-lists>";
        System.arraycopy(binary, 0, parts, 4, binary.length);
        return RawSip.message(parts)
                .replace("MESSAGE sip:ann@", "MESSAGE sip:mcdata@")
                .replace(
                        "From: <sip:mcdata@",
                        "Accept-Contact: *;+g.3gpp.mcdata.sds;require;explicit\r\n"
                                + "P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcdata.sds\r\n"
                                + "From: <sip:" + from + "@");
    }

    /** Messages 1 to count, each of which asks for DELIVERED. */
    private void annSends(int count, int size) throws Exception {
        register(ann, "ann");
        register(bob, "bob");
        String payload = RawSip.octets("03 01 78 %04x 02".formatted(size + 1)) + "x".repeat(size);
        for (int n = 1; n <= count; n++) {
            ann.send(message(
                    "ann",
                    "bob",
                    "<request-type>one-to-one-sds</request-type>",
                    Body.SIGNALLING,
                    RawSip.octets("01 006ab66240 %064x 81".formatted(n)),
                    Body.PAYLOAD,
                    payload));
            bob.answer("200 OK");
            assertThat(ann.next().status()).isBetween(200, 202);
        }
    }

    private RawSip bobNotifies(String type, int n) throws Exception {
        return bob.ask(
                message("bob", "ann", "", Body.SIGNALLING, RawSip.octets("05 %s 006ab66240 %064x".formatted(type, n))));
    }

    @Test
    void the10001stUserIsRefused() throws Exception {
        for (int n = 1; n <= 10_000; n++) {
            assertThat(register(ann, "u" + n).status()).isEqualTo(200);
        }

        assertThat(register(ann, "bob").text()).startsWith("SIP/2.0 503").contains("at most 10000 users");
        assertThat(register(ann, "u1").status()).as("a refresh").isEqualTo(200);
    }

    @Test
    void theOldestOf10001MessagesIsForgotten() throws Exception {
        annSends(10_001, 1);

        assertThat(bobNotifies(DELIVERED, 1).header("Warning")).contains("\"216 ");
        assertThat(bobNotifies(DELIVERED, 2).status()).isEqualTo(202);
    }

    /** Each has 65,045 octets in its two parts. */
    @ParameterizedTest
    @CsvSource({"515, true", "516, false"})
    void past32MibTheSenderHearsUndeliveredInPlaceOfARedelivery(int count, boolean redelivered) throws Exception {
        annSends(count, 65_000);

        assertThat(bobNotifies(UNDELIVERED, 1).status()).isEqualTo(202);
        bob.drain();
        clock.advance(Duration.ofSeconds(60));

        assertThat((redelivered ? bob : ann).next().parts(Body.SIGNALLING).get(0))
                .startsWith(RawSip.octets(redelivered ? "01" : "05" + UNDELIVERED));
    }

    @Test
    void the65thNotificationGoesInAnotherAggregate() throws Exception {
        register(ann, "ann");
        for (int n = 1; n <= 65; n++) {
            register(bob, "u" + n);
        }
        RawSip accepted = ann.ask(message(
                "ann",
                "all",
                "<request-type>group-sds</request-type><mcdata-request-uri><mcdataURI>" + Lab.EVERYONE
                        + "</mcdataURI></mcdata-request-uri><mcdata-client-id><mcdataString>urn:uuid:1"
                        + "</mcdataString></mcdata-client-id>",
                Body.SIGNALLING,
                RawSip.octets("01 006ab66240 %064x 81".formatted(1)),
                Body.PAYLOAD,
                RawSip.octets("03 01 78 0002 01 78")));
        assertThat(accepted.status()).isEqualTo(202);
        for (int n = 1; n <= 65; n++) {
            bob.answer("200 OK");
        }

        for (int n = 1; n <= 65; n++) {
            String id = "sip:u" + n + "@example.org";
            String delivered = RawSip.octets("05 02 006ab66240 %064x 51 %04x".formatted(1, id.length())) + id;
            assertThat(bob.ask(message("u" + n, "ann", "", Body.SIGNALLING, delivered))
                            .status())
                    .isEqualTo(202);
        }

        assertThat(List.of(ann.next(), ann.next()))
                .extracting(request -> request.parts(Body.SIGNALLING).size())
                .containsExactly(64, 1);
    }

    private static int upload(URI server) throws IOException {
        HttpURLConnection post = (HttpURLConnection) server.toURL().openConnection();
        post.setDoOutput(true);
        post.getOutputStream()
                .write(("--b\r\nContent-Type: " + Body.MCDATA_INFO + "\r\n\r\n<mcdatainfo/>\r\n"
                                + "--b\r\nContent-Length: 1\r\n\r\nx\r\n--b--")
                        .getBytes(StandardCharsets.US_ASCII));
        return post.getResponseCode();
    }

    @Test
    void the10001stFileIsRefusedUntilOneExpires() throws Exception {
        for (int n = 1; n <= 10_000; n++) {
            assertThat(upload(lab.contentServer())).isEqualTo(201);
        }

        assertThat(upload(lab.contentServer())).isEqualTo(413);
        clock.advance(Duration.ofDays(30));
        await().until(() -> upload(lab.contentServer()) == 201);
    }
}
