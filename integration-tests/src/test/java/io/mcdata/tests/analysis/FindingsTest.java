package io.mcdata.tests.analysis;

import static io.mcdata.testing.Bytes.hex;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.cli.internal.findings.Rule;
import io.mcdata.mime.Body;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.RawMsrp;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.CommandRun;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Each rule fires on its deviation, and on nothing else. */
class FindingsTest {
    private static Set<String> findings(String message) throws IOException {
        CommandRun run = new CommandRun(message.getBytes(ISO_8859_1), Map.of(), "decode", "--json", "-");
        run.code();
        return CommandRun.parse(run.outSoFar()).stream()
                .flatMap(line -> line.get("findings").findValuesAsText("id").stream())
                .collect(Collectors.toSet());
    }

    private static String sample(String name) throws IOException {
        return Files.readString(Prerequisites.sharedData("peer-messages/" + name + ".sip"), ISO_8859_1);
    }

    @ParameterizedTest
    @CsvSource({
        "cims-sds-1to1, base64-part tel-identity",
        "cims-sds-group, base64-part tel-identity",
        "cims-fd-1to1, base64-part tel-identity metadata-prefix metadata-hash",
        "cims-fd-group, base64-part tel-identity metadata-prefix metadata-hash",
        "cims-sds-msrp-invite, tel-identity",
        "vectorcore-down-sds-1to1, sender-missing xml-order unusual-boundary",
        "vectorcore-down-sds-group, sender-missing xml-order unusual-boundary",
        "vectorcore-down-sds-adhoc-multi, sender-missing xml-order unusual-boundary",
        "vectorcore-down-notify-1to1, sender-missing unusual-boundary",
        "vectorcore-down-notify-group, sender-missing unusual-boundary",
        "ethanxdd-wrapped-nonconformant-xml, feature-tag-syntax icsi-encoding xml-root "
                + "xml-namespace xml-wrapper not-a-uri xml-for-binary request-uri-not-psi",
        "openmcx-sds-1to1, ''",
        "openmcx-sds-group, ''",
        "openmcx-notify-group, ''"
    })
    void peersYieldTheirKnownDeviations(String name, String ids) throws IOException {
        assertThat(findings(sample(name))).containsExactlyInAnyOrder(ids.isEmpty() ? new String[0] : ids.split(" "));
    }

    @Test
    void strictFailsOnErrorsAlone() {
        Function<String, CommandRun> strict = name -> CommandRun.of(
                "decode",
                "--strict",
                Prerequisites.sharedData("peer-messages/" + name).toString());

        assertThat(strict.apply("cims-sds-1to1.sip").out())
                .contains("! warning base64-part (TS 24.282 6.4) at part 3:");
        strict.apply("vectorcore-down-sds-1to1.sip").assertFails(1, "2 of the findings are errors");
    }

    private static final String INFO =
            "<?xml version=\"1.0\"?><mcdatainfo xmlns=\"urn:3gpp:ns:mcdataInfo:1.0\"><mcdata-Params>"
                    + "<request-type>one-to-one-sds</request-type></mcdata-Params></mcdatainfo>";
    private static final String LIST =
            "<?xml version=\"1.0\"?><resource-lists xmlns=\"urn:ietf:params:xml:ns:resource-lists\">"
                    + "<list><entry uri=\"sip:bob@example.org\"/></list></resource-lists>";
    private static final String HEAD = "006ab66240" + "11".repeat(32);
    private static final String SDS = RawSip.octets("01" + HEAD);
    private static final String DATA = RawSip.octets("03 01 78 0004 01 480d0a");

    private static String request(String... parts) {
        return RawSip.message(parts)
                .replace(
                        "Max-Forwards",
                        "Accept-Contact: *;+g.3gpp.mcdata.sds\r\nP-Preferred-Service: x\r\nMax-Forwards");
    }

    private static String sds(String info, String list, String signalling, String data) {
        return request(
                Body.MCDATA_INFO, info, Body.RESOURCE_LISTS, list, Body.SIGNALLING, signalling, Body.PAYLOAD, data);
    }

    /** With its Content-Length put right. */
    private static String changed(String message, String from, String to) {
        String text = message.replace(from, to);
        return text.replaceFirst(
                "Content-Length: \\d+",
                "Content-Length: " + new RawSip(text, "TCP").body().length());
    }

