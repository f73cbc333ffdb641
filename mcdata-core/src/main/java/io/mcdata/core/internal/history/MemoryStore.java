package io.mcdata.core.internal.history;

import static java.util.Objects.requireNonNullElse;

import io.mcdata.codec.DispositionType;
import io.mcdata.core.AlertStore;
import io.mcdata.core.Disposition;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.OutboxEntry;
import io.mcdata.core.Protection;
import io.mcdata.core.SendResult;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredMessage;
import io.mcdata.core.internal.util.StoreRules;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The default store, which keeps the latest messages in memory, within a count and a size. */
public final class MemoryStore implements MessageStore {
    private record OutboxKey(StoredMessageKey message, Optional<DispositionType> notification) {
        static OutboxKey of(OutboxEntry entry) {
            return new OutboxKey(
                    StoredMessageKey.of(entry.message()), entry.notification().map(Disposition::type));
        }
    }

    /**
     * Identifies one use of an IV, to detect replays. An IV need only be new for its key. A MIKEY-SAKKE key is known by
     * its sender too, because each sender chooses its own key IDs.
     */
    private record KeyAndIv(Optional<String> keyId, Optional<McDataId> keySender, UUID iv) {
        static Optional<KeyAndIv> of(Message message) {
            Protection protection = message.protection();
            Optional<McDataId> keySender =
                    message.from().filter(sender -> protection.scheme() == Protection.Scheme.MIKEY_SAKKE);
            return protection.nonce().map(iv -> new KeyAndIv(protection.keyId(), keySender, iv));
        }
    }

    private static final class Entry {
        final long sequence;
        final Instant storedAt;
        Message message;
        final DispositionLog dispositions = new DispositionLog();
        StoredMessage.State state;
        String detail = "";
        int queued;
        long size;

        Entry(long sequence, Instant storedAt, Message message, StoredMessage.State state) {
            this.sequence = sequence;
            this.storedAt = storedAt.truncatedTo(ChronoUnit.MILLIS);
            this.message = message;
            this.state = state;
        }

        StoredMessage view() {
            return StoredMessage.of(sequence, storedAt, message, state, detail, dispositions.list());
        }
    }

    private final int maxMessages;
    private final long maxSize;
    private final Map<StoredMessageKey, Entry> entries = new HashMap<>();
    private final NavigableMap<Long, Entry> bySequence = new TreeMap<>();

    /** The messages that are neither new nor in the outbox, and so may be deleted to make room. */
    private final NavigableMap<Long, Entry> finished = new TreeMap<>();

    private final Set<KeyAndIv> nonces = new HashSet<>();
    private final Map<OutboxKey, OutboxEntry> outbox = new LinkedHashMap<>();
    private final AlertStore alerts = new MemoryAlertStore();
    private @Nullable McDataId owner;
    private long sequence;
    private long lastPruned;
    private long size;

    public MemoryStore(int maxMessages, long maxSize) {
        this.maxMessages = maxMessages;
        this.maxSize = maxSize;
    }

    @Override
    public boolean isDurable() {
        return false;
    }

    @Override
    public synchronized void claim(McDataId claimant) throws StoreException {
        if (owner != null && !owner.equals(claimant)) {
            throw StoreRules.ownedBy(owner, claimant);
        }
        owner = requireNonNullElse(owner, claimant);
    }

    @Override
    public synchronized boolean add(Message received, Instant now) throws StoreException {
        return insert(received, now, StoredMessage.State.NEW);
    }

    private boolean insert(Message message, Instant now, StoredMessage.State state) throws StoreException {
        if (entries.containsKey(StoredMessageKey.of(message))
                || KeyAndIv.of(message).filter(nonces::contains).isPresent()) {
            return false;
        }
        int octets = StoreRules.size(message);
        while (entries.size() >= maxMessages || size + octets > maxSize) {
            if (finished.isEmpty()) {
                throw new StoreException(
                        StoreException.Reason.FULL,
                        "the store is full of messages that are new or still to be sent",
                        null);
            }
            remove(finished.firstEntry().getValue());
        }
        sequence++;
        Entry entry = new Entry(sequence, now, message, state);
        entries.put(StoredMessageKey.of(message), entry);
        bySequence.put(sequence, entry);
        KeyAndIv.of(message).ifPresent(nonces::add);
        entry.size = octets;
        size += octets;
        return true;
    }

    private void remove(Entry entry) {
        entries.remove(StoredMessageKey.of(entry.message));
        bySequence.remove(entry.sequence);
        finished.remove(entry.sequence);
        KeyAndIv.of(entry.message).ifPresent(nonces::remove);
        size -= entry.size;
    }

    private void change(Message message, Consumer<Entry> change) {
        Entry entry = entries.get(StoredMessageKey.of(message));
        if (entry != null) {
            change.accept(entry);
            if (entry.queued == 0 && entry.state != StoredMessage.State.NEW) {
                finished.put(entry.sequence, entry);
            } else {
                finished.remove(entry.sequence);
            }
        }
    }

    @Override
    public synchronized void markHandedOver(Message received, String detail) {
        change(received, entry -> {
            entry.state = StoredMessage.State.HANDED_OVER;
            entry.detail = detail;
        });
    }

