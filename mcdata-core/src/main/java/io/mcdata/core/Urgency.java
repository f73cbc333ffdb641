package io.mcdata.core;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.internal.util.Checks;
import java.util.Locale;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * How urgent a message, a file or a session is: its emergency or imminent peril indicator, and its priority (TS 24.282
 * 6.2.8). These are the server's word, also for a protected message. The value is immutable.
 */
public final class Urgency {
    /** The kinds of communication, from the least urgent to the most urgent. */
    public enum Level {
        NORMAL,
        /** Somebody is about to be in danger. Only a group communication has this level. */
        IMMINENT_PERIL,
        /** Somebody is in danger. */
        EMERGENCY
    }

    private static final Urgency NORMAL = new Urgency(Level.NORMAL, OptionalInt.empty());

    private final Level level;
    private final OptionalInt priority;

    private Urgency(Level level, OptionalInt priority) {
        this.level = level;
        this.priority = priority;
    }

    /** The urgency of a routine communication that has no priority. */
    public static Urgency normal() {
        return NORMAL;
    }

    /** The urgency that has the level and no priority. */
    public static Urgency of(Level level) {
        return NORMAL.withLevel(level);
    }

    /** Returns a copy with another level. */
    public Urgency withLevel(Level other) {
        return new Urgency(requireNonNull(other, "level"), priority);
    }

    /** Returns a copy with a priority, which must not be negative. */
    public Urgency withPriority(int other) {
        Checks.check(other >= 0, "a priority cannot be negative: " + other);
        return new Urgency(level, OptionalInt.of(other));
    }

    public Level level() {
        return level;
    }

    public boolean isEmergency() {
        return level == Level.EMERGENCY;
    }

    /** Whether the level is imminent peril. This is false in an emergency, which replaces imminent peril. */
    public boolean isImminentPeril() {
        return level == Level.IMMINENT_PERIL;
    }

    /** The application priority that the server has used, or else the priority that the sender asked for. */
    public OptionalInt priority() {
        return priority;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Urgency that && level == that.level && priority.equals(that.priority);
    }

    @Override
    public int hashCode() {
        return 31 * level.name().hashCode() + priority.hashCode();
    }

    /** Describes the urgency in words, such as "imminent peril, priority 7". */
    @Override
    public String toString() {
        return level.name().toLowerCase(Locale.ROOT).replace('_', ' ')
                + (priority.isPresent() ? ", priority " + priority.getAsInt() : "");
    }
}
