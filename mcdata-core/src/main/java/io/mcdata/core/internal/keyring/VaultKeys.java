package io.mcdata.core.internal.keyring;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.loop.EventLoop;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.security.KeyLookup;
import io.mcdata.security.MessageKey;
import io.mcdata.security.ProtectionException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Asks the application's {@link KeyLookup} for keys on a worker thread, and caches the answers. The Javadoc of {@link
 * io.mcdata.security.KeySource#of} promises the times and limits below. Use it only on the event loop.
 */
public final class VaultKeys {
    private static final Duration REFRESH_AFTER = Duration.ofMinutes(1);
    private static final Duration LONGEST_USE = Duration.ofHours(1);
    private static final Duration PAUSE_AFTER_MISS = Duration.ofSeconds(1);
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(5);
    private static final int MAX_CACHED = 10_000;
    private static final int MAX_CALLS = 256;
    private static final int MAX_CALLS_PER_PARTY = 8;
    private static final int MAX_WAITING_OCTETS = 16 << 20;

    /** The least size that a waiting message counts for, so that the limit also bounds the number of messages. */
    private static final int MIN_WAITER_SIZE = 4_096;

    /** Asks for the key with that ID, or for the key to send with if the ID is null. */
    public record Query(
            MessageKey.Purpose purpose, @Nullable String keyId, McDataId party) {}

    private record Cached(MessageKey key, Duration answeredAt) {}

    /** A call that gave no key. The failure is null if the vault answered that there is no such key. */
    private record Miss(@Nullable String failure, Duration answeredAt) {}

    private record Answer(
            Optional<MessageKey> key, @Nullable String failure) {}

    private record Waiter(int size, Consumer<CryptoWorker.Job<Optional<MessageKey>>> then) {}

    /** A call to the vault that is queued or running. An overdue call goes on, but no message waits for it. */
    private static final class Call {
        final List<Waiter> waiters = new ArrayList<>();
        Scheduler.Timer timer = () -> {};
        boolean overdue;
    }

    private final KeyLookup lookup;
    private final CryptoWorker worker;
    private final EventLoop loop;
    private final BiConsumer<Problem.Kind, String> problems;
    private final Map<Query, Cached> cached = new BoundedMap<>(MAX_CACHED);

    /** Misses have a map of their own, so that a flood of unknown key IDs cannot push keys out. */
    private final Map<Query, Miss> misses = new BoundedMap<>(MAX_CACHED);

    private final Map<Query, Call> calls = new HashMap<>();
    private int waitingOctets;
    private boolean outageReported;

    public VaultKeys(KeyLookup lookup, CryptoWorker worker, BiConsumer<Problem.Kind, String> problems) {
        this.lookup = lookup;
        this.worker = worker;
        this.loop = worker.loop();
        this.problems = problems;
    }

    /**
     * Reports the key, or that the vault has none, or fails with {@code UNAVAILABLE}. The report comes at once if the
     * cache can answer, and in the order of the calls otherwise.
     */
    public void ask(Query query, int size, Consumer<CryptoWorker.Job<Optional<MessageKey>>> then) {
        Optional<MessageKey> fresh = cachedWithin(REFRESH_AFTER, query);
        Miss miss = misses.get(query);
        Call call = calls.get(query);
        Waiter waiter = new Waiter(Math.max(size, MIN_WAITER_SIZE), then);
        if (fresh.isPresent()) {
            then.accept(() -> fresh);
        } else if (miss != null && isWithin(PAUSE_AFTER_MISS, miss.answeredAt)) {
            then.accept(miss.failure == null ? Optional::empty : lastKnownOr(query, miss.failure));
        } else if (call != null && call.overdue) {
            then.accept(lastKnownOr(query, overdueText()));
        } else if (waitingOctets + waiter.size > MAX_WAITING_OCTETS || (call == null && !hasRoomFor(query))) {
            then.accept(lastKnownOr(query, "has too many messages waiting for it"));
        } else {
            waitingOctets += waiter.size;
            (call == null ? start(query) : call).waiters.add(waiter);
        }
    }

