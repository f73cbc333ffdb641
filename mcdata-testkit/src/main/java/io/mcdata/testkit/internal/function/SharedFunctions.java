package io.mcdata.testkit.internal.function;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.loop.ThreadEventLoop;
import io.mcdata.sip.internal.media.MediaPlane;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.testkit.internal.access.SignallingKeys;
import io.mcdata.testkit.internal.config.LabSettings;
import io.mcdata.testkit.internal.delivery.Downlink;
import java.util.Set;

/** The parts of the lab that several of its functions use. */
public record SharedFunctions(
        LabSettings settings,
        ThreadEventLoop loop,
        SignallingKeys csks,
        Downlink downlink,
        MediaPlane media,
        NotificationFunction notifications,
        GroupEmergencies emergencies) {
    /** Takes the indicators of a group session's request, and tells the members who are outside the session. */
    public interface GroupEmergencies {
        void indicated(McDataId group, McDataId sender, RequestParts parts, Set<McDataId> inSession);
    }
}