    static Stream<Arguments> deviations() {
        String good = sds(INFO, LIST, SDS, DATA);
        String publish = RawSip.request("PUBLISH", "", "Event: poc-settings");
        return Stream.of(
                Arguments.of("", good),
                Arguments.of("malformed-sip", good.replace("Max-Forwards: 70", "no name")),
                Arguments.of("malformed-body", changed(good, "--part--", "")),
                Arguments.of("cut-at-nul", sds(INFO, LIST, "\1", DATA)),
                Arguments.of("cut-at-nul", changed(good.substring(0, good.indexOf('\0')), "x", "x")),
                Arguments.of("malformed-message trimmed-line-end", sds(INFO, LIST, SDS, DATA.substring(0, 7))),
                Arguments.of("lone-part", request(Body.MCDATA_INFO, INFO.replace("one-to-one-sds", "msf-disc-res"))),
                Arguments.of("part-length", changed(good, "signalling\r\n", "signalling\r\nContent-Length:   38\r\n")),
                Arguments.of("preamble", changed(good.replaceFirst("--part", "Hello\r\n--part"), "x", "x")),
                Arguments.of(
                        "large-body", sds(INFO, LIST, SDS, RawSip.octets("03 01 78 ffff 01") + "x".repeat(65_534))),
                Arguments.of(
                        "part-missing",
                        request(Body.MCDATA_INFO, INFO, Body.RESOURCE_LISTS, LIST, Body.SIGNALLING, SDS)),
                Arguments.of("service-headers-missing", good.replace("P-Preferred-Service", "Subject")),
                Arguments.of(
                        "from-parameters require-outbound",
                        good.replace("org>;tag=1", "org;user=x>;tag=1\r\nRequire: outbound")),
                Arguments.of(
                        "warning-syntax", good + new RawSip(good, "TCP").reply("403 No", "Warning: 399 \"141 no\"")),
                Arguments.of("ok-for-accepted", good + new RawSip(good, "TCP").reply("200 OK")),
                Arguments.of("poc-settings-refused", publish + new RawSip(publish, "TCP").reply("489 Bad Event")),
                Arguments.of(
                        "xml-prefix xml-declaration",
                        sds(
                                INFO.substring(21)
                                        .replace("mcdatainfo", "m:mcdatainfo")
                                        .replace("xmlns", "xmlns:m"),
                                LIST,
                                SDS,
                                DATA)),
                Arguments.of(
                        "copy-control target",
                        sds(
                                INFO,
                                LIST.replace("</list>", "<entry uri=\"sip:c\" copyControl=\"to\"/></list>"),
                                SDS,
                                DATA)),
                Arguments.of(
                        "pidf-order",
                        RawSip.request(
                                "PUBLISH",
                                "<?xml version=\"1.0\"?><presence><p-id-fa/><tuple/></presence>",
                                "Content-Type: " + Body.PIDF)));
    }

    static Stream<Arguments> deviationsInContent() {
        String group = INFO.replace(
                "one-to-one-sds</request-type>",
                "group-sds</request-type><mcdata-request-uri><mcdataURI>"
                        + "sip:g@example.org</mcdataURI></mcdata-request-uri>");
        String delivered = RawSip.octets("05 02" + HEAD);
        return Stream.of(
                Arguments.of(
                        "service-headers-missing relayed-unchanged",
                        RawSip.message(Body.MCDATA_INFO, group, Body.SIGNALLING, SDS, Body.PAYLOAD, DATA)),
                Arguments.of("request-type", sds(INFO, LIST, RawSip.octets("02" + HEAD), DATA)),
                Arguments.of(
                        "client-id-missing",
                        request(Body.MCDATA_INFO, group, Body.SIGNALLING, SDS, Body.PAYLOAD, DATA)),
                Arguments.of(
                        "notification-without-info location-in-notification",
                        request(Body.RESOURCE_LISTS, LIST, Body.SIGNALLING, delivered + RawSip.octets("7e 0001 00"))),
                Arguments.of(
                        "notification-without-sender",
                        request(
                                Body.MCDATA_INFO,
                                group.replace("<request-type>group-sds</request-type>", "")
                                        .replace("request-uri", "calling-group-id"),
                                Body.RESOURCE_LISTS,
                                LIST,
                                Body.SIGNALLING,
                                delivered)),
                Arguments.of(
                        "two-application-ids unknown-ie",
                        sds(INFO, LIST, SDS + RawSip.octets("2201 7d 0002 0141 e1"), DATA)),
                Arguments.of(
                        "extra-media session-direction",
                        request(
                                        Body.SDP,
                                        "m=audio 9 RTP/AVP 0\r\na=sendonly",
                                        Body.MCDATA_INFO,
                                        INFO.replace("-sds<", "-sds-session<"),
                                        Body.RESOURCE_LISTS,
                                        LIST)
                                .replace("MESSAGE", "INVITE")),
                Arguments.of(
                        "split-send", RawMsrp.send("send", "msrp://h/s;tcp", "1", "1-*/*", Body.PAYLOAD, DATA, '$')),
                Arguments.of("malformed-msrp", "MSRP send SEND\r\nno colon\r\n-------send$\r\n"),
                Arguments.of(
                        "no-carrier ttl older-ieis malformed-message",
                        new String(
                                        Frames.pcap(
                                                101,
                                                List.of(Frames.ipv4(
                                                        17,
                                                        0,
                                                        Frames.udp(
                                                                8809,
                                                                hex("07 006ab66240 01" + "11".repeat(32)
                                                                        + "0001 61 24 0005 "
                                                                        + "7369703a62 78 0002 01 41"))))),
                                        ISO_8859_1)
                                .replace("\u00ff\u0011", "@\u0011")));
    }

