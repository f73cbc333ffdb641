package io.mcdata.sip.internal.location;

import io.mcdata.core.Location;
import io.mcdata.core.Scheduler;
import io.mcdata.mime.internal.location.Trigger;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Watches the triggers in force, and collects the IDs of those that fire until a report takes them. Loop only. */
final class ArmedTriggers {
    private final Scheduler loop;
    private final Runnable onPeriod;
    private final Map<Trigger, Scheduler.Timer> timers = new HashMap<>();
    private final Map<Trigger, Boolean> insideArea = new HashMap<>();
    private final Set<String> fired = new HashSet<>();
    private List<Trigger> triggers = List.of();

    /** Where we last reported, or else the first position that we had. Distances are measured from here. */
    private @Nullable Location origin;

    /** {@code onPeriod} runs after a periodic trigger has fired. */
    ArmedTriggers(Scheduler loop, Runnable onPeriod) {
        this.loop = loop;
        this.onPeriod = onPeriod;
    }

    /** Puts these triggers in force. An unchanged trigger keeps its state, so repeating it delays nothing. */
    void arm(List<Trigger> next) {
        for (Trigger old : triggers) {
            if (!next.contains(old)) {
                insideArea.remove(old);
                Scheduler.Timer timer = timers.remove(old);
                if (timer != null) {
                    timer.cancel();
                }
            }
        }
        triggers = next;
        fired.retainAll(ids());
        for (Trigger trigger : next) {
            if (trigger instanceof Trigger.Periodic periodic && !timers.containsKey(periodic)) {
                startPeriod(periodic);
            }
        }
    }

    private void startPeriod(Trigger.Periodic trigger) {
        Duration period = Collections.max(List.of(trigger.period(), ReportingRules.SHORTEST_INTERVAL));
        timers.put(trigger, loop.schedule(period, () -> {
            startPeriod(trigger);
            fired.add(trigger.id());
            onPeriod.run();
        }));
    }

    /** Fires the triggers for that event, and returns whether there are any. */
    boolean signal(Trigger.Event event) {
        List<String> ids = triggers.stream()
                .filter(trigger -> trigger instanceof Trigger.Signalling signalling && signalling.event() == event)
                .map(Trigger::id)
                .toList();
        fired.addAll(ids);
        return !ids.isEmpty();
    }

    /** Fires the distance and area triggers. The first position that a trigger sees fires nothing. */
    void moveTo(Location here) {
        if (origin == null) {
            origin = here;
        }
        double travelled = origin.metresTo(here);
        boolean crossedAny = false;
        for (Trigger trigger : triggers) {
            if (trigger instanceof Trigger.Distance distance && travelled > 0 && travelled >= distance.metres()) {
                fired.add(trigger.id());
            } else if (trigger instanceof Trigger.AreaCrossing crossing) {
                boolean inside = AreaGeometry.contains(crossing.area(), here.position());
                boolean crossed = Boolean.valueOf(!inside).equals(insideArea.put(trigger, inside));
                crossedAny |= crossed;
                if (crossed && inside == crossing.enter()) {
                    fired.add(trigger.id());
                }
            }
        }
        if (crossedAny) {
            triggers.stream().filter(Trigger.AnyAreaChange.class::isInstance).forEach(any -> fired.add(any.id()));
        }
    }

    boolean hasFired() {
        return !fired.isEmpty();
    }

    /** Hands over the IDs that have fired, in the configuration's order, for a report from that position. */
    List<String> take(@Nullable Location reported) {
        if (reported != null) {
            origin = reported;
        }
        List<String> ids = ids().stream().filter(fired::contains).toList();
        fired.clear();
        return ids;
    }

    /** Takes back the IDs of a report that did not arrive. */
    void restore(Collection<String> ids) {
        fired.addAll(ids);
        fired.retainAll(ids());
    }

    private List<String> ids() {
        return triggers.stream().map(Trigger::id).distinct().toList();
    }
}
