package io.mcdata.sip;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Another user's location report, which the server has passed on. Immutable. */
public final class LocationReport {
    private final McDataId user;
    private final @Nullable Location location;
    private final boolean emergency;
    private final Instant receivedAt;

    private LocationReport(McDataId user, @Nullable Location location, boolean emergency, Instant receivedAt) {
        this.user = requireNonNull(user, "user");
        this.location = location;
        this.emergency = emergency;
        this.receivedAt = requireNonNull(receivedAt, "receivedAt");
    }

    /** Creates a report. This is for tests. */
    public static LocationReport of(McDataId user, @Nullable Location location, boolean emergency, Instant receivedAt) {
        return new LocationReport(user, location, emergency, receivedAt);
    }

    public McDataId user() {
        return user;
    }

    /** Empty if the user's client has no position, or does not share its position. */
    public Optional<Location> location() {
        return Optional.ofNullable(location);
    }

    /** Whether the user's client was in an emergency when it reported. */
    public boolean isEmergency() {
        return emergency;
    }

    /** When the report arrived, by this client's clock. The position may be older: see {@link Location#time()}. */
    public Instant receivedAt() {
        return receivedAt;
    }

    /** Leaves out the position, so that the text is safe to log. */
    @Override
    public String toString() {
        return "a location report from " + user;
    }
}
