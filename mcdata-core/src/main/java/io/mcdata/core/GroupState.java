package io.mcdata.core;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Whether a group is in emergency or in imminent peril (TS 24.282 6.2.8). The state belongs to the group, and outlasts
 * the session that set it. Immutable.
 */
public final class GroupState {
    private final McDataId group;
    private final Urgency.Level level;
    private final @Nullable McDataId from;
    private final boolean repeat;
    private final boolean doubtful;
    private final @Nullable McDataId unverifiedSender;

    private GroupState(
            McDataId group,
            Urgency.Level level,
            @Nullable McDataId from,
            boolean repeat,
            boolean doubtful,
            @Nullable McDataId unverifiedSender) {
        this.group = requireNonNull(group, "group");
        this.level = requireNonNull(level, "level");
        this.from = from;
        this.repeat = repeat;
        this.doubtful = doubtful;
        this.unverifiedSender = unverifiedSender;
    }

    /** Creates a state. This is for the client and for tests. */
    public static GroupState of(McDataId group, Urgency.Level level, @Nullable McDataId from) {
        return new GroupState(group, level, from, false, false, null);
    }

    /** Returns a copy that is a repeat, and is not doubtful. */
    public GroupState asRepeat() {
        return new GroupState(group, level, from, true, false, unverifiedSender);
    }

    /** Returns a copy that is doubtful, and is no repeat. */
    public GroupState asDoubtful() {
        return new GroupState(group, level, from, false, true, unverifiedSender);
    }

    /** Returns a copy with that {@link #unverifiedSender()}. */
    public GroupState withUnverifiedSender(@Nullable McDataId sender) {
        return new GroupState(group, level, from, repeat, doubtful, sender);
    }

    /** The SIP sender of a state that did not come from the server. See {@link Alert#unverifiedSender()}. */
    public Optional<McDataId> unverifiedSender() {
        return Optional.ofNullable(unverifiedSender);
    }

    public McDataId group() {
        return group;
    }

    /** The level, which is {@code NORMAL} when the emergency or the imminent peril has ended. */
    public Urgency.Level level() {
        return level;
    }

    public boolean isEmergency() {
        return level == Urgency.Level.EMERGENCY;
    }

    public boolean isImminentPeril() {
        return level == Urgency.Level.IMMINENT_PERIL;
    }

    /** The user who last set the state, if the server named one. */
    public Optional<McDataId> from() {
        return Optional.ofNullable(from);
    }

    /** Whether the server has told the client what the client already knew. */
    public boolean isRepeat() {
        return repeat;
    }

    /** Whether the client may have missed the end of the state. See {@link Alert#isDoubtful()}. */
    public boolean isDoubtful() {
        return doubtful;
    }

    private List<?> fields() {
        return List.of(group, level, from(), repeat, doubtful, unverifiedSender());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof GroupState that && fields().equals(that.fields());
    }

    @Override
    public int hashCode() {
        return fields().hashCode();
    }

    @Override
    public String toString() {
        return "state of " + group + ": " + Urgency.of(level) + (doubtful ? " (doubtful)" : "")
                + (unverifiedSender == null ? "" : " (unverified, sent by " + unverifiedSender + ")");
    }
}
