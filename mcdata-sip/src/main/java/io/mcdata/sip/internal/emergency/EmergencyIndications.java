package io.mcdata.sip.internal.emergency;

import io.mcdata.core.Alert;
import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.Urgency;
import io.mcdata.core.internal.emergency.AlertKey;
import io.mcdata.core.internal.emergency.AlertSender;
import io.mcdata.core.internal.emergency.AlertTable;
import io.mcdata.core.internal.emergency.GroupStateTable;
import io.mcdata.mime.Indicator;
import io.mcdata.mime.McDataInfo;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import io.mcdata.sip.internal.request.LocationParts;
import io.mcdata.sip.internal.request.RequestOrigin;
import io.mcdata.sip.internal.request.RequestParts;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Applies the indicators of a MESSAGE or an INVITE to the alerts and the group states. Use it on the event loop. */
public final class EmergencyIndications {
    /** The most characters that are kept of a peer's text, which bounds the memory of the standing alerts. */
    static final int MAX_TEXT = 1_024;

    private final ProcedureContext context;
    private final AlertTable alerts;
    private final AlertSender sender;
    private final GroupStateTable groups;

    EmergencyIndications(ProcedureContext context, AlertTable alerts, AlertSender sender, GroupStateTable groups) {
        this.context = context;
        this.alerts = alerts;
        this.sender = sender;
        this.groups = groups;
    }

    public Urgency.Level level(McDataId group) {
        return groups.level(group);
    }

    /** Takes a request from that user, which may be our own accepted request. Without indicators it does nothing. */
    public void indicated(@Nullable McDataId group, @Nullable McDataId user, RequestParts parts, RequestOrigin origin) {
        McDataInfo info = parts.info();
        Optional<Boolean> emergency = info.indicator(Indicator.EMERGENCY);
        Optional<Boolean> peril = info.indicator(Indicator.IMMINENT_PERIL);
        Optional<Boolean> adHoc = info.indicator(Indicator.AD_HOC_ALERT);
        Optional<Boolean> alert = adHoc.or(() -> info.indicator(Indicator.ALERT));
        if (alert.orElse(false)) {
            raised(read(group, user, adHoc.isPresent(), parts), origin);
        } else if (alert.isPresent()) {
            Optional<McDataId> originator = parts.id(McDataInfo::originatedBy);
            Alert named =
                    start(group, originator.orElse(user), adHoc.isPresent()).build();
            // Beside another indicator, false mostly says that the request comes without an alert (6.2.8.1.1).
            boolean endsState = !emergency.orElse(false) && !peril.orElse(false);
            boolean alone = emergency.isEmpty() && peril.isEmpty();
            if (originator.isPresent() || alone || (endsState && emergency.isPresent() && alerts.stands(named))) {
                cancelled(named, user, origin);
            }
        }
        if (group != null && (emergency.isPresent() || peril.isPresent())) {
            if (origin.isServer()) {
                groups.indicated(group, user, emergency, peril, null);
            } else {
                unverifiedState(group, user, emergency, peril, origin);
            }
        }
    }

    /** Shows an alert whatever its origin. Only the server or the alert's user changes what the server has said. */
    private void raised(Alert alert, RequestOrigin origin) {
        if (origin.isServer()) {
            alerts.received(alert);
            return;
        }
        Alert marked = alert.toBuilder().unverifiedSender(origin.sender()).build();
        Optional<Alert> verified = alerts.find(AlertKey.of(alert))
                .filter(known -> known.unverifiedSender().isEmpty());
        if (verified.isEmpty() || origin.isFrom(alert.from())) {
            alerts.received(marked);
        } else {
            alerts.listeners.tell(marked.toBuilder()
                    .time(verified.get().time())
                    .state(verified.get().state())
                    .repeat(true)
                    .build());
        }
        reportOrigin(origin, "an emergency alert of " + alert.from(), "is shown as unverified");
    }

    private void cancelled(Alert named, @Nullable McDataId by, RequestOrigin origin) {
        if (origin.isServer()) {
            sender.cancelled(named, by);
        } else if (origin.isFrom(named.from())) {
            sender.cancelled(named, named.from());
        } else {
            AlertKey key = AlertKey.of(named);
            alerts.doubt(alert -> AlertKey.of(alert).equals(key));
            reportOrigin(origin, "a cancellation of the alert of " + named.from(), "only makes the alert doubtful");
        }
    }

    /** Takes the start of a state from a sender other than the server, and doubts the state that such a sender ends. */
    private void unverifiedState(
            McDataId group,
            @Nullable McDataId user,
            Optional<Boolean> emergency,
            Optional<Boolean> peril,
            RequestOrigin origin) {
        Urgency.Level before = groups.level(group);
        boolean ends = !(before == Urgency.Level.EMERGENCY ? emergency : peril).orElse(true);
        if (emergency.orElse(false) || peril.orElse(false)) {
            groups.indicated(group, user, emergency.filter(on -> on), peril.filter(on -> on), origin.sender());
            reportOrigin(origin, "an urgent state of " + group, "counts as unverified");
        }
        if (ends && before != Urgency.Level.NORMAL && groups.level(group) == before) {
            groups.doubt(group::equals);
            reportOrigin(origin, "the end of the urgent state of " + group, "only makes the state doubtful");
        }
    }

    private void reportOrigin(RequestOrigin origin, String request, String consequence) {
        context.listeners().reportFirst(Problem.Kind.SECURITY, origin.explain(request, consequence));
    }

    private Alert read(@Nullable McDataId group, @Nullable McDataId user, boolean adHoc, RequestParts parts) {
        McDataInfo info = parts.info();
        if (user == null) {
            report("an emergency alert names no user, so it is shown as the server's");
        }
        return start(group, user, adHoc)
                .location(LocationParts.read(
                                parts.content(),
                                fault -> report("an emergency alert is shown without its location: " + fault))
                        .orElse(null))
                .organisation(shortened(info.organisation()))
                .fromAlias(parts.id(McDataInfo::functionalAlias).orElse(null))
                .information(shortened(info.adHocInformation()))
                .criteria(shortened(info.participantsCriteria()))
                .build();
    }

    private Alert.Builder start(@Nullable McDataId group, @Nullable McDataId user, boolean adHoc) {
        return Alert.builder(
                        user == null ? context.settings().psi() : user,
                        context.loop().now())
                .group(group)
                .own(context.settings().sds().self().equals(user))
                .adHoc(adHoc);
    }

    private static @Nullable String shortened(Optional<String> text) {
        return text.map(whole -> whole.codePointCount(0, whole.length()) > MAX_TEXT
                        ? whole.substring(0, whole.offsetByCodePoints(0, MAX_TEXT))
                        : whole)
                .orElse(null);
    }

    private void report(String fault) {
        context.listeners().report(Problem.Kind.MALFORMED, fault);
    }
}
