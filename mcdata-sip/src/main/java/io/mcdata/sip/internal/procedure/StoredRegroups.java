package io.mcdata.sip.internal.procedure;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.history.GuardedStore;
import io.mcdata.sip.Regroup;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Keeps regroups in the store, because a server that still holds our affiliation does not repeat its notice after we
 * restart. A regroup's description has three lines of IDs: the preconfigured group, the groups and the users.
 */
record StoredRegroups(GuardedStore store) {
    /** Returns the stored regroups, oldest first. A failure is reported, and gives none. */
    List<Regroup> read() {
        return store.get(
                        "read",
                        "the regroups",
                        same -> same.regroups().entrySet().stream()
                                .map(entry -> parse(entry.getKey(), entry.getValue()))
                                .toList())
                .orElse(List.of());
    }

    void save(Regroup regroup) {
        String description = String.join(
                "\n",
                line(regroup.preconfiguredGroup().stream().toList()),
                line(regroup.groups()),
                line(regroup.users()));
        store.run("store", regroup, same -> same.saveRegroup(regroup.temporaryGroup(), description));
    }

    void delete(Regroup regroup) {
        store.run("delete", regroup, same -> same.saveRegroup(regroup.temporaryGroup(), null));
    }

    private static Regroup parse(McDataId temporaryGroup, String description) {
        String[] lines = description.split("\n", -1);
        return Regroup.of(
                temporaryGroup, lines[0].isEmpty() ? null : McDataId.of(lines[0]), ids(lines[1]), ids(lines[2]));
    }

    private static String line(List<McDataId> ids) {
        return ids.stream().map(McDataId::toString).collect(Collectors.joining(" "));
    }

    private static List<McDataId> ids(String line) {
        return line.isEmpty()
                ? List.of()
                : Stream.of(line.split(" ")).map(McDataId::of).toList();
    }
}
