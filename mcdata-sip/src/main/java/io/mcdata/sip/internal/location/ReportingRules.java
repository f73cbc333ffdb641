package io.mcdata.sip.internal.location;

import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.internal.location.LocationInfo.Configuration;
import io.mcdata.mime.internal.location.LocationInfo.Criteria;
import io.mcdata.mime.internal.location.LocationInfo.Requested;
import io.mcdata.mime.internal.location.Trigger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The sum of the configurations that the server has sent (TS 24.282 17.2.2). */
record ReportingRules(Criteria routine, Criteria emergency) {
    static final ReportingRules NONE = new ReportingRules(Criteria.NONE, Criteria.NONE);

    /** The least time between triggered reports, and the shortest period, whatever the server asks for. */
    static final Duration SHORTEST_INTERVAL = Duration.ofSeconds(1);

    private static final int MAX_TRIGGERS = 64;

    /** Applies a configuration. One that requests nothing and has no trigger stops the reporting, in either scope. */
    ReportingRules with(Configuration next) throws MalformedBodyException {
        boolean isEmpty =
                next.routine().equals(Criteria.NONE) && next.emergency().equals(Criteria.NONE);
        ReportingRules base = next.update() && !isEmpty ? this : NONE;
        return new ReportingRules(merge(base.routine, next.routine()), merge(base.emergency, next.emergency()));
    }

    /** An ID that the update names loses its old triggers. Triggers within one configuration may share an ID. */
    private static Criteria merge(Criteria old, Criteria update) throws MalformedBodyException {
        List<String> replaced = update.triggers().stream().map(Trigger::id).toList();
        List<Trigger> triggers = new ArrayList<>(old.triggers());
        triggers.removeIf(trigger -> replaced.contains(trigger.id()));
        triggers.addAll(update.triggers());
        if (triggers.size() > MAX_TRIGGERS) {
            throw new MalformedBodyException(
                    "location-info", triggers.size() + " triggers are more than the limit of " + MAX_TRIGGERS);
        }
        return new Criteria(update.requested() == null ? old.requested() : update.requested(), triggers);
    }

    /** During an emergency the routine triggers apply only if there are no emergency triggers. */
    List<Trigger> triggers(boolean inEmergency) {
        return inEmergency && !emergency.triggers().isEmpty() ? emergency.triggers() : routine.triggers();
    }

    /** Whether a triggered report holds the position. It does unless the server lists what it wants without it. */
    boolean wantsCoordinate(boolean inEmergency) {
        return requested(inEmergency).coordinate();
    }

    Duration minimumInterval(boolean inEmergency) {
        return Collections.max(List.of(requested(inEmergency).minimumInterval(), SHORTEST_INTERVAL));
    }

    private Requested requested(boolean inEmergency) {
        Requested chosen = inEmergency && emergency.requested() != null ? emergency.requested() : routine.requested();
        return chosen == null ? new Requested(true, Duration.ZERO) : chosen;
    }
}
