package io.mcdata.sip.internal.presence;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.mime.internal.Pidf;
import io.mcdata.sip.Membership;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The groups or aliases that the application wants, beside those that the server reports. */
public final class MembershipTable {
    public static final int MAX_WANTED = 256;

    private static final int MAX_REPORTED = 1_024;

    private final Set<McDataId> wanted = new LinkedHashSet<>();

    /** The user profile's groups. */
    private Set<McDataId> inProfile = Set.of();

    /** The wanted groups that the application did not ask for. They are wanted only while the profile lists them. */
    private final Set<McDataId> wantedByProfile = new HashSet<>();

    /** The IDs that the application has dropped. They must not be published again as if the server had added them. */
    private final Map<McDataId, Boolean> dropped = new BoundedMap<>(MAX_REPORTED);

    private final Map<McDataId, Membership> reported = new LinkedHashMap<>();

    /** What became of each wanted ID that the server does not list. */
    private final Map<McDataId, Membership> absent = new HashMap<>();

    /** The wanted groups for which the server has refused a message because the client is not affiliated. */
    private final Set<McDataId> disputed = new HashSet<>();

    /**
     * Returns this client's items in a presence document. Some servers name the tuple after the user, so the user's
     * tuple counts if no tuple is named after the client.
     */
    public static List<Pidf.Item> ownItems(Pidf document, String clientId, McDataId user) {
        boolean byClientId = document.clientIds().stream().anyMatch(clientId::equalsIgnoreCase);
        return document.items().stream()
                .filter(item -> byClientId
                        ? item.clientId().equalsIgnoreCase(clientId)
                        : PeerIds.read(item.clientId()).equals(Optional.of(user)))
                .limit(MAX_REPORTED)
                .toList();
    }

    public Map<McDataId, Membership> state() {
        Map<McDataId, Membership> state = new LinkedHashMap<>();
        wanted.forEach(id -> state.put(id, absent.getOrDefault(id, Membership.REQUESTED)));
        state.putAll(reported);
        return state;
    }

    public boolean wantsAny() {
        return !wanted.isEmpty();
    }

    /** Adds the ID to the wanted set, or returns false if that set is full. */
    public boolean want(McDataId id) {
        if (wanted.size() >= MAX_WANTED && !wanted.contains(id)) {
            return false;
        }
        wanted.add(id);
        wantedByProfile.remove(id);
        dropped.remove(id);
        absent.remove(id);
        return true;
    }

    /** Wants the profile's implicit affiliations, and returns whether the wanted set has changed. */
    public boolean followProfile(List<McDataId> groups, List<McDataId> implicit) {
        Set<McDataId> before = Set.copyOf(wanted);
        inProfile = new HashSet<>(groups);
        inProfile.addAll(implicit);
        List<McDataId> gone =
                wantedByProfile.stream().filter(id -> !inProfile.contains(id)).toList();
        gone.forEach(this::forget);
        implicit.forEach(this::wantByProfile);
        return !wanted.equals(before);
    }

    /** A group that the application has dropped stays dropped, whatever the profile says. */
    private void wantByProfile(McDataId group) {
        if (inProfile.contains(group) && !wanted.contains(group) && !dropped.containsKey(group) && want(group)) {
            wantedByProfile.add(group);
        }
    }

    public void drop(McDataId id) {
        forget(id);
        dropped.put(id, true);
    }

    private void forget(McDataId id) {
        wanted.remove(id);
        wantedByProfile.remove(id);
        absent.remove(id);
        disputed.remove(id);
    }

    /**
     * Notes that the server denies the group, unless the group is unwanted or is known to be refused. A group of the
     * user profile becomes wanted, so that a send to that group needs no affiliation by hand.
     */
    public void dispute(McDataId group) {
        wantByProfile(group);
        if (wanted.contains(group) && state().get(group) != Membership.REFUSED) {
            disputed.add(group);
        }
    }

    public boolean hasDispute() {
        return !disputed.isEmpty();
    }

    /**
     * Returns the set for the next PUBLISH: the wanted IDs, and those that the server has added. The known state of
     * each disputed group is forgotten.
     */
    public Set<McDataId> startRequest() {
        reported.keySet().removeAll(disputed);
        absent.keySet().removeAll(disputed);
        disputed.clear();
        Set<McDataId> asked = new LinkedHashSet<>(wanted);
        reported.keySet().stream().filter(id -> !dropped.containsKey(id)).forEach(asked::add);
        return asked;
    }

    /** Records the outcome for those of the asked IDs that the server does not list. */
    public void conclude(Set<McDataId> asked, Membership ifAbsent) {
        asked.stream().filter(wanted::contains).forEach(id -> absent.put(id, ifAbsent));
    }

    /** Replaces the reported set with a NOTIFY's items. Returns whether a wanted ID that was active is now missing. */
    public boolean report(List<Pidf.Item> items) {
        List<McDataId> wereActive = wanted.stream()
                .filter(id -> reported.get(id) == Membership.ACTIVE)
                .toList();
        absent.replaceAll((id, was) -> was == Membership.UNCONFIRMED ? Membership.REFUSED : was);
        reported.clear();
        items.forEach(item -> PeerIds.read(item.uri())
                .ifPresent(id -> membership(item.status()).ifPresent(status -> reported.put(id, status))));
        return !reported.keySet().containsAll(wereActive);
    }

    private static Optional<Membership> membership(String status) {
        return Optional.ofNullable(
                switch (status) {
                    case "affiliated", "activated", "" -> Membership.ACTIVE;
                    case "affiliating", "activating" -> Membership.REQUESTED;
                    case "take-over-possible" -> Membership.TAKE_OVER_POSSIBLE;
                    default -> null;
                });
    }

    public boolean isServerDeciding() {
        return reported.containsValue(Membership.REQUESTED);
    }

    public boolean listsAll(Set<McDataId> asked) {
        return reported.keySet().containsAll(asked);
    }

    public boolean listsDropped() {
        return reported.keySet().stream().anyMatch(dropped::containsKey);
    }

    /** Makes every wanted ID that the server does not list count as requested again. */
    public void forgetOutcomes() {
        absent.clear();
    }

    public void forgetReports() {
        reported.clear();
        absent.clear();
    }
}