    @ParameterizedTest(name = "[{index}] {0}")
    @MethodSource({"deviations", "deviationsInContent", "answers"})
    void eachDeviationYieldsItsFindings(String ids, String message) throws IOException {
        assertThat(findings(message)).containsExactlyInAnyOrder(ids.isEmpty() ? new String[0] : ids.split(" "));
    }

    @ParameterizedTest
    @CsvSource({
        "vectorcore-register-not-bound, register-not-bound",
        "vectorcore-invite-answered-with-audio, answer-without-msrp"
    })
    void aRealServersEmptyAnswerIsFound(String name, String id) throws IOException {
        assertThat(findings(Files.readString(Prerequisites.sharedData("server-messages/" + name + ".sip"), ISO_8859_1)))
                .containsExactly(id);
    }

    /** A request from a user to themselves, and an answer to it that has no Contact. */
    private static String answered(String method, String offer, String answer, String... headers) {
        String request = RawSip.request(method, offer, headers).replaceAll("(?m)^(From|To): <[^>]*>", "$1: <sip:a@b>");
        return request
                + changed(new RawSip(request, "TCP").reply("200 OK") + answer, "x", "x")
                        .replaceAll("(?m)^Contact: .*\r\n", "")
                        .replace(
                                "Content-Length",
                                (answer.isEmpty() ? "" : "Content-Type: application/sdp\r\n") + "Content-Length");
    }

    static Stream<Arguments> answers() {
        String contact = "Contact: <sip:a@192.0.2.1>";
        String sdp = "Content-Type: application/sdp";
        String msrp = "m=message 9 TCP/MSRP *\r\n";
        String audio = "m=audio 9 RTP/AVP 0\r\n";
        String register = answered("REGISTER", "", "", contact, "Expires: 600");
        return Stream.of(
                Arguments.of("register-not-bound", register),
                Arguments.of("", register.replace("200 OK", "200 OK\r\n" + contact)),
                Arguments.of("", register.replace("200 OK", "401 Unauthorized")),
                Arguments.of("", register.replace("From: <sip:a@b>", "From: <sip:core@b>")),
                Arguments.of("", answered("REGISTER", "", "", contact, "Expires: 0")),
                Arguments.of("", answered("REGISTER", "", "", contact + ";expires=0", "Expires: 600")),
                Arguments.of("", answered("REGISTER", "", "")),
                Arguments.of("answer-without-msrp", answered("INVITE", msrp, audio, sdp)),
                Arguments.of("answer-without-msrp", answered("INVITE", msrp, "", sdp)),
                Arguments.of("", answered("INVITE", msrp, msrp, sdp)),
                Arguments.of("", answered("INVITE", audio, audio, sdp)));
    }

    @Test
    void theManualListsEachRuleWithItsSeverity() throws IOException {
        String manual = Files.readString(Prerequisites.ROOT.resolve("docs/interop.md"));
        assertThat(Rule.values())
                .allSatisfy(rule -> assertThat(manual)
                        .containsPattern("\\| " + rule.severity.name().toLowerCase(Locale.ROOT) + " \\|[^|]*`"
                                + rule.id() + "`"));
    }
}
