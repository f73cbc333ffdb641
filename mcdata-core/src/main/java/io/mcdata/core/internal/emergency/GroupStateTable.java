package io.mcdata.core.internal.emergency;

import io.mcdata.core.GroupState;
import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.Urgency.Level;
import io.mcdata.core.internal.events.EventDispatcher;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The groups that are in emergency or in imminent peril (TS 24.282 6.2.8). Any thread may call {@link #standing()} and
 * {@link #level}; the rest is for the event loop.
 */
public final class GroupStateTable {
    private static final int MAX_GROUPS = 10_000;

    public final UrgentListeners<GroupState> listeners;

    private final EventDispatcher dispatcher;
    private final Map<McDataId, GroupState> states = Collections.synchronizedMap(new LinkedHashMap<>());

    public GroupStateTable(EventDispatcher dispatcher) {
        this.dispatcher = dispatcher;
        listeners = new UrgentListeners<>(dispatcher, this::standing);
    }

    /**
     * Returns a group's level after a request with these indicators. An emergency replaces imminent peril, and each
     * false indicator ends only its own state.
     */
    public static Level next(Level level, Optional<Boolean> emergency, Optional<Boolean> imminentPeril) {
        if (emergency.orElse(level == Level.EMERGENCY)) {
            return Level.EMERGENCY;
        }
        return imminentPeril.orElse(level == Level.IMMINENT_PERIL) ? Level.IMMINENT_PERIL : Level.NORMAL;
    }

    public List<GroupState> standing() {
        return List.copyOf(states.values());
    }

    public Level level(McDataId group) {
        GroupState state = states.get(group);
        return state == null ? Level.NORMAL : state.level();
    }

    /** Takes a request's indicators, of which at least one is present. */
    public void indicated(
            McDataId group,
            @Nullable McDataId user,
            Optional<Boolean> emergency,
            Optional<Boolean> imminentPeril,
            @Nullable McDataId unverifiedSender) {
        GroupState known = states.get(group);
        // A server announces imminent peril only outside an emergency, so that settles a doubtful emergency.
        boolean outdated =
                unverifiedSender == null && known != null && known.isDoubtful() && imminentPeril.orElse(false);
        Level level = next(outdated ? Level.NORMAL : level(group), emergency, imminentPeril);
        if (level != Level.NORMAL && (level == Level.EMERGENCY ? emergency : imminentPeril).isEmpty()) {
            return;
        }
        GroupState state = GroupState.of(group, level, user).withUnverifiedSender(unverifiedSender);
        boolean repeat = known != null && known.level() == level && known.from().equals(state.from());
        if (level == Level.NORMAL) {
            states.remove(group);
        } else if (unverifiedSender == null
                || known == null
                || known.level() != level
                || known.unverifiedSender().isPresent()) {
            // A user's word does not replace the server's word for the same level.
            states.put(group, state);
        }
        if (!listeners.tell(repeat ? state.asRepeat() : state) && !repeat && level != Level.NORMAL) {
            dispatcher.reportFirst(
                    Problem.Kind.ALERT,
                    "nothing listens for the " + state + "; add a listener with alerts().onGroupState");
        }
        if (states.size() > MAX_GROUPS) {
            GroupState oldest = states.remove(states.keySet().iterator().next());
            dispatcher.reportFirst(
                    Problem.Kind.ALERT, "more than " + MAX_GROUPS + " groups have a state; forgetting the " + oldest);
        }
    }

    /** Marks the states whose end could now be missed. */
    public void doubt(Predicate<McDataId> group) {
        for (GroupState state : standing()) {
            if (!state.isDoubtful() && group.test(state.group())) {
                states.put(state.group(), state.asDoubtful());
                listeners.tell(state.asDoubtful());
            }
        }
    }
}
