package io.mcdata.core.internal.keyring;

import io.mcdata.core.Dialect;
import io.mcdata.core.McDataId;
import io.mcdata.core.Protection;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.core.internal.csk.CskRing;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.security.KeySource;
import io.mcdata.security.MessageKey;
import io.mcdata.security.MessageKey.Purpose;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.keys.KeyMaterial;
import io.mcdata.security.internal.keys.SharedKey;
import io.mcdata.security.internal.kms.KeySet;
import io.mcdata.security.internal.kms.KmsKeys;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The keys that a client holds, and which of them may be used with whom. Use it only on the event loop, unless a method
 * says otherwise.
 */
public final class KeyRing {
    private static final int MAX_PCKS = 10_000;

    /** Leaves room for the earlier, the current and the next keys of each of the 1,024 groups that are followed. */
    private static final int MAX_GMKS = 4 * 1_024;

    /** How many key sets are kept, beside as many as the user's files and the KMS's latest answer hold. */
    private static final int SPARE_KEY_SETS = 8;

    /** A key with its origin, and its peer or group. The party is null if the key is for anyone. */
    public record Held(
            MessageKey key,
            Protection.Scheme scheme,
            @Nullable McDataId party) {
        public static Held shared(MessageKey key, @Nullable McDataId party) {
            return new Held(
                    key,
                    key.purpose() == Purpose.GMK ? Protection.Scheme.GROUP_KEY : Protection.Scheme.PRE_SHARED,
                    party);
        }
    }

    private record Slot(@Nullable McDataId party, String id) {}

    private record Use(@Nullable McDataId party, Purpose purpose) {}

    /** A GMK from an I_MESSAGE. A revoked GMK stays, with no uses, so that an older I_MESSAGE cannot restore it. */
    private record Issued(List<Held> uses, Instant sentAt) {}

    private final SecuritySettings settings;

    private final Map<Slot, Held> shared = new HashMap<>();

    /** The pre-shared keys to send with. A later key takes over from an earlier key for the same use. */
    private final Map<Use, Held> latestShared = new HashMap<>();

    private final Map<Slot, Held> exchanged = new BoundedMap<>(MAX_PCKS);
    private final Map<String, Issued> groupKeys = new BoundedMap<>(MAX_GMKS);

    /** The GMKs that the server has taken off a group's list. They open messages, but protect no more. */
    private final Map<Slot, Boolean> withdrawn = new BoundedMap<>(4 * MAX_GMKS);

    private final Map<String, Held> peersById = new BoundedMap<>(MAX_PCKS);

    private final CskRing csks;

    /** Gives the group whose GMK protects a group's data, which is another group during a regroup. */
    public UnaryOperator<McDataId> keyGroups = UnaryOperator.identity();

    private KmsKeys issued;
    private Consumer<Optional<Runnable>> renewal = then -> then.ifPresent(Runnable::run);

    public KeyRing(SecuritySettings settings, CskRing csks) {
        this.csks = csks;
        this.settings = settings;
        for (SharedKey each : settings.keys().shared()) {
            McDataId party = each.party() == null ? null : McDataId.of(each.party());
            each.messageKey().ifPresent(key -> {
                Held held = Held.shared(key, party);
                shared.put(new Slot(party, key.id()), held);
                latestShared.put(new Use(party, key.purpose()), held);
            });
        }
        issued = own(settings.keys().issued());
    }

    private KmsKeys own(KmsKeys keys) {
        return keys.issuedTo(settings.self().toString());
    }

    /**
     * Returns the certificates, and our own key sets from the previous period on. Older key sets are left out but still
     * kept, because the clock may be wrong.
     */
    public KmsKeys issued(Instant now) {
        return issued.recent(now);
    }

    /** The KMS keys that are at hand. The result does not change, so a worker thread may use it. */
    public KeySource kmsKeys() {
        return KeyMaterial.ofIssued(issued);
    }

    /** Returns the certificates, and all our key sets that are at hand, whatever their period. */
    KmsKeys issuedAtAnyTime() {
        return own(settings.keys().issued()).plus(issued);
    }

    /** Adds KMS keys. Over the limit, the key sets of the earliest periods are dropped, whatever the date. */
    public void add(KmsKeys more) {
        KmsKeys all = issued.plus(own(more));
        List<KeySet> spare = all.keySets().stream()
                .filter(set -> !more.keySets().contains(set))
                .sorted(Comparator.comparingLong(KeySet::period).reversed())
                .limit((long) SPARE_KEY_SETS
                        + settings.keys().issued().keySets().size())
                .toList();
        issued = all.keeping(set -> more.keySets().contains(set) || spare.contains(set));
    }

    /** Sets what {@link #renew} does. */
    public void renewWith(Consumer<Optional<Runnable>> asksTheKms) {
        renewal = asksTheKms;
    }

    /** Runs the task when the KMS has been asked for missing keys, or at once if the KMS cannot be asked now. */
    public void renew(Runnable then) {
        renewal.accept(Optional.of(then));
    }

    /** Throws if no key set is current, and then asks the KMS, so that a later try can succeed. */
    public void requireSigningKeys(Instant now) throws ProtectionException {
        if (issued.current(now).isEmpty()) {
            renewal.accept(Optional.empty());
            throw noKeysAt(now);
        }
    }

