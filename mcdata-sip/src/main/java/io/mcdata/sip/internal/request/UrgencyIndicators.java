package io.mcdata.sip.internal.request;

import io.mcdata.core.Urgency;
import io.mcdata.core.Urgency.Level;
import io.mcdata.mime.Indicator;
import io.mcdata.mime.McDataInfo;
import java.util.List;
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

    /** Adds the indicators that ask for the level. An emergency in a group also says that it raises no alert. */
    public static McDataInfo.Builder starting(McDataInfo.Builder info, Level level, boolean group) {
        return switch (level) {
            case NORMAL -> info;
            case IMMINENT_PERIL -> info.indicator(Indicator.IMMINENT_PERIL, true);
            case EMERGENCY ->
                info.indicator(Indicator.EMERGENCY, true).indicator(Indicator.ALERT, group ? false : null);
        };
    }

    /** Adds the indicator that ends the level. If no urgent level is known, the indicator ends an emergency. */
    public static McDataInfo.Builder ending(McDataInfo.Builder info, Level level) {
        return info.indicator(level == Level.IMMINENT_PERIL ? Indicator.IMMINENT_PERIL : Indicator.EMERGENCY, false);
    }

    /** Copies a request's indicators, and grants its priority, as a server does for the recipients. */
    public static McDataInfo.Builder passedOn(McDataInfo request, McDataInfo.Builder info) {
        for (Indicator indicator : List.of(Indicator.EMERGENCY, Indicator.IMMINENT_PERIL, Indicator.ALERT)) {
            info.indicator(indicator, request.indicator(indicator).orElse(null));
        }
        request.userRequestedPriority()
                .ifPresent(priority -> info.userRequestedPriority(priority).usedPriority(priority));
        return info.originatedBy(request.originatedBy().orElse(null));
    }
}
