package io.mcdata.tests.analysis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.CommandRun;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code decode} makes of alerts, location requests and the other procedures. */
class DecodeProceduresTest {
    private static String example(String name) throws IOException {
        String folder = name.startsWith("openmcx") ? "server-messages/" : "procedure-examples/";
        return Files.readString(Prerequisites.sharedData(folder + name + ".sip"), ISO_8859_1);
    }

    private static String changed(String name, String pattern, String replacement) throws IOException {
        String text = example(name).replaceAll(pattern, replacement);
        assertThat(text).isNotEqualTo(example(name));
        return text.replaceFirst(
                "Content-Length: \\d+",
                "Content-Length: " + new RawSip(text, "TCP").body().length());
    }

    private static CommandRun decode(String message, String... flags) {
        return new CommandRun(
                message.getBytes(ISO_8859_1),
                Map.of(),
                Stream.concat(Stream.of("decode", "-"), Stream.of(flags)).toArray(String[]::new));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            adhoc-alert-down | ad-hoc-alert | ann raises an ad hoc emergency alert in adhoc-7, at 51.50719, -0.12761
            adhoc-alert-up | ad-hoc-alert | in the ad hoc group 'affiliated:fire'
            adhoc-sds-up | ad-hoc-communication | ann sends short data to an ad hoc group: ben
            adhoc-standalone-invite-down | ad-hoc-communication | ann sends short data to an ad hoc group: adhoc-7
            affiliation-command-down | affiliation-command | ann asks ben to affiliate to fire
            alert-area-down | area-notice | ben has entered an emergency alert area
            alert-cancel-down | alert-cancellation | cat cancels the emergency alert of ann in fire
            alert-cancel-other-up | alert-cancellation | cancels the emergency alert of ann in fire
            alert-cancel-up | alert-cancellation | ann cancels their own emergency alert in fire
            alert-down | alert | ann raises an emergency alert in fire, at 51.50719, -0.12761
            alert-receipt-down | receipt | the server confirms that it has ann's emergency alert in fire
            alert-refused | refusal | the server refuses the emergency alert
            alert-up | alert | ann raises an emergency alert in fire, at 51.50719, -0.12761
            emergency-session-invite-down | emergency-communication | with fire, and raises an emergency alert, at 51.5
            fd-stopped-down | file-termination | : data volume limit
            fd-termination-response-down | file-termination | the server has withdrawn the file of message
            fd-termination-up | file-termination | ann withdraws the file of message
            group-emergency-state-down | group-state | fire is in emergency, says ann
            location-configuration-down | location-configuration | the server sets when ben reports a position
            location-report-down | location-report | ben reports the position 51.50719, -0.12761, in answer to request
            location-report-up | location-report | ben reports the position 51.50719, -0.12761, in answer to request r1
            location-request-down | location-request | the server asks for the position of ben
            location-request-up | location-request | ann asks for the position of ben
            regroup-create-down | regroup | the temporary group incident-9 is created from fire, medic
            release-intent-info-down | release | about to release the communication: time limit expiry
            openmcx-emergency-alert | alert | ann raises an emergency alert in fire
            openmcx-emergency-alert-cancelled | alert-cancellation | ann cancels their own emergency alert in fire
            openmcx-group-in-emergency | group-state | fire is in emergency, says ann
            """)
    void eachExampleIsPutIntoWordsAndHasNoFinding(String name, String procedure, String words) throws IOException {
        JsonNode decoded = decode(example(name), "--strict", "--json").json().get(0);

        assertThat(decoded.get("procedure").asText()).isEqualTo(procedure);
        assertThat(decoded.get("meaning").asText().replaceAll("sip:|@example.org", ""))
                .contains(words);
        assertThat(decoded.get("findings")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"procedure-examples, --strict", "server-messages, --older-ieis"})
    void everyElementAndAttributeOfEveryFileIsPrinted(String folder, String flag) throws IOException {
        Pattern documents = Pattern.compile("(?s)<(mcdatainfo|location-info|mcdataregroup|command-list)\\b.*?</\\1>");
        Pattern pieces = Pattern.compile("<(?!mcdata(?:URI|String|Boolean)|\\w+bytes|onebyte)([\\w-]+)"
                + "|>([^<\\s][^<]*)<| (?!xmlns)\\w+=\"([^\"]*)\"");
        List<Path> files;
        try (Stream<Path> all = Files.list(Prerequisites.sharedData(folder))) {
            files = all.filter(file -> file.toString().endsWith(".sip")).toList();
        }
        assertThat(files).hasSizeGreaterThan(7).allSatisfy(file -> {
            String printed = CommandRun.of("decode", flag, file.toString()).out();
            documents
                    .matcher(Files.readString(file, ISO_8859_1))
                    .results()
                    .flatMap(document -> pieces.matcher(document.group()).results())
                    .flatMap(piece -> Stream.of(1, 2, 3).flatMap(n -> Stream.ofNullable(piece.group(n))))
                    .forEach(piece -> assertThat(printed).contains(piece));
        });
    }

    @Test
    void positionsAreInDegreesAndMetres() throws IOException {
        String south = changed("location-report-up", "(?s)16771269(.*)4800818", "7047143$111544290");

        assertThat(decode(south).out())
                .contains("longitude: 7047143 (151.21528 degrees)", "latitude: 11544290 (-33.85679 degrees)")
                .contains("altitude: 35 (35 m)", "horizontalaccuracy: 8 (within 11 m)");
        JsonNode decoded = decode(south, "--json").json().get(0);
        assertThat(decoded.get("latitude").asDouble()).isCloseTo(-33.8568, within(1e-4));
        assertThat(decoded.at("/parts/0/text").asText()).contains("<threebytes>7047143");
        assertThat(decoded.at("/parts/0/xml/children/0/attributes/ReportID").asText())
                .isEqualTo("r1");
    }

    @Test
    void unknownElementsAreShownAndTokensAreNot() throws IOException {
        String message = changed(
                "alert-down",
                "<mc-org>",
                "<x a='1' myToken='hunter2'><y>one</y><y>two&#10;! three</y><id-token><z>hunter2</z></id-token></x>$0");

        assertThat(decode(message).out())
                .contains("x [a=1, myToken=***]", "y: one", "y: two", "z: ***")
                .doesNotContain("hunter2", "\n! three");
        assertThat(decode(message, "--json").out()).contains("two").doesNotContain("hunter2");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            report-type | alert-down | ReportType="Emergency" | ''
            report-type | location-report-up | NonEmergency | Routine
            coordinate | alert-down | 16771269 | 16777216
            coordinate | alert-down | 16771269 | -0.1276
            coordinate | alert-down | <latitude.*</latitude> | ''
            coordinate | location-report-up | >8< | >128<
            xml-order | alert-down | (?s)(<longitude.*</longitude>)(.*</latitude>) | $2$1
            xml-namespace | location-request-down | mcdataLocationInfo | mcpttLocationInfo
            malformed-body | alert-down | </Report> | ''
            location-content | location-request-down | RequestId | RequestID
            location-content | location-request-down | <Request .*/> | ''
            location-content | location-configuration-down | TriggerId="t1" | ''
            indicator-value | alert-down | >true< | >yes<
            indicator-conflict | group-emergency-state-down | </anyExt> | <imminentperil-ind>1</imminentperil-ind>$0
            indicator-conflict | emergency-session-invite-down | emergency-ind | imminentperil-ind
            indicator-conflict | alert-cancel-other-up | >false< | >true<
            client-id-missing | alert-up | <mcdata-client-id.*</mcdata-client-id> | ''
            target | alert-up | <mcdata-request-uri.*</mcdata-request-uri> | ''
            target | location-request-up | <entry [^>]*> | ''
            sender-missing | alert-down | <mcdata-calling-user-id.*</mcdata-calling-user-id> | ''
            service-headers-missing | alert-up | Accept-Contact | X-Was
            """)
    void strictFindsEachFault(String id, String name, String pattern, String replacement) throws IOException {
        CommandRun run = decode(changed(name, pattern, replacement), "--strict", "--json");

        run.assertFails(1, "of the findings are errors");
        assertThat(CommandRun.parse(run.outSoFar()).get(0).get("findings").findValuesAsText("id"))
                .containsOnly(id);
    }

