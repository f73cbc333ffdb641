package io.mcdata.core.internal.csk;

import io.mcdata.codec.Octets;
import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.security.MessageKey;
import io.mcdata.security.internal.keys.KeySecrets;
import io.mcdata.security.internal.keys.SharedKey;
import io.mcdata.security.internal.xml.XmlKey;
import java.time.Duration;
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

        /** The content of the part that uploads the key, or null for a downloaded key. */
        private final @Nullable Octets upload;

        /** The elapsed time from which the key opens nothing, or null until a later key has come into use. */
        private @Nullable Duration retiresAt;

        Exchanged(MessageKey key, @Nullable Octets upload) {
            // The key is kept without its terms. If the client judged the expiry, a late renewal would cost messages.
            this.key = MessageKey.of(key.id(), KeySecrets.of(key).exposeSecret());
            this.upload = upload;
        }
    }

    private final Scheduler clock;
    private final String user;

    /** The pre-shared CSKs. Those that name the user come first, and then the later before the earlier. */
    private final List<MessageKey> preShared = new ArrayList<>();

    /** The newest key comes first. */
    private final Deque<Exchanged> exchanged = new ArrayDeque<>();

    private volatile @Nullable Exchanged inUse;

    /** Whether the pre-shared CSK stands in for a downloaded CSK that the server has refused. */
    private volatile boolean preSharedStandsIn;

    /** The elapsed time at which the client started, or at which the server last accepted an upload. */
    private Duration lastFreshStart;

    public CskRing(SecuritySettings settings, Scheduler clock) {
        this.clock = clock;
        user = settings.self().toString();
        lastFreshStart = clock.elapsed();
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
        return Optional.ofNullable(preSharedStandsIn ? null : inUse)
                .map(each -> each.key)
                .or(() -> preShared.stream().findFirst());
    }

    /**
     * Notes that the server has refused what was protected under that CSK. The client then changes between a downloaded
     * CSK and its pre-shared CSK, because it cannot tell which of the two the server holds and may be unable to upload.
     */
    public void refused(MessageKey csk) {
        Exchanged key = inUse;
        if (key != null
                && key.upload == null
                && !preShared.isEmpty()
                && current().equals(Optional.of(csk))) {
            preSharedStandsIn = !preSharedStandsIn;
        }
    }

    /** Whether a CSK has been uploaded or downloaded. Only such a key can be lost by the server. */
    public boolean hasExchangedKey() {
        return inUse != null;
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

    /** How long ago the client started or the server last accepted an upload, whichever is later. */
    Duration sinceStartOrUpload() {
        return clock.elapsed().minus(lastFreshStart);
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
        preSharedStandsIn = false;
        if (csk.upload != null) {
            lastFreshStart = clock.elapsed();
        }
        Duration end = clock.elapsed().plus(GRACE);
        exchanged.stream()
                .dropWhile(each -> !each.equals(csk))
                .skip(1)
                .filter(earlier -> earlier.retiresAt == null)
                .forEach(earlier -> earlier.retiresAt = end);
        return true;
    }
}
