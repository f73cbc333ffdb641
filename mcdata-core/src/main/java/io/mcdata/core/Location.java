package io.mcdata.core;

import static java.util.Objects.requireNonNull;

import io.mcdata.codec.Position;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** Where a user is: a position, and the altitude, the accuracy and the time of measurement if known. Immutable. */
public final class Location {
    private static final double EARTH_RADIUS_METRES = 6_371_008.8;
    private static final Instant YEAR_10000 =
            Instant.parse("9999-12-31T23:59:59Z").plusSeconds(1);

    private final Position position;
    private final @Nullable Integer altitude;
    private final @Nullable Double accuracy;
    private final @Nullable Instant time;

    private Location(Position position, @Nullable Integer altitude, @Nullable Double accuracy, @Nullable Instant time) {
        this.position = position;
        this.altitude = altitude;
        this.accuracy = accuracy;
        this.time = time;
    }

    public static Location of(Position position) {
        return new Location(requireNonNull(position, "position"), null, null, null);
    }

    /**
     * Makes a location from WGS 84 degrees. South and west are negative.
     *
     * @throws IllegalArgumentException outside -90 to 90 and -180 to 180
     */
    public static Location of(double latitude, double longitude) {
        return of(Position.of(latitude, longitude));
    }

    /**
     * Returns a copy with that altitude.
     *
     * @throws IllegalArgumentException outside -32,768 to 32,767 metres
     */
    public Location withAltitude(int metres) {
        if (metres < Short.MIN_VALUE || metres > Short.MAX_VALUE) {
            throw new IllegalArgumentException("an altitude must be between -32768 and 32767 metres, not " + metres);
        }
        return new Location(position, metres, accuracy, time);
    }

    /**
     * Returns a copy with that radius of horizontal uncertainty. A report rounds the radius up, in steps of about 10%.
     *
     * @throws IllegalArgumentException if the radius is negative or is not a finite number
     */
    public Location withAccuracy(double metres) {
        if (!Double.isFinite(metres) || metres < 0) {
            throw new IllegalArgumentException("an accuracy must be 0 metres or more, not " + metres);
        }
        return new Location(position, altitude, metres, time);
    }

    /**
     * Returns a copy with that time of measurement, cut to whole milliseconds.
     *
     * @throws IllegalArgumentException outside the years 1970 to 9999
     */
    public Location withTime(Instant measured) {
        if (measured.isBefore(Instant.EPOCH) || !measured.isBefore(YEAR_10000)) {
            throw new IllegalArgumentException("a time must be in the years 1970 to 9999, not " + measured);
        }
        return new Location(position, altitude, accuracy, measured.truncatedTo(ChronoUnit.MILLIS));
    }

    public Position position() {
        return position;
    }

    /** The altitude in metres. */
    public OptionalInt altitude() {
        return altitude == null ? OptionalInt.empty() : OptionalInt.of(altitude);
    }

    /** The radius of horizontal uncertainty in metres. */
    public OptionalDouble accuracy() {
        return accuracy == null ? OptionalDouble.empty() : OptionalDouble.of(accuracy);
    }

    /** When the position was measured, by the clock of the device that measured it. That clock may be wrong. */
    public Optional<Instant> time() {
        return Optional.ofNullable(time);
    }

    /** The distance over the ground in metres. The Earth is taken as a sphere, so the error can reach 0.6%. */
    public double metresTo(Location other) {
        double from = Math.toRadians(position.latitude());
        double to = Math.toRadians(other.position.latitude());
        double north = Math.sin((to - from) / 2);
        double east = Math.sin(Math.toRadians(other.position.longitude() - position.longitude()) / 2);
        double haversine = north * north + Math.cos(from) * Math.cos(to) * east * east;
        return 2 * EARTH_RADIUS_METRES * Math.asin(Math.min(1, Math.sqrt(haversine)));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Location location
                && position.equals(location.position)
                && Objects.equals(altitude, location.altitude)
                && Objects.equals(accuracy, location.accuracy)
                && Objects.equals(time, location.time);
    }

    @Override
    public int hashCode() {
        return Objects.hash(position, altitude, accuracy, time);
    }

    /** The latitude and the longitude, and the time if known. */
    @Override
    public String toString() {
        return position + (time == null ? "" : " at " + time);
    }
}
