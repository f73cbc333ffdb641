package io.mcdata.core.internal.secure;

import io.mcdata.core.Dialect;
import io.mcdata.core.McDataId;
import io.mcdata.core.Protection;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.keys.SharedKey;
import io.mcdata.security.internal.kms.KeySet;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.security.internal.kms.Validity;
import io.mcdata.security.internal.mikey.IMessage;
import io.mcdata.security.internal.mikey.KeyParameters;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The keys that a client holds, and which of them may be used with whom. Loop only, unless a method says otherwise. */
final class KeyRing {
    private static final int MAX_PCKS = 10_000;
    private static final int MAX_GMKS = 1_024;

    /** How many key sets are kept, beside as many as the user's files and the KMS's latest answer hold. */
    private static final int SPARE_KEY_SETS = 8;

    /** A key, whom it is for if only one, and when it holds. */
    record Held(
            Dppk key, Protection.Scheme scheme, @Nullable McDataId party, Validity validity) {}

    private record Slot(@Nullable McDataId party, KeyId id) {}

    private record Use(@Nullable McDataId party, KeyId.Purpose purpose) {}

    /** A GMK by I_MESSAGE. A revoked one is kept, so that its older I_MESSAGE cannot bring it back. */
    private record Issued(List<Held> uses, Instant sentAt) {}

    private final SecuritySettings settings;

    private final Map<Slot, Held> shared = new HashMap<>();

    /** For sending: a later line takes over from an earlier one. */
    private final Map<Use, Held> latestShared = new HashMap<>();

    private final Map<Slot, Held> exchanged = new BoundedMap<>(MAX_PCKS);
    private final Map<KeyId, Issued> groupKeys = new BoundedMap<>(MAX_GMKS);
    private final Map<KeyId, Held> peersById = new BoundedMap<>(MAX_PCKS);

    /** The server may go on using an earlier one for a moment. */
    private final Map<KeyId, Dppk> uploadedCsks = new BoundedMap<>(4);

    private volatile @Nullable Dppk uploadedCsk;
    private KmsKeys issued;
    private Consumer<Optional<Runnable>> renewal = then -> then.ifPresent(Runnable::run);

    KeyRing(SecuritySettings settings) {
        this.settings = settings;
        for (SharedKey each : settings.keys().shared()) {
            KeyId id = each.key().id();

            McDataId party = each.party() == null ? null : McDataId.of(each.party());

            Held held = new Held(
                    each.key(),
                    id.purpose() == KeyId.Purpose.GMK ? Protection.Scheme.GROUP_KEY : Protection.Scheme.PRE_SHARED,
                    party,
                    Validity.ALWAYS);
            shared.put(new Slot(party, id), held);
            latestShared.put(new Use(party, id.purpose()), held);
        }
        issued = own(settings.keys().issued());
    }

    private KmsKeys own(KmsKeys keys) {
        return keys.keeping(set -> PeerIds.read(set.user()).equals(Optional.of(settings.self())));
    }

    /**
     * Certificates, and our own key sets from the previous period on. Older key sets are left out but not forgotten,
     * because the clock may be wrong.
     */
    KmsKeys issued(Instant now) {
        return issued.keeping(set -> set.period() >= set.kms().periods().at(now) - 1);
    }

    /** Certificates, and all our key sets that are at hand, whatever their period. */
    KmsKeys issuedAtAnyTime() {
        return own(settings.keys().issued()).plus(issued);
    }