    @ParameterizedTest
    @CsvSource({
        "alert-without-group, alert-down, <mcdata-calling-group-id.*</mcdata-calling-group-id>",
        "regroup-content, regroup-create-down, <regroup-action.*</regroup-action>"
    })
    void whatRestsOnOneSourceIsOnlyAWarning(String id, String name, String removed) throws IOException {
        assertThat(decode(changed(name, removed, ""), "--strict").out()).contains("! warning " + id);
    }

    @Test
    void anEmergencyOutsideAnyGroupNamesNoGroup() throws IOException {
        String oneToOne =
                changed("group-emergency-state-down", "<mcdata-calling-group-id.*</mcdata-calling-group-id>", "");

        assertThat(decode(oneToOne).out()).contains("the communication is in emergency");
    }

    @Test
    void theSummaryTellsOfAWithdrawnFile() throws IOException {
        assertThat(decode(example("fd-termination-response-down"), "--summary").out())
                .contains("the file was withdrawn");
    }

    @Test
    void theSummaryAndThePageTellEachRequestOnceWithItsRefusal(@TempDir Path folder) throws IOException {
        String alert = example("alert-up");
        String hostile = changed("alert-cancel-down", "sip:cat@", "sip:&lt;script&gt;@");
        String traffic = alert + alert + new RawSip(alert, "TCP").reply("403 Forbidden") + hostile;
        Path page = folder.resolve("page.html");

        String summary = decode(traffic, "--summary", "--html", page.toString()).out();

        assertThat(summary)
                .containsOnlyOnce("raises an emergency alert")
                .containsSubsequence("raises an emergency alert", "403", "cancels the emergency alert of sip:ann");
        assertThat(Files.readString(page))
                .contains(">MESSAGE alert<", ">MESSAGE alert cancellation<", "cancels the emergency alert of sip:ann")
                .doesNotContain("<script>");
    }
}
