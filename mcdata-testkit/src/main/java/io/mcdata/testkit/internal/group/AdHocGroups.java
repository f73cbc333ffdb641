package io.mcdata.testkit.internal.group;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.McDataInfo;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.testkit.internal.access.Refusal;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/** Makes an ad hoc group from a list of users, and remembers its participants (TS 24.282 clause 24). Loop only. */
public final class AdHocGroups {
    private static final int MAX_INVITED = 64;
    private static final int MAX_GROUPS = 10_000;

    private final Map<McDataId, Set<McDataId>> participants = new BoundedMap<>(MAX_GROUPS);

    /**
     * Returns the parts of an ad hoc request so that they name the group and no users, and makes the group if the
     * request lists users. The parts of any other request are returned as they are.
     */
    public RequestParts resolve(McDataId sender, RequestParts parts) throws Refusal, MalformedBodyException {
        if (!parts.isAdHoc()) {
            return parts;
        }
        List<String> listed = parts.content().targets();
        Optional<McDataId> named = parts.id(McDataInfo::requestUri);
        if (listed.isEmpty() == named.isEmpty()) {
            throw Refusal.of(403, "the lab needs either a list of users or an ad hoc group, and knows no criteria");
        }
        String group = (named.isPresent() ? named.get() : create(sender, listed)).toString();
        List<Body> bodies = new ArrayList<>(parts.content().bodies());
        bodies.removeIf(body -> List.of(Body.MCDATA_INFO, Body.RESOURCE_LISTS).contains(body.mediaType()));
        bodies.add(parts.info().toBuilder()
                .requestUri(group)
                .callingGroupId(group)
                .build()
                .toBody());
        return RequestParts.of(bodies);
    }

    private McDataId create(McDataId sender, List<String> listed) throws Refusal {
        if (listed.size() > MAX_INVITED) {
            throw Refusal.of(403, 242);
        }
        Set<McDataId> users = new LinkedHashSet<>(List.of(sender));
        listed.forEach(uri -> PeerIds.read(uri).ifPresent(users::add));
        // The name is random, so that a lab that has restarted never gives an old name to other users.
        McDataId group = McDataId.of("sip:adhoc-" + UUID.randomUUID().toString().substring(0, 8) + "@example.org");
        participants.put(group, users);
        return group;
    }

    /** Returns the group's participants, who must include the sender. */
    public Set<McDataId> participants(McDataId group, McDataId sender) throws Refusal {
        Set<McDataId> users = participants.get(group);
        if (users == null) {
            throw Refusal.of(404, 247);
        } else if (!users.contains(sender)) {
            throw Refusal.of(403, 241);
        }
        return users;
    }

    /** Returns the part of a 2xx that tells the sender the ad hoc group. Any other request's 2xx has no such part. */
    public static Optional<Body> answerPart(RequestParts resolved) {
        return resolved.group()
                .filter(group -> resolved.isAdHoc())
                .map(group -> McDataInfo.builder()
                        .callingGroupId(group.toString())
                        .build()
                        .toBody());
    }
}
