package io.mcdata.tests.location;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.sip.LocationAnswer;
import io.mcdata.sip.LocationReport;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.RawSip;
import java.nio.file.Files;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Each example of the location procedures gets its answer and its event, or is what the client sends. */
class LocationExamplesTest extends ScriptedLocationFixture {
    private static final McDataId BEN = McDataId.of("sip:ben@example.org");
    private static final Location AT_NOON = LONDON.withTime(Instant.parse("2026-01-01T12:00:00Z"));

    private static RawSip example(String name) throws Exception {
        String text = Files.readString(Prerequisites.sharedData("procedure-examples/" + name), ISO_8859_1);
        return new RawSip(text.replace("192.0.2.1", "127.0.0.1"), "TCP");
    }

    private static String withoutLineBreaks(String xml) {
        return xml.replaceAll("[\r\n]", "");
    }

    private static void assertSameHead(RawSip sent, RawSip example) {
        assertThat(sent.startLine()).isEqualTo(example.startLine());
        for (String name : List.of("To", "Accept-Contact", "P-Preferred-Service")) {
            assertThat(sent.headers(name)).as(name).isEqualTo(example.headers(name));
        }
    }

    @Test
    void aRequestIsAnsweredWithTheExampleReport() throws Exception {
        RawSip expected = example("location-report-up.sip");
        builder.user(BEN.toString());
        connect();
        client.locations().share(AT_NOON.withAltitude(35).withAccuracy(11));

        assertThat(server.ask(example("location-request-down.sip").text()).status())
                .isEqualTo(200);

        RawSip report = server.answer("200 OK");
        assertSameHead(report, expected);
        assertThat(report.header("Content-Type")).isEqualTo(expected.header("Content-Type"));
        assertThat(report.body()).isEqualTo(withoutLineBreaks(expected.body()));
    }

    @Test
    void theConfigurationIsObeyed() throws Exception {
        RawSip configuration = example("location-configuration-down.sip");
        builder.user(BEN.toString());
        connect();
        client.locations().share(LONDON);

        assertThat(server.ask(configuration.text()).status()).isEqualTo(200);

        assertThat(reportsWithin(63)).containsExactly("10:t3", "60:t1");
        client.locations().share(Location.of(51.51, -0.1276));
        assertThat(reportsWithin(60)).containsExactly("7:t2", "57:t1");
        assertThat(inbox.problems).isEmpty();
    }

    @Test
    void ourQuestionIsTheExampleRequest() throws Exception {
        RawSip expected = example("location-request-up.sip");
        connect();

        CompletableFuture<LocationAnswer> answer = client.locations().locate(BEN);

        RawSip request = server.answer("200 OK");
        String id = request.body().replaceFirst("(?s).*RequestId=\"(.*?)\".*", "$1");
        assertSameHead(request, expected);
        assertThat(request.body().lines().filter(line -> line.startsWith("Content-Type")))
                .containsExactly("Content-Type: application/resource-lists+xml", "Content-Type: " + TYPE);
        for (String type : List.of("application/resource-lists+xml", TYPE)) {
            assertThat(request.parts(type).get(0).replace(id, "r2"))
                    .isEqualTo(withoutLineBreaks(expected.parts(type).get(0)));
        }
        String report = example("location-report-down.sip").body().replace("\"r2\"", '"' + id + '"');
        assertThat(server.ask(RawSip.request("MESSAGE", report, "Content-Type: " + TYPE, FROM_SERVER))
                        .status())
                .isEqualTo(200);
        assertThat(answer.get().location()).contains(AT_NOON);
    }

    @Test
    void aReportThatNobodyAskedForReachesTheListener() throws Exception {
        RawSip example = example("location-report-down.sip");
        connect();
        CompletableFuture<LocationReport> heard = new CompletableFuture<>();
        client.locations().onReport(heard::complete);

        assertThat(server.ask(example.text()).status()).isEqualTo(200);

        LocationReport report = heard.get();
        assertThat(report.user()).isEqualTo(BEN);
        assertThat(report.location()).contains(AT_NOON);
        assertThat(report.isEmergency()).isFalse();
        assertThat(report.receivedAt()).isEqualTo(clock.now());
    }
}
