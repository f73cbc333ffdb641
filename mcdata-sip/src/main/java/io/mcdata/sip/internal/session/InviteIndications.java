package io.mcdata.sip.internal.session;

import io.mcdata.core.McDataId;
import io.mcdata.mime.Indicator;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.McDataParts;
import io.mcdata.sip.internal.emergency.EmergencyIndications;
import io.mcdata.sip.internal.request.RequestParts;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Decides which indicators of a dialog's requests count for the standing alerts and the groups' states (TS 24.282
 * 6.2.8). Used only on the event loop.
 */
public record InviteIndications(EmergencyIndications indications, McDataId self) {
    /**
     * Takes a new INVITE, whether or not it will be accepted. A false indicator there says only that this communication
     * is routine, so the indicator ends no alert and no state.
     */
    public void invited(RequestParts parts, @Nullable McDataId relayedSender) {
        McDataInfo.Builder info = parts.info().toBuilder();
        for (Indicator indicator : Indicator.values()) {
            if (parts.info().indicator(indicator).equals(Optional.of(false))) {
                info.indicator(indicator, null);
            }
        }
        McDataParts.Builder kept = McDataParts.builder().info(info.build());
        parts.content().others().forEach(kept::other);
        indications.indicated(
                parts.group().orElse(null),
                parts.id(McDataInfo::callingUserId).orElse(relayedSender),
                new RequestParts(kept.build()));
    }

    /** Takes the server's re-INVITE or UPDATE. */
    void changed(@Nullable McDataId group, @Nullable McDataId user, RequestParts parts) {
        indications.indicated(group, user, parts);
    }

    /**
     * Takes what the server has granted to us, by a 200 or by the INFO after warning 149. Our INVITEs raise no alert,
     * so the alert indicator is left out: it must not end an alert that we raised by MESSAGE.
     */
    void granted(@Nullable McDataId group, McDataInfo info) {
        McDataInfo withoutAlert =
                info.toBuilder().indicator(Indicator.ALERT, null).build();
        indications.indicated(
                group,
                self,
                new RequestParts(McDataParts.builder().info(withoutAlert).build()));
    }
}
