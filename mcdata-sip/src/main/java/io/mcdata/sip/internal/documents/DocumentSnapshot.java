package io.mcdata.sip.internal.documents;

import io.mcdata.core.McDataId;
import io.mcdata.sip.DocumentStatus;
import io.mcdata.sip.internal.xcap.GroupDefinition;
import io.mcdata.sip.internal.xcap.InitialDefinition;
import io.mcdata.sip.internal.xcap.ProfileDefinition;
import io.mcdata.sip.internal.xcap.ServiceConfiguration;
import io.mcdata.sip.internal.xcap.UeConfiguration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** The operator's documents that are in force at one time. It is immutable, and the groups keep the profile's order. */
public record DocumentSnapshot(
        Optional<InitialDefinition> initial,
        Optional<ServiceConfiguration> service,
        Optional<ProfileDefinition> profile,
        Optional<UeConfiguration> ue,
        Map<McDataId, GroupDefinition> groups,
        List<DocumentStatus> statuses) {
    static final String SERVICE = "service configuration";
    static final String PROFILE = "user profile";
    static final String UE = "UE configuration";
    static final String GROUP = "group document of ";

    /** What a client knows before it has fetched anything. */
    public static DocumentSnapshot before(Optional<InitialDefinition> initial) {
        return new DocumentSnapshot(initial, Optional.empty(), Optional.empty(), Optional.empty(), Map.of(), List.of());
    }

    /** Whether the server has answered that it has no service configuration, and no copy is in force. */
    public boolean lacksServiceConfiguration() {
        return isAbsent(SERVICE);
    }

    /** Whether the server has answered that it has no user profile, and no copy is in force. */
    public boolean lacksProfile() {
        return isAbsent(PROFILE);
    }

    private boolean isAbsent(String name) {
        return status(name)
                .filter(status -> status.state() == DocumentStatus.State.ABSENT)
                .isPresent();
    }

    private Optional<DocumentStatus> status(String name) {
        return statuses.stream().filter(status -> status.name().equals(name)).findFirst();
    }

    /** Returns this snapshot without the last good copies, which the server has not confirmed. */
    public DocumentSnapshot confirmed() {
        Set<String> current = statuses.stream()
                .filter(status -> status.state() == DocumentStatus.State.CURRENT)
                .map(DocumentStatus::name)
                .collect(Collectors.toSet());
        Map<McDataId, GroupDefinition> currentGroups = new LinkedHashMap<>(groups);
        currentGroups.values().removeIf(group -> !current.contains(GROUP + group.id()));
        return new DocumentSnapshot(
                initial,
                service.filter(any -> current.contains(SERVICE)),
                profile.filter(any -> current.contains(PROFILE)),
                ue.filter(any -> current.contains(UE)),
                Collections.unmodifiableMap(currentGroups),
                statuses);
    }
}
