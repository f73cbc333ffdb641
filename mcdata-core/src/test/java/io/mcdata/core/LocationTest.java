package io.mcdata.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LocationTest {
    /** The distances are the WGS 84 meridian quadrant, and one degree and 180 degrees of the equator. */
    @ParameterizedTest
    @CsvSource({"0, 0, 90, 0, 10001966", "0, 179.5, 0, -179.5, 111319", "0, -90, 0, 90, 20037508"})
    void distancesAgreeWithTheEllipsoid(double north, double east, double toNorth, double toEast, double metres) {
        assertThat(Location.of(north, east).metresTo(Location.of(toNorth, toEast)))
                .isCloseTo(metres, withinPercentage(0.2));
    }

    @Test
    void valuesThatAReportCannotCarryAreRefused() {
        Location here = Location.of(1, 2);

        assertThatIllegalArgumentException().isThrownBy(() -> here.withAltitude(32_768));
        assertThatIllegalArgumentException().isThrownBy(() -> here.withAccuracy(Double.NaN));
        assertThatIllegalArgumentException().isThrownBy(() -> here.withAccuracy(-1));
        assertThatIllegalArgumentException().isThrownBy(() -> here.withTime(Instant.MAX));
        assertThatIllegalArgumentException().isThrownBy(() -> here.withTime(Instant.EPOCH.minusMillis(1)));
    }
}