    /**
     * Returns when the peer can no longer open an I_MESSAGE made now. Of past periods, a peer keeps only the keys of
     * the previous period.
     */
    public Instant endOfNextPeriod(McDataId peer, Instant now) throws ProtectionException {
        KeySet own = issued.signingKeys(settings.self().toString(), now);
        return issued.responsibleFor(peer.toString(), own).periods().endOfNext(now);
    }

    ProtectionException noKeysAt(Instant now) {
        return issued.noKeysAt(settings.self().toString(), now);
    }

    /**
     * Chooses the scheme for a peer: a key that names the peer, then MIKEY-SAKKE, then any other PCK. Any thread may
     * call this.
     */
    public Protection.Scheme schemeFor(McDataId peer) {
        return usesKms() && !latestShared.containsKey(new Use(peer, Purpose.PCK))
                ? Protection.Scheme.MIKEY_SAKKE
                : Protection.Scheme.PRE_SHARED;
    }

    boolean usesKms() {
        return !settings.keys().servers().isEmpty()
                || !settings.keys().issued().keySets().isEmpty();
    }

    /** The CSK that protects the signalling that we send. Any thread may call this. */
    public Optional<MessageKey> csk() {
        return settings.dialect().has(Dialect.Switch.CLEAR_SIGNALLING) ? Optional.empty() : csks.current();
    }

    public Optional<MessageKey> csk(String id) {
        return csks.withId(id);
    }

    private Optional<Held> latest(McDataId party, Purpose purpose) {
        return Optional.ofNullable(
                latestShared.getOrDefault(new Use(party, purpose), latestShared.get(new Use(null, purpose))));
    }

    private Optional<Held> shared(@Nullable McDataId party, String id) {
        return Optional.ofNullable(shared.getOrDefault(new Slot(party, id), shared.get(new Slot(null, id))));
    }

    public Optional<MessageKey> sharedPckFor(McDataId peer) {
        return latest(peer, Purpose.PCK).map(Held::key);
    }

    /**
     * The GMK to send with. A key that names the group comes before a key for any group, and then the key that came
     * into force last wins. A key from an I_MESSAGE that names no group is not used, since we cannot know who else
     * holds it.
     */
    public Optional<MessageKey> gmkFor(McDataId group, Instant now) {
        return Stream.concat(
                        latest(group, Purpose.GMK).stream().filter(held -> !cameByIMessage(held.key.id())),
                        issuedGmks(group).filter(held -> held.party != null))
                .filter(held -> !withdrawn.containsKey(new Slot(group, held.key.id())))
                .filter(held -> !now.isBefore(held.key.validFrom()) && !now.isAfter(held.key.validUntil()))
                .max(Comparator.comparing((Held held) -> held.party != null)
                        .thenComparing(held -> held.key.validFrom()))
                .map(Held::key);
    }

    void setWithdrawn(McDataId group, String gmkId, boolean isWithdrawn) {
        if (isWithdrawn) {
            withdrawn.put(new Slot(group, gmkId), true);
        } else {
            withdrawn.remove(new Slot(group, gmkId));
        }
    }

    /** Whether an I_MESSAGE brought or revoked the GMK with that ID. No other source may then supply that GMK. */
    public boolean cameByIMessage(String gmkId) {
        return groupKeys.containsKey(gmkId);
    }

    private Stream<Held> issuedGmks(McDataId group) {
        return groupKeys.values().stream()
                .flatMap(each -> each.uses.stream())
                .filter(held -> held.party == null || held.party.equals(group));
    }

    public Optional<Held> gmk(McDataId group, String id) {
        return groupKeys.containsKey(id)
                ? issuedGmks(group).filter(held -> held.key.id().equals(id)).findFirst()
                : shared(group, id);
    }

    /**
     * Finds the PCK with that ID. If no peer is named, the ID alone finds a peer's key. A pre-shared key that names us
     * is accepted from anyone.
     */
    public Optional<Held> pck(@Nullable McDataId peer, String id) {
        return Optional.ofNullable(peer == null ? peersById.get(id) : exchanged.get(new Slot(peer, id)))
                .or(() -> shared(peer, id))
                .or(() -> shared(settings.self(), id));
    }

    /** Adds a PCK that was exchanged with that peer, by either side. */
    public void addPck(MessageKey key, McDataId peer) {
        exchanged.put(new Slot(peer, key.id()), new Held(key, Protection.Scheme.MIKEY_SAKKE, peer));
    }

    /** Adds a PCK that the peer made. Its ID alone then finds the key. */
    public void addPeersPck(MessageKey key, McDataId peer) {
        addPck(key, peer);
        peersById.put(key.id(), exchanged.get(new Slot(peer, key.id())));
    }

    /** Adds or revokes a GMK, unless a later I_MESSAGE has already dealt with the same ID. */
    public void addGmk(MessageKey gmk, List<String> groups, boolean revoked, Instant sentAt) {
        Issued known = groupKeys.get(gmk.id());
        if (known != null && (known.sentAt.isAfter(sentAt) || (known.sentAt.equals(sentAt) && known.uses.isEmpty()))) {
            return;
        }
        // Each use names its group as the client reads IDs, so the key itself needs no list.
        MessageKey key = gmk.withGroups(List.of());
        List<Held> uses = new ArrayList<>();
        if (!revoked && groups.isEmpty()) {
            uses.add(Held.shared(key, null));
        } else if (!revoked) {
            groups.stream()
                    .flatMap(group -> PeerIds.read(group).stream())
                    .forEach(group -> uses.add(Held.shared(key, group)));
        }
        groupKeys.put(gmk.id(), new Issued(uses, sentAt));
    }
}
