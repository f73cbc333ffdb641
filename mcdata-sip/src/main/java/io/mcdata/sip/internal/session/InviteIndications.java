package io.mcdata.sip.internal.session;

import io.mcdata.core.McDataId;
import io.mcdata.mime.Indicator;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.McDataParts;
import io.mcdata.sip.internal.emergency.EmergencyIndications;
import io.mcdata.sip.internal.request.RequestOrigin;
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
    public void invited(RequestParts parts, @Nullable McDataId relayedSender, RequestOrigin origin) {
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
                new RequestParts(kept.build()),
                origin);
    }

    /**
     * Takes a re-INVITE or an UPDATE. An alert that names no user is the other user's, but a cancellation must name
     * its user, because anyone in a group can end the emergency of a session.
     */
    void changed(@Nullable McDataId group, @Nullable McDataId otherUser, RequestParts parts, RequestOrigin origin) {
        McDataInfo info = parts.info();
        Optional<McDataId> caller = parts.id(McDataInfo::callingUserId);
        boolean endsAlert = !info.indicator(Indicator.AD_HOC_ALERT)
                .or(() -> info.indicator(Indicator.ALERT))
                .orElse(true);
        if (!endsAlert) {
            indications.indicated(group, caller.orElse(otherUser), parts, origin);
        } else if (caller.isPresent() || parts.id(McDataInfo::originatedBy).isPresent()) {
            indications.indicated(group, caller.orElse(null), parts, origin);
        } else {
            indications.indicated(group, otherUser, withoutAlert(info), origin);
        }
    }

    /**
     * Takes what the server has granted to us, by a 200 or by the INFO after warning 149. Our INVITEs raise no alert,
     * so the alert indicator is left out: it must not end an alert that we raised by MESSAGE.
     */
    void granted(@Nullable McDataId group, McDataInfo info, RequestOrigin origin) {
        indications.indicated(group, self, withoutAlert(info), origin);
    }

    private static RequestParts withoutAlert(McDataInfo info) {
        McDataInfo rest = info.toBuilder()
                .indicator(Indicator.ALERT, null)
                .indicator(Indicator.AD_HOC_ALERT, null)
                .build();
        return new RequestParts(McDataParts.builder().info(rest).build());
    }
}
