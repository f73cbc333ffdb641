package io.mcdata.testkit.internal.group;

import io.mcdata.core.McDataId;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.internal.GroupDocuments.RegroupNotice;
import io.mcdata.testkit.internal.delivery.Downlink;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** The lab's regroups, and the notices that tell their members of them (TS 24.282 clause 23). Loop only. */
public final class Regroups {
    private record Entry(McDataId temporary, McDataId preconfigured, List<McDataId> groups) {}

    private final Downlink downlink;
    private final Set<McDataId> configured;
    private final Function<McDataId, Set<McDataId>> affiliatedTo;

    /** By temporary group. A group is in at most one regroup, so the number of groups bounds the map. */
    private final Map<McDataId, Entry> entries = new HashMap<>();

    /** {@code affiliatedTo} gives the reachable users who are affiliated to one of the configured groups. */
    public Regroups(Downlink downlink, Set<McDataId> configured, Function<McDataId, Set<McDataId>> affiliatedTo) {
        this.downlink = downlink;
        this.configured = configured;
        this.affiliatedTo = affiliatedTo;
    }

    /** Makes a regroup, or throws {@link IllegalArgumentException} with the reason why it cannot be made. */
    public void create(McDataId temporary, McDataId preconfigured, List<McDataId> groups) {
        if (groups.isEmpty()) {
            throw new IllegalArgumentException("a regroup needs at least one group");
        } else if (configured.contains(temporary) || entries.containsKey(temporary)) {
            throw new IllegalArgumentException("the ID " + temporary + " is in use");
        }
        for (McDataId group : groups) {
            if (!configured.contains(group)) {
                throw new IllegalArgumentException("the lab has no group " + group);
            } else if (isRegrouped(group)) {
                throw new IllegalArgumentException(group + " is already regrouped");
            }
        }
        Entry entry = new Entry(temporary, preconfigured, groups);
        entries.put(temporary, entry);
        tellMembers(entry, false);
    }

    /** Removes a regroup, or throws {@link IllegalArgumentException} if there is none with that temporary group. */
    public void remove(McDataId temporary) {
        Entry entry = entries.remove(temporary);
        if (entry == null) {
            throw new IllegalArgumentException("the lab has no regroup " + temporary);
        }
        tellMembers(entry, true);
    }

    public boolean isRegrouped(McDataId group) {
        return entries.values().stream().anyMatch(entry -> entry.groups.contains(group));
    }

    /** Returns the groups that a temporary group joins. The list is empty for any other group. */
    public List<McDataId> constituents(McDataId group) {
        Entry entry = entries.get(group);
        return entry == null ? List.of() : entry.groups;
    }

    /** Tells a user of the regroups of the groups to which the user has just affiliated (TS 23.280 10.15.3.4). */
    public void affiliated(McDataId user, Set<McDataId> groups) {
        entries.values().stream()
                .filter(entry -> !Collections.disjoint(entry.groups, groups))
                .forEach(entry -> tell(user, entry, false));
    }

    private void tellMembers(Entry entry, boolean removal) {
        entry.groups.stream()
                .flatMap(group -> affiliatedTo.apply(group).stream())
                .distinct()
                .forEach(user -> tell(user, entry, removal));
    }

    private void tell(McDataId user, Entry entry, boolean removal) {
        RegroupNotice notice = new RegroupNotice(
                entry.temporary.toString(),
                entry.preconfigured.toString(),
                entry.groups.stream().map(McDataId::toString).toList(),
                List.of(),
                removal);
        downlink.deliver(user, McDataInfo.builder().build(), List.of(notice.toBody()), null, answer -> {});
    }
}
