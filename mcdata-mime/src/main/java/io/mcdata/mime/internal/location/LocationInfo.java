package io.mcdata.mime.internal.location;

import io.mcdata.codec.Position;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.McDataParts;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The content of a location-info document: a configuration, a request or a report (TS 24.282 Annex D.4). */
public sealed interface LocationInfo {
    /** The second media type under which servers send the document. We send {@link Body#LOCATION}. */
    String OTHER_MEDIA_TYPE = "application/vnd.3gpp.location-info+xml";

    /** The most characters in the ID of a request or of a trigger. A report repeats these IDs. */
    int MAX_ID_LENGTH = 256;

    /**
     * Tells a client what to report and when (17.2.2).
     *
     * @param update whether this adds to the configuration in force, and does not replace that configuration
     */
    record Configuration(boolean update, Criteria routine, Criteria emergency) implements LocationInfo {}

    /** The half of a configuration that applies outside an emergency, or the half that applies during one. */
    record Criteria(@Nullable Requested requested, List<Trigger> triggers) {
        public static final Criteria NONE = new Criteria(null, List.of());

        public Criteria {
            triggers = List.copyOf(triggers);
        }
    }

    /** Whether a triggered report is to hold the coordinate, and the least time between such reports. */
    record Requested(boolean coordinate, Duration minimumInterval) {}

    /**
     * Asks for a report (17.2.3).
     *
     * @param refresh whether the asker wants a new fix, and not the last one that the server holds
     */
    record Request(String id, boolean refresh) implements LocationInfo {}

    /**
     * Says where a user is (17.2.4).
     *
     * @param requestId the ID of the request that this answers
     * @param reportingUser the user, whom a server names when it passes a report on
     * @param fix null if the user gives no position
     */
    record Report(
            @Nullable String requestId,
            boolean emergency,
            List<String> triggerIds,
            @Nullable String reportingUser,
            @Nullable Fix fix)
            implements LocationInfo {
        public Report {
            triggerIds = List.copyOf(triggerIds);
        }
    }

    /** A position, with the altitude and the horizontal accuracy in metres, and the time of the measurement. */
    record Fix(
            Position position,
            @Nullable Integer altitude,
            @Nullable Double accuracy,
            @Nullable Instant time) {}

    /** Returns the first part of either media type. */
    static Optional<Body> find(McDataParts parts) {
        return Stream.of(Body.LOCATION, OTHER_MEDIA_TYPE)
                .flatMap(type -> parts.bodies(type).stream())
                .findFirst();
    }

    static LocationInfo parse(Body body) throws MalformedBodyException {
        return LocationReader.read(body);
    }

    default Body toBody() {
        return LocationWriter.write(this);
    }
}
