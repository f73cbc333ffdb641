package io.mcdata.testkit.internal.delivery;

import io.mcdata.core.McDataId;
import io.mcdata.mime.Body;
import io.mcdata.mime.McDataInfo;
import io.mcdata.sip.internal.net.Flow;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A message that the lab has passed on, with its signalling in the clear and its other parts as they came. */
public record RelayedMessage(
        McDataId sender,
        Flow senderFlow,
        @Nullable McDataId group,
        Set<McDataId> recipients,
        McDataInfo info,
        List<Body> parts) {
    public static int size(List<Body> parts) {
        return parts.stream().mapToInt(part -> part.content().length()).sum();
    }

    public RelayedMessage withoutParts() {
        return new RelayedMessage(sender, senderFlow, group, recipients, info, List.of());
    }

    public static McDataInfo info(String requestType, McDataId sender, @Nullable McDataId group) {
        return McDataInfo.builder()
                .requestType(requestType)
                .callingUserId(sender.toString())
                .callingGroupId(group == null ? null : group.toString())
                .build();
    }
}
