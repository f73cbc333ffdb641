package io.mcdata.mime.internal.location;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.codec.Position;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.internal.location.LocationInfo.Configuration;
import io.mcdata.mime.internal.location.LocationInfo.Criteria;
import io.mcdata.mime.internal.location.LocationInfo.Fix;
import io.mcdata.mime.internal.location.LocationInfo.Report;
import io.mcdata.mime.internal.location.LocationInfo.Request;
import io.mcdata.mime.internal.location.LocationInfo.Requested;
import io.mcdata.testing.Prerequisites;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import net.jqwik.api.constraints.Scale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The location-info document of TS 24.282 Annex D.4. */
class LocationInfoTest {
    private static final String POINT = "<longitude>16771269</longitude><latitude>4800818</latitude>";
    private static final Position LONDON = Position.of(51.5072, -0.1276);

    private static LocationInfo parse(String content) throws MalformedBodyException {
        return LocationInfo.parse(
                Body.of(Body.LOCATION, ("<location-info>" + content + "</location-info>").getBytes(UTF_8)));
    }

    private static Report report(Fix fix) {
        return new Report(null, false, List.of(), null, fix);
    }

    @ParameterizedTest
    @CsvSource({
        "51.5072, -0.1276, 4800818, 16771269",
        "-33.8568, 151.2153, 11544290, 7047143",
        "0, 0, 0, 0",
        "90, -180, 8388607, 8388608",
        "-90, 90, 16777215, 4194304"
    })
    void coordinatesAreUnsignedDecimalsWithTheLongitudeFirst(double north, double east, int latitude, int longitude) {
        Body body = report(new Fix(Position.of(north, east), null, null, null)).toBody();

        assertThat(body.content().toUtf8())
                .contains("<CurrentCoordinate><longitude type=\"Normal\"><threebytes>" + longitude
                        + "</threebytes></longitude><latitude type=\"Normal\"><threebytes>" + latitude
                        + "</threebytes></latitude></CurrentCoordinate>");
    }

    @Property(seed = "23032", tries = 500)
    void aReportReadsBackUnchanged(
            @ForAll @IntRange(max = 0xFF_FFFF) int latitude,
            @ForAll @IntRange(max = 0xFF_FFFF) int longitude,
            @ForAll short altitude,
            @ForAll @IntRange(max = 127) int accuracy,
            @ForAll @LongRange(max = 253_402_300_799_999L) long millis,
            @ForAll boolean emergency)
            throws Exception {
        Position position = LocationCoding.position(latitude, longitude);
        Fix fix = new Fix(
                position, (int) altitude, LocationCoding.accuracyMetres(accuracy), Instant.ofEpochMilli(millis));
        Report report = new Report("a\"<&>", emergency, List.of("t<1>", "t2"), "sip:a&b@example.org", fix);

        assertThat(LocationInfo.parse(report.toBody())).isEqualTo(report);
        assertThat(LocationCoding.latitude(position)).isEqualTo(latitude);
        assertThat(LocationCoding.longitude(position)).isEqualTo(longitude);
    }

    @Property(seed = "23032", tries = 500)
    void anAccuracyIsRoundedUpByLessThanOneStep(@ForAll @DoubleRange(max = 1_800_000) @Scale(2) double metres) {
        assertThat(LocationCoding.accuracyMetres(LocationCoding.accuracyCode(metres)))
                .isBetween(metres - 1e-6, metres * 1.1 + 1.000_001);
    }

    @Test
    void theExampleConfigurationIsReadWhole() throws Exception {
        String sip = Files.readString(Prerequisites.sharedData("procedure-examples/location-configuration-down.sip"));
        String content = sip.substring(sip.indexOf("<Configuration"), sip.indexOf("</location-info>"));

        assertThat(parse(content))
                .isEqualTo(new Configuration(
                        false,
                        new Criteria(
                                new Requested(true, Duration.ofSeconds(10)),
                                List.of(
                                        new Trigger.Periodic("t1", Duration.ofSeconds(60)),
                                        new Trigger.Distance("t2", 200),
                                        new Trigger.Signalling("t3", Trigger.Event.CONFIGURATION_RECEIVED))),
                        new Criteria(
                                new Requested(true, Duration.ofSeconds(2)),
                                List.of(new Trigger.Periodic("t4", Duration.ofSeconds(5))))));
        assertThat(parse(content).toBody().content().toUtf8().replaceAll("<(\\w+)([^<>]*)></\\1>", "<$1$2/>"))
                .contains(content.replaceAll("[\r\n]", ""));
    }

