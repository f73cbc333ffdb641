package io.mcdata.sip;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.core.SendResult;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What came of asking where one user is. Immutable. */
public final class LocationAnswer {
    /** How the question ended. A later release may add to these. */
    public enum Status {
        /** The user's client gave a position. */
        LOCATED,
        /** The user's client answered, but gave no position. */
        NO_POSITION,
        /** No report came in time. The user may be offline, or the server may withhold the user's position. */
        TIMED_OUT,
        /** The server refused the question, for example with warning 244 (bad targets) or 245 (not allowed). */
        REFUSED,
        /** The question could not be sent, or the client closed before the answer came. */
        NOT_SENT
    }

    private final McDataId user;
    private final Status status;
    private final @Nullable Location location;
    private final @Nullable SendResult failure;

    private LocationAnswer(McDataId user, Status status, @Nullable Location location, @Nullable SendResult failure) {
        this.user = requireNonNull(user, "user");
        this.status = status;
        this.location = location;
        this.failure = failure;
    }

    /** Creates the answer that a report gives. This is for tests. */
    public static LocationAnswer of(LocationReport report) {
        Location location = report.location().orElse(null);
        return new LocationAnswer(
                report.user(), location == null ? Status.NO_POSITION : Status.LOCATED, location, null);
    }

    /**
     * Creates the answer for a user from whom no report came. This is for tests.
     *
     * @param sent how sending the question ended
     */
    public static LocationAnswer missing(McDataId user, SendResult sent) {
        Status status = sent instanceof SendResult.Refused
                ? Status.REFUSED
                : sent instanceof SendResult.NotSent ? Status.NOT_SENT : Status.TIMED_OUT;
        return new LocationAnswer(user, status, null, sent.isAccepted() ? null : sent);
    }

    public McDataId user() {
        return user;
    }

    public Status status() {
        return status;
    }

    /** Present exactly if the status is {@link Status#LOCATED}. */
    public Optional<Location> location() {
        return Optional.ofNullable(location);
    }

    /**
     * The refusal, or why the question was not sent. After a time-out, this is present only if the server did not
     * confirm the question either.
     */
    public Optional<SendResult> failure() {
        return Optional.ofNullable(failure);
    }

    /** Leaves out the position, so that the text is safe to log. */
    @Override
    public String toString() {
        return user + ": " + status + (failure == null ? "" : " (" + failure + ")");
    }
}
