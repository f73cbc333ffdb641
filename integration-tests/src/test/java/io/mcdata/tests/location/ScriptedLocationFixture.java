package io.mcdata.tests.location;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Location;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Plays a server's side of the location procedures, in XML that none of the product's code has written. */
abstract class ScriptedLocationFixture extends ScriptedServerFixture {
    static final String TYPE = "application/vnd.3gpp.mcdata-location-info+xml";
    static final String FROM_SERVER = "P-Asserted-Identity: <sip:mcdata@example.org>";
    static final Location LONDON = Location.of(51.5072, -0.1276);
    static final String LONDON_LATITUDE = "<threebytes>4800818</threebytes>";
    static final String REQUEST = "<Request RequestId='r1'/>";

    private static final Pattern TRIGGER_ID = Pattern.compile("<TriggerId>(.*?)</TriggerId>");

    static String message(String content, String header) {
        return RawSip.request("MESSAGE", document(content), "Content-Type: " + TYPE, header);
    }

    static String document(String content) {
        return "<location-info xmlns='urn:3gpp:ns:mcdataLocationInfo:1.0'>" + content + "</location-info>";
    }

    static String configuration(String scope, int minimumInterval, String triggers) {
        return "<Configuration ConfigScope='" + scope + "'><NonEmergencyLocationInformation><GeographicalCoordinate/>"
                + "<minimumIntervalLength>" + minimumInterval + "</minimumIntervalLength>"
                + "</NonEmergencyLocationInformation><TriggeringCriteria>" + triggers
                + "</TriggeringCriteria></Configuration>";
    }

    static String periodic(String id, int seconds) {
        return "<PeriodicReport TriggerId='" + id + "'>" + seconds + "</PeriodicReport>";
    }

    static String event(String element, String id) {
        return "<McdataSignallingEvent><" + element + " TriggerId='" + id + "'/></McdataSignallingEvent>";
    }

    /** Sends the content from the server, and expects 200. */
    void tell(String content) throws Exception {
        assertThat(server.ask(message(content, FROM_SERVER)).status()).isEqualTo(200);
    }

    /** Asks for the client's location, and accepts the report. */
    RawSip askForReport() throws Exception {
        tell(REQUEST);
        return server.answer("200 OK");
    }

    static String triggerIds(RawSip report) {
        return TRIGGER_ID
                .matcher(report.body())
                .results()
                .map(match -> match.group(1))
                .collect(Collectors.joining("+"));
    }

    /** Lets that many seconds pass one by one, accepts each report, and describes each as "second:trigger+trigger". */
    List<String> reportsWithin(int seconds) throws Exception {
        List<String> reports = new ArrayList<>();
        for (int second = 0; second <= seconds; second++) {
            clock.advance(Duration.ofSeconds(second == 0 ? 0 : 1));
            for (List<RawSip> sent = server.drain(); !sent.isEmpty(); sent = server.drain()) {
                for (RawSip request : sent) {
                    if (TYPE.equals(request.header("Content-Type"))) {
                        String type = request.body().contains("ReportType=\"Emergency\"") ? " (emergency)" : "";
                        reports.add(second + ":" + triggerIds(request) + type);
                    }
                    answer(request);
                }
            }
        }
        return reports;
    }

    /** Plays a server that has no sessions and sends no notifications. */
    private void answer(RawSip request) throws Exception {
        switch (request.startLine().split(" ")[0]) {
            case "ACK" -> {}
            case "INVITE" -> server.send(request.reply("603 Decline"));
            case "SUBSCRIBE" -> server.send(request.reply("489 Bad Event"));
            default -> server.send(request.reply("200 OK"));
        }
    }
}