    @Override
    public synchronized void recordProtection(Message message, Protection protection) {
        Entry entry = entries.get(StoredMessageKey.of(message));
        if (entry != null && !StoreRules.isIdentifiedByProtection(message)) {
            Protection stored = entry.message.protection();
            entry.message = entry.message.toBuilder()
                    .protection(protection
                            .withNonce(stored.nonce().orElse(null))
                            .withFileKeyMessage(stored.fileKeyMessage().orElse(null)))
                    .build();
        }
    }

    @Override
    public synchronized boolean addDisposition(Message about, Disposition disposition) {
        Entry entry = entries.get(StoredMessageKey.of(about));
        if (entry == null) {
            return true;
        }
        entry.message = StoreRules.withAdHocGroup(entry.message, disposition.group());
        int before = entry.dispositions.size();
        boolean isNew = entry.dispositions.add(disposition);
        if (entry.dispositions.size() > before) {
            int octets = StoreRules.OVERHEAD + disposition.notification().encode().length;
            entry.size += octets;
            size += octets;
        }
        if (StoreRules.provesAcceptance(about, disposition)) {
            settle(OutboxEntry.of(about, null, Instant.EPOCH), SendResult.accepted());
            entry.state = StoredMessage.State.ACCEPTED;
            entry.detail = SendResult.accepted().toString();
        }
        while (size > maxSize && !finished.isEmpty()) {
            remove(finished.firstEntry().getValue());
        }
        return isNew;
    }

    @Override
    public synchronized boolean enqueue(OutboxEntry entry, Instant now) throws StoreException {
        Message message = entry.message();
        boolean isNew = entry.notification().isPresent()
                ? addDisposition(message, entry.notification().get())
                : insert(message, now, StoredMessage.State.QUEUED);
        if (isNew && entries.containsKey(StoredMessageKey.of(message))) {
            outbox.put(OutboxKey.of(entry), entry);
            change(message, found -> found.queued++);
        }
        return isNew;
    }

    @Override
    public synchronized void settle(OutboxEntry entry, SendResult result) {
        if (outbox.remove(OutboxKey.of(entry)) != null) {
            change(entry.message(), found -> {
                found.queued--;
                if (entry.notification().isEmpty()) {
                    found.state = StoredMessage.State.of(result);
                    found.detail = result.toString();
                    found.message = StoreRules.withAnsweredGroup(found.message, result);
                }
            });
        }
    }

    @Override
    public synchronized List<OutboxEntry> outbox() {
        return List.copyOf(outbox.values());
    }

    @Override
    public synchronized Optional<Message> findSent(UUID conversationId, UUID messageId) {
        return Optional.ofNullable(entries.get(new StoredMessageKey(
                        Message.Direction.SENT, Optional.empty(), conversationId, messageId, false)))
                .map(entry -> entry.message);
    }

    @Override
    public synchronized List<Disposition> dispositions(Message about) {
        Entry entry = entries.get(StoredMessageKey.of(about));
        return entry == null ? List.of() : entry.dispositions.list();
    }

    @Override
    public synchronized List<StoredMessage> history(HistoryQuery query) {
        NavigableMap<Long, Entry> range =
                bySequence.subMap(query.after(), false, Math.max(query.after(), query.before()), false);
        List<StoredMessage> page = new ArrayList<>();
        Predicate<StoredMessage> fillsPage = StoreRules.fillsPage(query);
        for (Entry entry : (query.isNewestFirst() ? range.descendingMap() : range).values()) {
            if (matches(query, entry)) {
                StoredMessage stored = entry.view();
                page.add(stored);
                if (page.size() == query.limit() || fillsPage.test(stored)) {
                    break;
                }
            }
        }
        return List.copyOf(page);
    }

    private static boolean matches(HistoryQuery query, Entry entry) {
        Message message = entry.message;
        return query.conversation().map(message.conversationId()::equals).orElse(true)
                && (query.peer().isEmpty() || query.peer().equals(StoreRules.peer(message)))
                && (query.group().isEmpty() || query.group().equals(message.group()))
                && query.since().filter(entry.storedAt::isBefore).isEmpty()
                && query.until().map(entry.storedAt::isBefore).orElse(true)
                && query.state().map(entry.state::equals).orElse(true)
                && (!query.needsPosition() || message.position().isPresent())
                && query.text()
                        .map(words -> StoreRules.folded(message.text()).contains(StoreRules.folded(words)))
                        .orElse(true);
    }

    @Override
    public synchronized int prune(Instant before, int limit) {
        if (bySequence.isEmpty()) {
            return 0;
        }
        Instant credible = StoreRules.latestCredibleTime(bySequence.lastEntry().getValue().storedAt, before);
        long firstKept = bySequence.tailMap(lastPruned, false).values().stream()
                .filter(entry -> !entry.storedAt.isBefore(before) && !entry.storedAt.isAfter(credible))
                .mapToLong(entry -> entry.sequence)
                .findFirst()
                .orElse(Long.MAX_VALUE);
        List<Entry> old = finished.headMap(firstKept).values().stream()
                .filter(entry -> entry.storedAt.isBefore(before))
                .limit(limit)
                .toList();
        for (Entry entry : old) {
            remove(entry);
            lastPruned = Math.max(lastPruned, entry.sequence);
        }
        return old.size();
    }

    @Override
    public Optional<AlertStore> alerts() {
        return Optional.of(alerts);
    }

    /** There is nothing to release. */
    @Override
    public void close() {}
}
