package io.mcdata.core;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.internal.util.Printable;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One user's emergency alert in one group, as it was known at one moment (TS 24.282 16.2). An alert has no ID on the
 * network, so {@link #from()} and {@link #group()} together identify a standing alert. Immutable.
 */
public final class Alert {
    /** The states of an alert. A later release may add to these, so prefer {@link Alert#isActive()}. */
    public enum State {
        /** The alert is ours, and the server has not accepted it yet. The client keeps trying. */
        RAISING,
        /** The server has the alert. */
        ACTIVE,
        /** The alert is ours, and the server has not accepted its cancellation yet. The client keeps trying. */
        CANCELLING,
        /** The user whom {@link Alert#endedBy()} names has ended the alert. */
        CANCELLED,
        /** The alert was ours, and the server refused it. */
        REFUSED,
        /** The application has put the alert aside. No cancellation was seen or sent. */
        DISMISSED
    }

    private final Builder values;

    private Alert(Builder values) {
        this.values = values;
    }

    /** Starts an active alert. This is for stores and tests. */
    public static Builder builder(McDataId from, Instant time) {
        return new Builder(from, time);
    }

    /** The user who raised the alert, also if another user has cancelled it. */
    public McDataId from() {
        return values.from;
    }

    /** The group. It is empty only if the server has named none, as for our ad hoc alert before it is accepted. */
    public Optional<McDataId> group() {
        return Optional.ofNullable(values.group);
    }

    public State state() {
        return values.state;
    }

    /** Whether the alert still stands, which it also does while it is being raised or cancelled. */
    public boolean isActive() {
        return values.state == State.RAISING || values.state == State.ACTIVE || values.state == State.CANCELLING;
    }

    /** Whether this client's own user raised the alert. */
    public boolean isOwn() {
        return values.own;
    }

    /** Whether the alert is for an ad hoc group (16.2A). */
    public boolean isAdHoc() {
        return values.adHoc;
    }

    /**
     * Whether the server has told the client what the client already knew, as it does after each new affiliation. A
     * user who raises the same alert again causes a repeat too, and the location may then be newer.
     */
    public boolean isRepeat() {
        return values.repeat;
    }

    /**
     * Whether the client may have missed a cancellation, because it was offline, not affiliated or not running, or
     * has had a cancellation that was not from the server. The doubt ends when the server repeats the alert.
     */
    public boolean isDoubtful() {
        return values.doubtful;
    }

    /**
     * The SIP sender of an alert that did not come from the server, and so may be forged. Empty for an alert that the
     * server vouches for. A store need not keep this value.
     */
    public Optional<McDataId> unverifiedSender() {
        return Optional.ofNullable(values.unverifiedSender);
    }

    /** The latest location that came with the alert. */
    public Optional<Location> location() {
        return Optional.ofNullable(values.location);
    }

    /** The organisation of the user who raised the alert. This is a peer's text. */
    public Optional<String> organisation() {
        return Optional.ofNullable(values.organisation);
    }

    /** The functional alias under which the user raised the alert. */
    public Optional<McDataId> fromAlias() {
        return Optional.ofNullable(values.fromAlias);
    }

    /** The text that came with an ad hoc alert. This is a peer's text. */
    public Optional<String> information() {
        return Optional.ofNullable(values.information);
    }

    /** The criteria by which the server chooses the recipients of an ad hoc alert. */
    public Optional<String> criteria() {
        return Optional.ofNullable(values.criteria);
    }

    /** When the client first knew of the alert, by its own clock. If it saw only the end, this is the time of that. */
    public Instant time() {
        return values.time;
    }

    /** When the client learned that the alert had ended. */
    public Optional<Instant> endedAt() {
        return Optional.ofNullable(values.endedAt);
    }

    /** The user who cancelled the alert, if the server named one. */
    public Optional<McDataId> endedBy() {
        return Optional.ofNullable(values.endedBy);
    }

    /** Starts a changed copy. */
    public Builder toBuilder() {
        return values.copy();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Alert that && values.fields().equals(that.values.fields());
    }

    @Override
    public int hashCode() {
        return values.fields().hashCode();
    }

    /** One line for people, without the location or a peer's text. */
    @Override
    public String toString() {
        return Printable.line("emergency alert of " + values.from + (values.group == null ? "" : " in " + values.group)
                + " (" + values.state.name().toLowerCase(Locale.ROOT)
                + (values.endedBy == null ? "" : " by " + values.endedBy) + (values.doubtful ? ", doubtful" : "")
                + (values.unverifiedSender == null ? "" : ", unverified, sent by " + values.unverifiedSender)
                + ")");
    }

    /** Collects the values that the getters of the same names return. Times are cut to whole milliseconds. */
    public static final class Builder {
        private final McDataId from;
        private Instant time;
        private @Nullable McDataId group;
        private State state = State.ACTIVE;
        private boolean own;
        private boolean adHoc;
        private boolean repeat;
        private boolean doubtful;
        private @Nullable McDataId unverifiedSender;
        private @Nullable Location location;
        private @Nullable String organisation;
        private @Nullable McDataId fromAlias;
        private @Nullable String information;
        private @Nullable String criteria;
        private @Nullable Instant endedAt;
        private @Nullable McDataId endedBy;

        private Builder(McDataId from, Instant time) {
            this.from = requireNonNull(from, "from");
            this.time = time.truncatedTo(ChronoUnit.MILLIS);
        }

        public Builder time(Instant value) {
            time = value.truncatedTo(ChronoUnit.MILLIS);
            return this;
        }

        public Builder group(@Nullable McDataId value) {
            group = value;
            return this;
        }

        public Builder state(State value) {
            state = requireNonNull(value, "state");
            return this;
        }

        public Builder own(boolean value) {
            own = value;
            return this;
        }

        public Builder adHoc(boolean value) {
            adHoc = value;
            return this;
        }

        public Builder repeat(boolean value) {
            repeat = value;
            return this;
        }

        public Builder doubtful(boolean value) {
            doubtful = value;
            return this;
        }

        public Builder unverifiedSender(@Nullable McDataId value) {
            unverifiedSender = value;
            return this;
        }

        public Builder location(@Nullable Location value) {
            location = value;
            return this;
        }

        public Builder organisation(@Nullable String value) {
            organisation = value;
            return this;
        }

        public Builder fromAlias(@Nullable McDataId value) {
            fromAlias = value;
            return this;
        }

        public Builder information(@Nullable String value) {
            information = value;
            return this;
        }

        public Builder criteria(@Nullable String value) {
            criteria = value;
            return this;
        }

        public Builder endedAt(@Nullable Instant value) {
            endedAt = value == null ? null : value.truncatedTo(ChronoUnit.MILLIS);
            return this;
        }

        public Builder endedBy(@Nullable McDataId value) {
            endedBy = value;
            return this;
        }

        public Alert build() {
            return new Alert(copy());
        }

        private Builder copy() {
            return new Builder(from, time)
                    .group(group)
                    .state(state)
                    .own(own)
                    .adHoc(adHoc)
                    .repeat(repeat)
                    .doubtful(doubtful)
                    .unverifiedSender(unverifiedSender)
                    .location(location)
                    .organisation(organisation)
                    .fromAlias(fromAlias)
                    .information(information)
                    .criteria(criteria)
                    .endedAt(endedAt)
                    .endedBy(endedBy);
        }

        private List<?> fields() {
            return Arrays.<@Nullable Object>asList(
                    from,
                    time,
                    group,
                    state,
                    own,
                    adHoc,
                    repeat,
                    doubtful,
                    unverifiedSender,
                    location,
                    organisation,
                    fromAlias,
                    information,
                    criteria,
                    endedAt,
                    endedBy);
        }
    }
}
