package io.mcdata.sip.internal.request;

import io.mcdata.core.Location;
import io.mcdata.mime.Body;
import io.mcdata.mime.Indicator;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.McDataParts;
import io.mcdata.mime.internal.location.LocationInfo;
import io.mcdata.mime.internal.location.LocationInfo.Fix;
import io.mcdata.mime.internal.location.LocationInfo.Report;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a {@link Location} into the Report of a location-info part, and back. */
public final class LocationParts {
    private LocationParts() {}

    /** Whether a MESSAGE is about location alone. An alert or short data may also have a location part. */
    public static boolean isLocationMessage(RequestParts parts) {
        return !parts.isMcData()
                && LocationInfo.find(parts.content()).isPresent()
                && Stream.of(Indicator.values())
                        .allMatch(indicator -> parts.info().indicator(indicator).isEmpty());
    }

    /** Makes the part for an alert or an emergency session. Without a location the report is empty. */
    public static Body emergencyReport(@Nullable Location location) {
        return new Report(null, true, List.of(), null, location == null ? null : toFix(location)).toBody();
    }

    /**
     * Returns the location in the request's report, if the request has one. A faulty part must not cost the request
     * that carries the part, so the fault only goes to {@code faults}.
     */
    public static Optional<Location> read(McDataParts parts, Consumer<String> faults) {
        Optional<Body> part = LocationInfo.find(parts);
        try {
            return part.isPresent() && LocationInfo.parse(part.get()) instanceof Report report
                    ? location(report)
                    : Optional.empty();
        } catch (MalformedBodyException e) {
            faults.accept(String.valueOf(e.getMessage()));
            return Optional.empty();
        }
    }

    public static Fix toFix(Location location) {
        return new Fix(
                location.position(),
                location.altitude().isPresent() ? location.altitude().getAsInt() : null,
                location.accuracy().isPresent() ? location.accuracy().getAsDouble() : null,
                location.time().orElse(null));
    }

    public static Optional<Location> location(Report report) {
        return Optional.ofNullable(report.fix()).map(LocationParts::toLocation);
    }

    private static Location toLocation(Fix fix) {
        Location location = Location.of(fix.position());
        if (fix.altitude() != null) {
            location = location.withAltitude(fix.altitude());
        }
        if (fix.accuracy() != null) {
            location = location.withAccuracy(fix.accuracy());
        }
        return fix.time() == null ? location : location.withTime(fix.time());
    }
}