    @Test
    void everyKindOfTriggerReadsBackUnchanged() throws Exception {
        List<Trigger> triggers = List.of(
                new Trigger.Signalling("a", Trigger.Event.INITIAL_LOG_ON),
                new Trigger.Signalling("b", Trigger.Event.ALIAS_DEACTIVATION),
                new Trigger.AnyAreaChange("c"),
                new Trigger.AreaCrossing("d", true, new Area.Arc(LONDON, 500, 358, 360)),
                new Trigger.AreaCrossing(
                        "e", false, new Area.Polygon(List.of(LONDON, Position.of(52, 0), Position.of(-1, 1)))));
        Configuration configuration = new Configuration(true, Criteria.NONE, new Criteria(null, triggers));

        assertThat(LocationInfo.parse(configuration.toBody())).isEqualTo(configuration);
    }

    @Test
    void triggersThatNeedARadioAreIgnored() throws Exception {
        assertThat(parse("<Configuration><TriggeringCriteria><CellChange><AnyCellChange TriggerId='c'/></CellChange>"
                        + "<anyExt><AddaptiveTrigger><PeriodicReport TriggerId='x'>1</PeriodicReport>"
                        + "</AddaptiveTrigger></anyExt></TriggeringCriteria></Configuration>"))
                .isEqualTo(new Configuration(false, Criteria.NONE, Criteria.NONE));
    }

    @Test
    void prefixesAndOtherSpellingsAreAccepted() throws Exception {
        assertThat(parse("<l:request xmlns:l='urn:other' RequestID=' r1 ' refresh='1'/>"))
                .isEqualTo(new Request("r1", true));
    }

    @ParameterizedTest
    @CsvSource({
        "2026-01-01T13:00:00+01:00, 2026-01-01T12:00:00Z",
        "2026-01-01T12:00:00, 2026-01-01T12:00:00Z",
        "yesterday,",
        "+999999999-01-01T00:00:00Z,"
    })
    void aBadOptionalValueDoesNotCostThePosition(String written, Instant time) throws Exception {
        assertThat(parse("<Report><CurrentLocation><CurrentCoordinate>" + POINT + "<altitude>40000</altitude>"
                        + "<horizontalaccuracy>128</horizontalaccuracy></CurrentCoordinate><locTimestamp>" + written
                        + "</locTimestamp></CurrentLocation></Report>"))
                .isEqualTo(report(new Fix(LONDON, null, null, time)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
        <Other/> | no Configuration, Request or Report
        <Request/> | Request has no RequestId
        <Request RequestId='a&#9;b'/> | no control character
        <CurrentCoordinate><latitude>1</latitude></CurrentCoordinate> | no longitude
        <CurrentCoordinate><latitude>51.5</latitude></CurrentCoordinate> | latitude is not a whole number
        <CurrentCoordinate><latitude>16777216</latitude></CurrentCoordinate> | from 0 to 16777215
        <PeriodicReport TriggerId='t'>-1</PeriodicReport> | PeriodicReport is not a whole number
        <TravelledDistance>5</TravelledDistance> | TravelledDistance has no TriggerId
        <EnterSpecificAreaType TriggerId='t'><PolygonArea/></EnterSpecificAreaType> | 3 to 15 corners, not 0
        """)
    void aFaultIsNamed(String content, String problem) {
        String whole = content.startsWith("<Current")
                ? "<Report>" + content + "</Report>"
                : content.matches("<(Other|Request).*")
                        ? content
                        : "<Configuration><TriggeringCriteria>" + content + "</TriggeringCriteria></Configuration>";

        assertThatThrownBy(() -> parse(whole))
                .isInstanceOf(MalformedBodyException.class)
                .hasMessageContaining(problem);
    }
}
