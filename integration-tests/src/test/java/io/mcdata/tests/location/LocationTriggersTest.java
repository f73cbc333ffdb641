package io.mcdata.tests.location;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.Urgency;
import io.mcdata.sip.SessionRequest;
import io.mcdata.testing.RawSip;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** When the client reports unasked, on a manual clock. */
class LocationTriggersTest extends ScriptedLocationFixture {
    @BeforeEach
    void connectInLondon() throws Exception {
        connect();
        client.locations().share(LONDON);
    }

    private List<String> moveTo(double latitude, double longitude) throws Exception {
        assertThat(reportsWithin(1)).isEmpty();
        client.locations().share(Location.of(latitude, longitude));
        return reportsWithin(0);
    }

    /** Codes whole degrees as TS 23.032 6.1 does, for a point on or north of the equator. */
    private static String point(String name, int north, int east) {
        return "<" + name + "><longitude><threebytes>" + (((long) east << 23) / 180 & 0xFF_FFFF)
                + "</threebytes></longitude><latitude><threebytes>" + ((long) north << 23) / 90
                + "</threebytes></latitude></" + name + ">";
    }

    private static String areaTriggers(String shape) {
        String area = "<GeographicalArea>" + shape + "</GeographicalArea>";
        return "<GeographicalAreaChange><AnyAreaChange TriggerId='any'/><EnterSpecificAreaType TriggerId='in'>" + area
                + "</EnterSpecificAreaType><ExitSpecificAreaType TriggerId='out'>" + area
                + "</ExitSpecificAreaType></GeographicalAreaChange>";
    }

    @Test
    void nothingIsReportedWithoutAConfiguration() throws Exception {
        assertThat(moveTo(10, 10)).isEmpty();
        assertThat(reportsWithin(30)).isEmpty();
    }

    @Test
    void triggersWaitForTheMinimumIntervalAndThenShareOneReport() throws Exception {
        tell(configuration("Full", 10, periodic("a", 4) + periodic("b", 15)));

        assertThat(reportsWithin(21)).containsExactly("10:a", "20:a+b");
    }

    @Test
    void aRequestIsAnsweredAtOnceAndStartsTheIntervalAgain() throws Exception {
        tell(configuration("Full", 10, periodic("a", 4)));
        assertThat(reportsWithin(5)).isEmpty();

        assertThat(askForReport().body()).contains("ReportID=\"r1\"", "<TriggerId>a</TriggerId>", LONDON_LATITUDE);
        assertThat(reportsWithin(11)).containsExactly("10:a");
    }

    @Test
    void noConfigurationGetsMoreThanOneReportASecond() throws Exception {
        tell(configuration("Full", 0, periodic("a", 0)));

        assertThat(reportsWithin(3)).containsExactly("1:a", "2:a", "3:a");
    }

    @Test
    void anUpdateAddsAndReplacesByIdAndAFullConfigurationReplacesAll() throws Exception {
        tell(configuration("Full", 1, periodic("a", 5) + periodic("b", 6)));
        tell(configuration("Update", 1, periodic("b", 7) + periodic("c", 9)));
        assertThat(reportsWithin(9)).containsExactly("5:a", "7:b", "9:c");

        tell(configuration("Full", 1, periodic("d", 8)));
        assertThat(reportsWithin(9)).containsExactly("8:d");

        tell("<Configuration/>");
        assertThat(reportsWithin(20)).isEmpty();
    }

    @Test
    void aConfigurationWithTooManyTriggersIsRefusedAndChangesNothing() throws Exception {
        tell(configuration("Full", 1, periodic("a", 5)));
        String many = IntStream.range(0, 64).mapToObj(i -> periodic("t" + i, 1)).collect(Collectors.joining());

        assertThat(server.ask(message(configuration("Update", 1, many), FROM_SERVER))
                        .status())
                .isEqualTo(400);
        assertThat(inbox.problem().detail()).contains("65 triggers are more than the limit of 64");
        assertThat(reportsWithin(5)).containsExactly("5:a");
    }

    @Test
    void aTriggeredReportHasNoPositionIfTheServerAsksOnlyForOtherThings() throws Exception {
        tell(configuration("Full", 1, periodic("a", 1)).replace("<GeographicalCoordinate/>", "<ServingEcgi/>"));

        assertThat(after(Duration.ofSeconds(1)))
                .singleElement()
                .satisfies(report -> assertThat(report.body()).doesNotContain("CurrentCoordinate"));
    }

    @Test
    void distanceIsMeasuredFromTheLastReport() throws Exception {
        tell(configuration("Full", 1, "<TravelledDistance TriggerId='d'>200</TravelledDistance>"));

        // A thousandth of a degree of latitude is 111 m.
        assertThat(moveTo(51.5082, -0.1276)).isEmpty();
        assertThat(moveTo(51.5092, -0.1276)).containsExactly("0:d");
        assertThat(moveTo(51.5102, -0.1276)).isEmpty();
        assertThat(moveTo(51.5072, -0.1276)).containsExactly("0:d");
    }

    @Test
    void aPolygonMayBeConcaveAndSpanThe180thMeridian() throws Exception {
        client.locations().share(Location.of(11, 179));
        tell(configuration(
                "Full",
                1,
                areaTriggers("<PolygonArea>" + point("Corner", 10, 178) + point("Corner", 10, -178)
                        + point("Corner", 14, -178) + point("Corner", 12, 180) + point("Corner", 14, 178)
                        + "</PolygonArea>")));

        assertThat(moveTo(11, -179)).isEmpty();
        assertThat(moveTo(13.5, 180)).containsExactly("0:any+out");
        assertThat(moveTo(11, 0)).isEmpty();
        assertThat(moveTo(11, -2)).isEmpty();
        assertThat(moveTo(13, 178.5)).containsExactly("0:any+in");
    }

