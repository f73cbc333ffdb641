package io.mcdata.sip.internal.documents;

import io.mcdata.sip.internal.documents.DocumentFetcher.Round;
import io.mcdata.sip.internal.xcap.XcapDiff;
import io.mcdata.sip.internal.xcap.XcapPaths;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** The versions that notices have named, until they are compared with the documents that the client holds. */
final class NoticedVersions {
    private final Map<String, Optional<String>> tags = new HashMap<>();

    /** The paths for which notices have named different versions. Notices can overtake each other. */
    private final Set<String> contested = new HashSet<>();

    /** Notes the changes that concern the round's documents. */
    void add(List<XcapDiff.Change> changes, Round held) {
        Set<String> ours =
                held.statuses().map(status -> XcapPaths.decoded(status.path())).collect(Collectors.toSet());
        for (XcapDiff.Change change : changes) {
            if (ours.contains(change.path())
                    && !tags.computeIfAbsent(change.path(), any -> change.entityTag())
                            .equals(change.entityTag())) {
                contested.add(change.path());
            }
        }
    }

    /** Returns the decoded paths of the documents to fetch again, and forgets the notices. */
    Set<String> takeOutdated(Round held) {
        Set<String> outdated = new HashSet<>(contested);
        held.statuses().forEach(status -> {
            String path = XcapPaths.decoded(status.path());
            if (tags.containsKey(path) && !status.isVersion(tags.getOrDefault(path, Optional.empty()))) {
                outdated.add(path);
            }
        });
        tags.clear();
        contested.clear();
        return outdated;
    }
}
