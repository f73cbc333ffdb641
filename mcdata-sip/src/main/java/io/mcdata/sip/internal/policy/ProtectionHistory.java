package io.mcdata.sip.internal.policy;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.sip.internal.documents.DocumentSnapshot;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What this run has learnt of each group's protection. It outlasts the documents and the lists of keys, so that a 404
 * or an empty list cannot turn a protected group into a clear group. The caller guards it with a lock.
 */
final class ProtectionHistory {
    /** Four times as many groups as the client follows at once. */
    static final int MAX_GROUPS = 4 * 1_024;

    private final Map<McDataId, Boolean> documented = new BoundedMap<>(MAX_GROUPS);
    private final Map<McDataId, Boolean> withKeys = new BoundedMap<>(MAX_GROUPS);

    void noteDocuments(DocumentSnapshot documents) {
        documents.groups().forEach((group, document) -> {
            // Removing first makes the group the newest entry, so that only groups which are long gone are forgotten.
            documented.remove(group);
            documented.put(group, document.requiresProtection());
        });
    }

    /** Notes that the server has listed a key for the group, and returns whether that is news. */
    boolean noteKeys(McDataId group) {
        return withKeys.put(group, true) == null;
    }

    Optional<Boolean> lastDocumented(McDataId group) {
        return Optional.ofNullable(documented.get(group));
    }

    boolean hadKeys(McDataId group) {
        return withKeys.containsKey(group);
    }

    Set<McDataId> groups() {
        Set<McDataId> all = new LinkedHashSet<>(documented.keySet());
        all.addAll(withKeys.keySet());
        return all;
    }
}
