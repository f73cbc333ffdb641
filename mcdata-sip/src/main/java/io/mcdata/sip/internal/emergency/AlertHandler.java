package io.mcdata.sip.internal.emergency;

import io.mcdata.core.AreaNotice;
import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.internal.emergency.AlertReceipts;
import io.mcdata.core.internal.emergency.UrgentListeners;
import io.mcdata.mime.Indicator;
import io.mcdata.mime.McDataInfo;
import io.mcdata.sip.internal.procedure.MessageHandler;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import io.mcdata.sip.internal.request.RequestOrigin;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Receives the MESSAGEs that hold an alert, a receipt, a group's state or an area notice (TS 24.282 16.2.1). */
record AlertHandler(
        ProcedureContext context,
        EmergencyIndications indications,
        AlertReceipts receipts,
        UrgentListeners<AreaNotice> areaListeners)
        implements MessageHandler {

    @Override
    public boolean takes(SipRequest request, RequestParts parts) {
        return !parts.isMcData() && has(parts.info(), Indicator.values());
    }

    private static boolean has(McDataInfo info, Indicator... any) {
        return Stream.of(any).anyMatch(indicator -> info.indicator(indicator).isPresent());
    }

    @Override
    public void receive(Incoming incoming, RequestParts parts) {
        McDataInfo info = parts.info();
        McDataId group = parts.group().orElse(null);
        RequestOrigin origin = context.originOf(incoming.request());
        boolean isReceipt =
                has(info, Indicator.ALERT_RECEIVED, Indicator.AD_HOC_ALERT_RECEIVED, Indicator.EMERGENCY_RECEIVED);
        boolean isUrgent =
                has(info, Indicator.ALERT, Indicator.AD_HOC_ALERT, Indicator.EMERGENCY, Indicator.IMMINENT_PERIL);
        if (!origin.isServer() && (isReceipt || !isUrgent)) {
            origin.refuse(incoming, isReceipt ? "a receipt for an alert" : "an area notice", context.listeners());
            return;
        }
        if (isReceipt) {
            receipt(group, info);
        } else {
            McDataId user = parts.id(McDataInfo::callingUserId)
                    .or(() -> context.relayedSender(incoming.request()))
                    .orElse(null);
            indications.indicated(group, user, parts, origin);
            if (group == null && has(info, Indicator.EMERGENCY, Indicator.IMMINENT_PERIL)) {
                context.listeners()
                        .reportFirst(
                                Problem.Kind.ALERT, "a notice of an emergency state from " + user + " names no group");
            }
            if (origin.isServer()) {
                McDataId areaGroup = parts.id(McDataInfo::associatedGroupId).orElse(group);
                area(AreaNotice.Kind.ALERT_AREA, info.indicator(Indicator.ALERT_AREA), areaGroup);
                area(AreaNotice.Kind.GROUP_AREA, info.indicator(Indicator.GROUP_AREA), areaGroup);
            }
        }
        incoming.respond(SipResponse.of(200));
    }

    /** A receipt goes to each of the user's devices, and names the device that it is meant for. */
    private void receipt(@Nullable McDataId group, McDataInfo info) {
        boolean ours = info.clientId()
                .map(context.signOn().steps.ids.clientId()::equalsIgnoreCase)
                .orElse(true);
        boolean confirms = info.indicator(Indicator.ALERT_RECEIVED)
                .or(() -> info.indicator(Indicator.AD_HOC_ALERT_RECEIVED))
                .orElse(false);
        if (ours && confirms) {
            receipts.received(
                    group,
                    info.indicator(Indicator.AD_HOC_ALERT)
                            .or(() -> info.indicator(Indicator.ALERT))
                            .orElse(null));
        }
    }

    private void area(AreaNotice.Kind kind, Optional<Boolean> inside, @Nullable McDataId group) {
        inside.map(value -> AreaNotice.of(kind, value, group)).ifPresent(notice -> {
            if (!areaListeners.tell(notice)) {
                context.listeners()
                        .report(Problem.Kind.ALERT, "nothing listens for the notice that the user has " + notice);
            }
        });
    }
}