    /**
     * Returns a cached key up to that age. An expired key to send with does not count, because the vault probably holds
     * its successor.
     */
    private Optional<MessageKey> cachedWithin(Duration age, Query query) {
        return Optional.ofNullable(cached.get(query))
                .filter(entry -> isWithin(age, entry.answeredAt))
                .map(Cached::key)
                .filter(key -> query.keyId != null || !loop.now().isAfter(key.validUntil()));
    }

    private boolean isWithin(Duration age, Duration answeredAt) {
        return loop.elapsed().minus(answeredAt).compareTo(age) < 0;
    }

    private boolean hasRoomFor(Query query) {
        return calls.size() < MAX_CALLS
                && calls.keySet().stream()
                                .filter(other -> other.party.equals(query.party))
                                .count()
                        < MAX_CALLS_PER_PARTY;
    }

    private CryptoWorker.Job<Optional<MessageKey>> lastKnownOr(Query query, String failure) {
        Optional<MessageKey> known = cachedWithin(LONGEST_USE, query);
        return () -> Optional.of(known.orElseThrow(
                () -> new ProtectionException(ProtectionException.Reason.UNAVAILABLE, "the key lookup " + failure)));
    }

    private static String overdueText() {
        return "has not answered within " + LONGEST_WAIT.toSeconds() + " s";
    }

    private Call start(Query query) {
        Call call = new Call();
        calls.put(query, call);
        call.timer = loop.schedule(LONGEST_WAIT, () -> {
            call.overdue = true;
            reportOutage(overdueText());
            release(call, lastKnownOr(query, overdueText()));
        });
        worker.run(() -> callVault(query), result -> answered(query, call, result));
        return call;
    }

    /** Asks the vault, on the worker. An exception's text is left out, because a parser's error can quote a key. */
    private Answer callVault(Query query) {
        String party = query.party.canonical();
        try {
            Optional<MessageKey> key =
                    query.keyId == null ? lookup.current(query.purpose, party) : lookup.find(query.keyId, party);
            if (key.isPresent() && !fits(key.get(), query)) {
                return new Answer(Optional.empty(), "gave " + key.get() + ", which is not the key that was asked for");
            }
            // A key whose terms exclude the party is an answer, not an outage.
            return new Answer(key.filter(each -> each.isFor(party)), null);
        } catch (Exception | Error e) {
            return new Answer(Optional.empty(), "failed with " + e.getClass().getName());
        }
    }

    private static boolean fits(MessageKey key, Query query) {
        return key.purpose() == query.purpose && (query.keyId == null || query.keyId.equals(key.id()));
    }

    private void answered(Query query, Call call, CryptoWorker.Job<Answer> result) {
        call.timer.cancel();
        calls.remove(query);
        Answer answer = answerOf(result);
        if (answer.key.isEmpty()) {
            misses.put(query, new Miss(answer.failure, loop.elapsed()));
        }
        if (answer.failure != null) {
            reportOutage(answer.failure);
            release(call, lastKnownOr(query, answer.failure));
            return;
        }
        outageReported = false;
        cached.remove(query);
        answer.key.ifPresent(key -> cached.put(query, new Cached(key, loop.elapsed())));
        release(call, answer::key);
    }

    private static Answer answerOf(CryptoWorker.Job<Answer> result) {
        try {
            return result.get();
        } catch (ProtectionException e) {
            return new Answer(Optional.empty(), e.getMessage());
        }
    }

    private void reportOutage(String failure) {
        if (!outageReported) {
            outageReported = true;
            problems.accept(Problem.Kind.KEYS, "the key lookup " + failure);
        }
    }

    private void release(Call call, CryptoWorker.Job<Optional<MessageKey>> result) {
        List<Waiter> waiters = List.copyOf(call.waiters);
        call.waiters.clear();
        for (Waiter waiter : waiters) {
            waitingOctets -= waiter.size;
            try {
                waiter.then.accept(result);
            } catch (RuntimeException e) {
                LoggerFactory.getLogger(VaultKeys.class).error("A message failed after its key lookup", e);
            }
        }
    }

    /** Fails every message that still waits. */
    public void close() {
        for (Call call : List.copyOf(calls.values())) {
            call.timer.cancel();
            call.overdue = true;
            release(call, () -> {
                throw new ProtectionException(
                        ProtectionException.Reason.UNAVAILABLE, "the client closed before the key lookup answered");
            });
        }
    }
}
