package io.mcdata.core.internal.gmk;

import static java.util.Objects.requireNonNull;

import io.mcdata.codec.Octets;
import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.keys.GroupKeyFile;
import io.mcdata.security.internal.kms.KeySet;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * Checks and installs the GMKs that the group management server lists for each group (TS 24.481 7.7). Each list
 * replaces the group's last list. Use it only on the event loop.
 */
public final class GroupKeyDeliveries {
    private static final int MAX_GROUPS = 1_024;

    /** One I_MESSAGE in hex, and the activation time that the server gives beside it. */
    public record Payload(String hex, Optional<Instant> activation) {}

    /** The client's keys, as this class needs them. */
    public interface Keys {
        /** Our KMS key sets, without which no I_MESSAGE opens. */
        List<KeySet> identityKeys();

        /** Opens the keys off the event loop, and accepts only the group management server's signature. */
        void openFromServer(GroupKeyFile file, Consumer<GroupKeyFile.Loaded> then);

        /** Adds a key, or takes note of its revocation. */
        void install(GroupKeyFile.Opened key);

        /** Whether the client still knows the key with that ID. */
        boolean knows(String keyId);

        /** Bars a key from being used to send to the group, or lifts that bar. The key still opens messages. */
        void setWithdrawn(McDataId group, String keyId, boolean withdrawn);
    }

    private record Version(Octets digest, Optional<Instant> activation) {
        static Version of(GroupKeyFile.Entry entry) {
            return new Version(entry.message().digest(), entry.activation());
        }
    }

    private static final class Listing {
        List<Payload> payloads = List.of();

        /** The key ID of each listed I_MESSAGE that has been accepted, so that a repeated list costs no pairing. */
        Map<Version, String> accepted = Map.of();

        /** The identity keys with which a listed I_MESSAGE has failed, or empty if none has. */
        Optional<List<KeySet>> failedWith = Optional.empty();
    }

    private final Keys keys;
    private final GroupKeyWaits waits;
    private final Consumer<String> problems;
    private final Map<McDataId, Listing> listings = new BoundedMap<>(MAX_GROUPS);

    /** The groups whose lists are still to be opened. A group's newer list takes the place of its older list. */
    private final Map<McDataId, CompletableFuture<Void>> due = new LinkedHashMap<>();

    private Runnable installed = () -> {};
    private boolean opening;

    public GroupKeyDeliveries(Keys keys, GroupKeyWaits waits, Consumer<String> problems) {
        this.keys = keys;
        this.waits = waits;
        this.problems = problems;
        waits.onKeyMissed(this::retryFailed);
    }

    /** Sets what runs after a list has been opened, before the requests that wait for a key go on. */
    public void afterInstalling(Runnable task) {
        installed = task;
    }

    /** Takes a group's list. The future completes when each key has been installed or reported, and never fails. */
    public CompletableFuture<Void> accept(McDataId group, List<Payload> payloads) {
        if (payloads.size() > GroupKeyFile.MAX_KEYS) {
            problems.accept("the server lists " + payloads.size() + " keys for " + group + ", and only the last "
                    + GroupKeyFile.MAX_KEYS + " are read");
        }
        listings.computeIfAbsent(group, any -> new Listing()).payloads =
                List.copyOf(payloads.subList(Math.max(0, payloads.size() - GroupKeyFile.MAX_KEYS), payloads.size()));
        CompletableFuture<Void> done = due.computeIfAbsent(group, any -> new CompletableFuture<>());
        openNext();
        return done;
    }

    /** Opens a list again if it failed under earlier identity keys, or if newer keys have pushed its keys out. */
    private void retryFailed() {
        List<KeySet> identity = keys.identityKeys();
        listings.forEach((group, listing) -> {
            if (listing.failedWith.filter(tried -> !tried.equals(identity)).isPresent()
                    || !listing.accepted.values().stream().allMatch(keys::knows)) {
                listing.failedWith = Optional.empty();
                due.putIfAbsent(group, new CompletableFuture<>());
            }
        });
        openNext();
    }

    private void openNext() {
        if (opening || due.isEmpty()) {
            return;
        }
        opening = true;
        McDataId group = due.keySet().iterator().next();
        CompletableFuture<Void> done = requireNonNull(due.remove(group));
        Listing listing = listings.getOrDefault(group, new Listing());
        Map<Version, String> accepted = new HashMap<>();
        List<GroupKeyFile.Entry> unopened = new ArrayList<>();
        for (GroupKeyFile.Entry entry : read(group, listing.payloads)) {
            String id = listing.accepted.get(Version.of(entry));
            if (id != null && keys.knows(id)) {
                accepted.put(Version.of(entry), id);
            } else {
                unopened.add(entry);
            }
        }
        List<KeySet> identity = keys.identityKeys();
        keys.openFromServer(new GroupKeyFile("the server's keys for " + group, unopened), loaded -> {
            loaded.faults().forEach(problems);
            loaded.opened().forEach(key -> install(group, key, accepted));
            listing.failedWith = loaded.opened().size() < unopened.size() ? Optional.of(identity) : Optional.empty();
            replaceAccepted(group, listing, accepted);
            opening = false;
            installed.run();
            waits.keysChanged();
            done.complete(null);
            openNext();
        });
    }

    private List<GroupKeyFile.Entry> read(McDataId group, List<Payload> payloads) {
        List<GroupKeyFile.Entry> entries = new ArrayList<>();
        for (Payload payload : payloads) {
            try {
                entries.add(GroupKeyFile.Entry.of(payload.hex(), payload.activation()));
            } catch (ProtectionException e) {
                problems.accept("cannot read a GKTP in the server's keys for " + group + ": " + e.getMessage());
            }
        }
        return entries;
    }

    /** The list's group is not signed, so a key counts only if its signed key parameters name that group. */
    private void install(McDataId group, GroupKeyFile.Opened key, Map<Version, String> accepted) {
        if (key.revoked()
                || key.groups().stream()
                        .flatMap(id -> PeerIds.read(id).stream())
                        .anyMatch(group::equals)) {
            keys.install(key);
            accepted.put(Version.of(key.entry()), key.key().id());
        } else {
            problems.accept("cannot use the GMK " + key.key().id() + " in the server's keys for " + group
                    + ": its key parameters do not name that group");
        }
    }

    /** A key that the server no longer lists may be known to a former member, so nothing more is sent under it. */
    private void replaceAccepted(McDataId group, Listing listing, Map<Version, String> accepted) {
        listing.accepted.values().forEach(id -> keys.setWithdrawn(group, id, true));
        accepted.values().forEach(id -> keys.setWithdrawn(group, id, false));
        listing.accepted = accepted;
    }
}
