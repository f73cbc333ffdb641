package io.mcdata.core.internal.csk;

import io.mcdata.codec.Octets;
import io.mcdata.core.Dialect;
import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.security.MessageKey;
import io.mcdata.security.internal.keys.KeySecrets;
import io.mcdata.security.internal.keys.SharedKey;
import io.mcdata.security.internal.xml.XmlKey;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Holds the CSK that protects what the client sends, and the CSKs under which the server may send. Use it only on the
 * event loop, unless a method says otherwise.
 */
public final class CskRing {
    /** How long a replaced CSK still opens. A request that the server sent under it may be repeated for that long. */
    private static final Duration GRACE = Duration.ofSeconds(32);

    /** How many uploaded and downloaded CSKs are remembered. */
    private static final int MAX_EXCHANGED = 16;

    /** A CSK that was uploaded or downloaded. */
    static final class Exchanged {
        final MessageKey key;

        /** The time in the key's I_MESSAGE. */
        final Instant madeAt;

        /** The content of the part that uploads the key, or null for a downloaded key. */
        private final @Nullable Octets upload;

        /** The elapsed time from which the key opens nothing, or null until a later key has come into use. */
        private @Nullable Duration retiresAt;

        Exchanged(MessageKey key, Instant madeAt, @Nullable Octets upload) {
            // The key is kept without its terms. If the client judged the expiry, a late renewal would cost messages.
            this.key = MessageKey.of(key.id(), KeySecrets.of(key).exposeSecret());
            this.madeAt = madeAt.truncatedTo(ChronoUnit.SECONDS);
            this.upload = upload;
        }
    }

    private final Scheduler clock;
    private final String user;
    private final boolean clearSignalling;

    /** The pre-shared CSKs. Those that name the user come first, and then the later before the earlier. */
    private final List<MessageKey> preShared = new ArrayList<>();

    /** The newest key comes first. */
    private final Deque<Exchanged> exchanged = new ArrayDeque<>();

    private volatile @Nullable Exchanged inUse;

    public CskRing(SecuritySettings settings, Scheduler clock) {
        this.clock = clock;
        user = settings.self().toString();
        clearSignalling = settings.dialect().has(Dialect.Switch.CLEAR_SIGNALLING);
        List<SharedKey> csks =
                settings.keys().shared().stream().filter(SharedKey::isCsk).toList();
        Stream.concat(
                        csks.stream().filter(each -> each.party() == null),
                        csks.stream()
                                .filter(each -> each.party() != null
                                        && McDataId.of(each.party()).equals(settings.self())))
                .forEach(each -> preShared.add(0, each.messageKey().orElseThrow()));
    }

    /** The CSK to protect under now. Any thread may call this. */
    public Optional<MessageKey> current() {
        return clearSignalling
                ? Optional.empty()
                : Optional.ofNullable(inUse)
                        .map(each -> each.key)
                        .or(() -> preShared.stream().findFirst());
    }

    /** Every CSK that opens what arrives now, with the current CSK first. */
    public List<MessageKey> accepted() {
        Stream<MessageKey> live = exchanged.stream()
                .filter(each -> each.retiresAt == null || clock.elapsed().compareTo(each.retiresAt) <= 0)
                .map(each -> each.key);
        return Stream.of(current().stream(), live, preShared.stream())
                .flatMap(keys -> keys)
                .distinct()
                .toList();
    }

    public Optional<MessageKey> withId(String id) {
        return accepted().stream().filter(key -> key.id().equals(id)).findFirst();
    }

    public Optional<XmlKey> currentXmlKey() {
        return current().map(this::xmlKey);
    }

    public List<XmlKey> acceptedXmlKeys() {
        return accepted().stream().map(this::xmlKey).toList();
    }

    private XmlKey xmlKey(MessageKey csk) {
        return XmlKey.derive(KeySecrets.of(csk), user);
    }

    /** The CSK that this application/mikey part of ours uploads. The request with that part is protected under it. */
    public Optional<XmlKey> xmlKeyOfUpload(Octets mikeyPart) {
        return exchanged.stream()
                .filter(each -> mikeyPart.equals(each.upload))
                .map(each -> xmlKey(each.key))
                .findFirst();
    }

    /** Whether a pre-shared CSK is in use, which the server cannot lose. */
    boolean usesPreShared() {
        return inUse == null && !preShared.isEmpty();
    }

    /** The key that was last sent or received, whether or not the server has accepted it yet. */
    Optional<Exchanged> newest() {
        return Optional.ofNullable(exchanged.peekFirst());
    }

    boolean hasExchanged(String id) {
        return exchanged.stream().anyMatch(each -> each.key.id().equals(id));
    }

    /** Opens what arrives under this key from now on. A request of the server's can overtake its 200 for the upload. */
    void add(Exchanged csk) {
        exchanged.addFirst(csk);
        if (exchanged.size() > MAX_EXCHANGED) {
            exchanged.removeLast();
        }
    }

    /** Sends under an added key and retires the earlier keys. Returns false if a later key is in use already. */
    boolean use(Exchanged csk) {
        if (csk.retiresAt != null) {
            return false;
        }
        inUse = csk;
        Duration end = clock.elapsed().plus(GRACE);
        exchanged.stream()
                .dropWhile(each -> !each.equals(csk))
                .skip(1)
                .filter(earlier -> earlier.retiresAt == null)
                .forEach(earlier -> earlier.retiresAt = end);
        return true;
    }
}
