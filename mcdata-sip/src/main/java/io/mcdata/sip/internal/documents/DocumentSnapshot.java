package io.mcdata.sip.internal.documents;

import io.mcdata.core.McDataId;
import io.mcdata.sip.DocumentStatus;
import io.mcdata.sip.internal.xcap.GroupDefinition;
import io.mcdata.sip.internal.xcap.InitialDefinition;
import io.mcdata.sip.internal.xcap.ProfileDefinition;
import io.mcdata.sip.internal.xcap.ServiceConfiguration;
import io.mcdata.sip.internal.xcap.UeConfiguration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The operator's documents that are in force at one time. It is immutable, and the groups keep the profile's order. */
public record DocumentSnapshot(
        Optional<InitialDefinition> initial,
        Optional<ServiceConfiguration> service,
        Optional<ProfileDefinition> profile,
        Optional<UeConfiguration> ue,
        Map<McDataId, GroupDefinition> groups,
        List<DocumentStatus> statuses) {

    /** What a client knows before it has fetched anything. */
    public static DocumentSnapshot before(Optional<InitialDefinition> initial) {
        return new DocumentSnapshot(initial, Optional.empty(), Optional.empty(), Optional.empty(), Map.of(), List.of());
    }
}
