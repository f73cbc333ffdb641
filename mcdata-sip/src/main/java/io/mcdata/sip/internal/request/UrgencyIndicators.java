package io.mcdata.sip.internal.request;

import io.mcdata.core.Urgency;
import io.mcdata.core.Urgency.Level;
import io.mcdata.mime.Indicator;
import io.mcdata.mime.McDataInfo;
import java.util.OptionalInt;

/**
 * Converts between an {@link Urgency} and the elements of mcdata-info (TS 24.282 6.2.8). The Resource-Priority header
 * is never read, because each operator gives its values their meaning.
 */
public final class UrgencyIndicators {
    private UrgencyIndicators() {}

    /** Reads the urgency of a request that starts a communication. */
    public static Urgency read(McDataInfo info) {
        return applied(info, Urgency.normal());
    }

    /** Returns the urgency of a communication after a later request. An absent element changes nothing. */
    public static Urgency applied(McDataInfo info, Urgency before) {
        boolean emergency = info.indicator(Indicator.EMERGENCY).orElse(before.isEmergency());
        boolean peril = info.indicator(Indicator.IMMINENT_PERIL).orElse(before.isImminentPeril());
        Urgency after = before.withLevel(emergency ? Level.EMERGENCY : peril ? Level.IMMINENT_PERIL : Level.NORMAL);
        OptionalInt priority = info.usedPriority().isPresent() ? info.usedPriority() : info.userRequestedPriority();
        return priority.isPresent() ? after.withPriority(priority.getAsInt()) : after;
    }
}