    /** Past the bound, the key sets of the earliest periods are forgotten. The date plays no part in that. */
    void add(KmsKeys more) {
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
    void renewWith(Consumer<Optional<Runnable>> asksTheKms) {
        renewal = asksTheKms;
    }

    /** Runs the task when the KMS has been asked for missing keys, or at once if the KMS cannot be asked now. */
    void renew(Runnable then) {
        renewal.accept(Optional.of(then));
    }

    /** If no key set is current, the KMS is asked, so that a later try can succeed. */
    KeySet signingKeys(Instant now) throws SecurityFault {
        Optional<KeySet> current = issued.current(now);
        if (current.isEmpty()) {
            renewal.accept(Optional.empty());
            throw noKeysAt(now);
        }
        return current.get();
    }

    SecurityFault noKeysAt(Instant now) {
        return new SecurityFault("there are no KMS keys for " + settings.self() + " in this key period"
                + (issued.keySets().isEmpty()
                        ? ""
                        : ", only for others; check the clock, which says " + now.truncatedTo(ChronoUnit.SECONDS)));
    }

    /** From any thread. A key named for the peer comes first, then a KMS, then a key for any peer. */
    Protection.Scheme schemeFor(McDataId peer) {
        return usesKms() && !latestShared.containsKey(new Use(peer, KeyId.Purpose.PCK))
                ? Protection.Scheme.MIKEY_SAKKE
                : Protection.Scheme.PRE_SHARED;
    }

    boolean usesKms() {
        return !settings.keys().servers().isEmpty()
                || !settings.keys().issued().keySets().isEmpty();
    }

    boolean hasSharedCsk() {
        return latest(settings.self(), KeyId.Purpose.CSK).isPresent();
    }

    /** From any thread. The CSK that protects the signalling that we send. */
    Optional<Dppk> csk() {
        if (settings.dialect().has(Dialect.Switch.CLEAR_SIGNALLING)) {
            return Optional.empty();
        }
        return Optional.ofNullable(uploadedCsk)
                .or(() -> latest(settings.self(), KeyId.Purpose.CSK).map(Held::key));
    }

    Optional<Dppk> csk(KeyId id) {
        return Optional.ofNullable(uploadedCsk)
                .filter(key -> key.id().equals(id))
                .or(() -> Optional.ofNullable(uploadedCsks.get(id)))
                .or(() -> shared(settings.self(), id).map(Held::key).filter(key -> id.purpose() == KeyId.Purpose.CSK));
    }

    void offerCsk(Dppk csk) {
        uploadedCsks.put(csk.id(), csk);
    }

    void useCsk(Dppk csk) {
        uploadedCsk = csk;
    }

    private Optional<Held> latest(McDataId party, KeyId.Purpose purpose) {
        return Optional.ofNullable(
                latestShared.getOrDefault(new Use(party, purpose), latestShared.get(new Use(null, purpose))));
    }

    private Optional<Held> shared(@Nullable McDataId party, KeyId id) {
        return Optional.ofNullable(shared.getOrDefault(new Slot(party, id), shared.get(new Slot(null, id))));
    }

    Dppk sharedPckFor(McDataId peer) throws SecurityFault {
        return latest(peer, KeyId.Purpose.PCK)
                .map(this::forSending)
                .orElseThrow(() -> new SecurityFault("there is no key for " + peer
                        + ": that needs a KMS, or a pre-shared key whose ID starts with 1"));
    }

    /**
     * A key that names the group comes before one for any group; of those, the one that came into force last. An issued
     * key that names no group is not sent with, since we cannot know who else holds it.
     */
    Dppk gmkFor(McDataId group, Instant now) throws SecurityFault {
        return Stream.concat(
                        latest(group, KeyId.Purpose.GMK).stream().filter(held -> !groupKeys.containsKey(held.key.id())),
                        issuedGmks(group).filter(held -> held.party != null))
                .filter(held -> held.validity.includes(now))
                .max(Comparator.comparing((Held held) -> held.party != null)
                        .thenComparing(held -> held.validity.from()))
                .map(this::forSending)
                .orElseThrow(() -> new SecurityFault(
                        "there is no key in force for " + group + ": that needs a GMK, whose ID starts with 0"));
    }

    private Dppk forSending(Held held) {
        return held.key.writingAs(settings.self().canonical());
    }

    private Stream<Held> issuedGmks(McDataId group) {
        return groupKeys.values().stream()
                .flatMap(each -> each.uses.stream())
                .filter(held -> held.party == null || held.party.equals(group));
    }

    Optional<Held> gmk(McDataId group, KeyId id) {
        return groupKeys.containsKey(id)
                ? issuedGmks(group).filter(held -> held.key.id().equals(id)).findFirst()
                : shared(group, id);
    }

    /** With no sender named, the ID alone finds a peer's key. A pre-shared key that names us is taken from anyone. */
    Optional<Held> pck(@Nullable McDataId peer, KeyId id) {
        return Optional.ofNullable(peer == null ? peersById.get(id) : exchanged.get(new Slot(peer, id)))
                .or(() -> shared(peer, id))
                .or(() -> shared(settings.self(), id));
    }

    void addPck(Dppk key, McDataId peer, Validity validity) {
        exchanged.put(new Slot(peer, key.id()), new Held(key, Protection.Scheme.MIKEY_SAKKE, peer, validity));
    }

    void addPeersPck(Dppk key, McDataId peer, Validity validity) {
        addPck(key, peer, validity);
        peersById.put(key.id(), exchanged.get(new Slot(peer, key.id())));
    }

    void addGmk(IMessage.Delivered gmk, Instant sentAt) {
        Issued known = groupKeys.get(gmk.key().id());
        if (known != null && (known.sentAt.isAfter(sentAt) || (known.sentAt.equals(sentAt) && known.uses.isEmpty()))) {
            return;
        }
        List<Held> uses = new ArrayList<>();
        KeyParameters parameters = gmk.parameters();
        Validity validity = parameters.validity(sentAt);
        if (!parameters.revoked() && parameters.groups().isEmpty()) {
            uses.add(new Held(gmk.key(), Protection.Scheme.GROUP_KEY, null, validity));
        } else if (!parameters.revoked()) {
            parameters.groups().stream()
                    .flatMap(group -> PeerIds.read(group).stream())
                    .forEach(group -> uses.add(new Held(gmk.key(), Protection.Scheme.GROUP_KEY, group, validity)));
        }
        groupKeys.put(gmk.key().id(), new Issued(uses, sentAt));
    }
}