    @Test
    void anArcIsASectorMeasuredClockwiseFromNorth() throws Exception {
        // The sector has a radius of 1000 m, and runs from 350 degrees through north to 100 degrees.
        tell(configuration(
                "Full",
                1,
                areaTriggers("<EllipsoidArcArea>" + point("Center", 0, 0) + "<Radius>200</Radius>"
                        + "<OffsetAngle>175</OffsetAngle><IncludedAngle>54</IncludedAngle></EllipsoidArcArea>")));

        assertThat(moveTo(0, -0.005)).isEmpty();
        assertThat(moveTo(0.005, 0)).containsExactly("0:any+in");
        assertThat(moveTo(0, 0.008)).isEmpty();
        assertThat(moveTo(0, 0.010)).containsExactly("0:any+out");
        assertThat(moveTo(-0.005, 0.005)).isEmpty();
    }

    @Test
    void theEmergencyCriteriaApplyWhileOurOwnAlertStands() throws Exception {
        McDataId group = McDataId.of("sip:fire@example.org");
        tell(configuration("Full", 10, periodic("routine", 12))
                .replace(
                        "</Configuration>",
                        "<EmergencyLocationInformation><GeographicalCoordinate/><minimumIntervalLength>2"
                                + "</minimumIntervalLength></EmergencyLocationInformation><anyExt>"
                                + "<EmergencyTriggeringCriteria>" + periodic("urgent", 5)
                                + "</EmergencyTriggeringCriteria></anyExt></Configuration>"));

        client.alerts().raise(group);
        assertThat(server.answer("200 OK").body()).contains("alert-ind", LONDON_LATITUDE);
        assertThat(reportsWithin(13)).containsExactly("5:urgent (emergency)", "10:urgent (emergency)");

        client.alerts().cancel(group);
        assertThat(reportsWithin(13)).containsExactly("12:routine");
    }

    @Test
    void aSessionCountsAsACallUnlessItIsUrgent() throws Exception {
        tell(configuration("Full", 1, event("GroupCallNonEmergency", "g") + event("PrivateCallNonEmergency", "p")));

        client.openSession(SessionRequest.toGroup("sip:fire@example.org"));
        assertThat(reportsWithin(1)).containsExactly("1:g");
        client.openSession(SessionRequest.to("sip:ben@example.org"));
        assertThat(reportsWithin(1)).containsExactly("1:p");
        client.openSession(SessionRequest.toGroup("sip:fire@example.org").withUrgency(Urgency.Level.EMERGENCY));
        assertThat(reportsWithin(2)).noneMatch(report -> report.contains(":g"));
    }

    @Test
    void gainingAndLosingAnAliasFireTheirTriggers() throws Exception {
        tell(configuration(
                "Full",
                1,
                "<McdataSignallingEvent><anyExt><FunctionalAliasActivation TriggerId='on'/>"
                        + "<FunctionalAliasDeactivation TriggerId='off'/></anyExt></McdataSignallingEvent>"));

        client.activateAlias("sip:engine7@example.org");
        assertThat(reportsWithin(2)).containsExactly("1:on");
        client.deactivateAlias("sip:engine7@example.org");
        assertThat(reportsWithin(2)).containsExactly("0:off");
    }

    @Test
    void settingTheDateChangesNoInterval() throws Exception {
        tell(configuration("Full", 10, periodic("a", 1)));

        clock.step(Duration.ofDays(1));
        assertThat(reportsWithin(10)).containsExactly("10:a");
        clock.step(Duration.ofDays(-2));
        assertThat(reportsWithin(10)).containsExactly("10:a");
    }

    @Test
    void aReportThatMeetsABusyServerIsRepeatedWithTheNewPosition() throws Exception {
        client.locations().share(Location.of(1, 1));
        tell(configuration("Full", 1, event("LocationConfigurationReceived", "c")));
        server.send(after(Duration.ofSeconds(1)).get(0).reply("486 Busy Here", "Retry-After: 8"));
        client.locations().share(LONDON);

        assertThat(inbox.problem().kind()).isEqualTo(Problem.Kind.LOCATION);
        assertThat(after(Duration.ofSeconds(7))).isEmpty();
        assertThat(after(Duration.ofSeconds(1)))
                .singleElement()
                .satisfies(report -> assertThat(report.body()).contains("<TriggerId>c<", LONDON_LATITUDE));
    }

    @Test
    void aRefusedReportIsNotRepeated() throws Exception {
        tell(configuration("Full", 1, event("LocationConfigurationReceived", "c")));
        server.send(after(Duration.ofSeconds(1)).get(0).reply("488 Not Acceptable Here"));

        assertThat(inbox.problem().detail()).contains("a location report was not accepted", "488");
        assertThat(reportsWithin(20)).isEmpty();
    }

    @Test
    void anOutageEndsInOneReportThatAlsoTellsOfTheNewSignOn() throws Exception {
        tell(configuration("Full", 1, periodic("a", 50) + event("InitialLogOn", "on")));
        assertThat(reportsWithin(3)).containsExactly("1:on");
        tell(configuration("Full", 1, periodic("a", 50) + event("InitialLogOn", "on")));
        assertThat(reportsWithin(3)).isEmpty();

        server.nextConnection().close();
        await().until(() -> !client.state().isOnline());
        clock.advance(Duration.ofSeconds(120));
        RawSip register = server.next();
        assertThat(register.startLine()).startsWith("REGISTER");
        server.send(register.reply("200 OK"));

        assertThat(triggerIds(server.answer("200 OK"))).isEqualTo("a+on");
        assertThat(reportsWithin(10)).isEmpty();
    }
}
