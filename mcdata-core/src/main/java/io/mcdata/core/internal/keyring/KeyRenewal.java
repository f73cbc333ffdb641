package io.mcdata.core.internal.keyring;

import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.core.internal.loop.EventLoop;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.ProtectionException.Reason;
import io.mcdata.security.internal.kms.KeyPeriods;
import io.mcdata.security.internal.kms.KeySet;
import io.mcdata.security.internal.kms.KmsClient;
import io.mcdata.security.internal.kms.KmsKeys;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gets our keys from the KMS: before the client connects, before each key period ends, daily for revocations, and
 * whenever a key is missed. The date says only which keys are needed; every wait is measured in elapsed time.
 * Use it only on the event loop.
 */
public final class KeyRenewal {
    private static final Duration LONGEST_LEAD = Duration.ofDays(1);
    private static final Duration REVOCATION_GAP = Duration.ofDays(1);
    private static final Duration FIRST_PAUSE = Duration.ofSeconds(1);
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(1);

    /** The longest step of a wait. Timers stand still while a machine sleeps, and the date can be set. */
    private static final Duration LONGEST_WAIT = Duration.ofHours(1);

    /** What the KMS gave, or why it gave nothing. */
    private record Fetched(KmsKeys keys, @Nullable IOException failure) {}

    private final SecuritySettings settings;
    private final KeyRing keys;
    private final EventLoop loop;
    private final CryptoWorker worker;
    private final BiConsumer<Problem.Kind, String> problems;
    private final Optional<KmsClient> kms;
    private final Optional<KmsClient.Session> session;

    /** The tasks that wait for the renewal under way. The limits on key exchanges bound their number. */
    private final List<Runnable> waiting = new ArrayList<>();

    private @Nullable CompletableFuture<Void> started;
    private Scheduler.Timer timer = () -> {};
    private boolean running;
    private boolean fetching;
    private boolean problemReported;

    /** Why the last request failed, or empty if it succeeded. */
    private Optional<Exception> failure = Optional.empty();

    /** The elapsed time at which the last request ended. */
    private Duration askedAt = Duration.ZERO;

    /** The least time between requests. It doubles while requests follow each other closely, whatever causes them. */
    private Duration pause = Duration.ZERO;

    /** The period near whose end the KMS has been asked for the next period's keys. */
    private long askedAheadIn = Long.MIN_VALUE;

    public KeyRenewal(
            SecuritySettings settings,
            KeyRing keys,
            EventLoop loop,
            CryptoWorker worker,
            BiConsumer<Problem.Kind, String> problems) {
        this.settings = settings;
        this.keys = keys;
        this.loop = loop;
        this.worker = worker;
        this.problems = problems;
        kms = settings.keys().servers().stream().findFirst();
        session = kms.map(server -> server.session(settings.self().toString(), settings.timeout()));
    }

    public CompletableFuture<Void> start() {
        if (started != null && !started.isCompletedExceptionally()) {
            return started;
        }
        CompletableFuture<Void> result = new CompletableFuture<>();
        started = result;
        GroupKeyLoader groupKeys = new GroupKeyLoader(settings, keys, worker, problems);
        if (session.isEmpty()) {
            groupKeys.load(result);
            return result;
        }
        fetch(true, () -> {
            // Keys from a file that are still current let the client start while its KMS is away.
            if (current().isEmpty()) {
                result.completeExceptionally(failure.orElseGet(this::noCurrentKeys));
            } else {
                running = true;
                plan();
                groupKeys.load(result);
            }
        });
        return result;
    }

    /** Asks the KMS, unless it was asked a moment ago. Any task runs when the answer is in, or at once. */
    public void renewNow(Optional<Runnable> then) {
        if (running && !fetching) {
            if (restOfPause().compareTo(Duration.ZERO) > 0) {
                plan();
            } else {
                renew();
            }
        }
        if (running && fetching) {
            then.ifPresent(waiting::add);
        } else {
            then.ifPresent(Runnable::run);
        }
    }

    private void renew() {
        timer.cancel();
        fetch(current().isEmpty(), () -> {
            if (running) {
                plan();
            }
        });
    }

    private void fetch(boolean previousToo, Runnable then) {
        Instant now = loop.now();
        boolean inARow = restOfPause().plus(LONGEST_PAUSE).compareTo(Duration.ZERO) > 0;
        pause = inARow && !pause.isZero() ? min(pause.multipliedBy(2), LONGEST_PAUSE) : FIRST_PAUSE;
        fetching = true;
        Consumer<CryptoWorker.Job<Fetched>> done = result -> {
            fetching = false;
            askedAt = loop.elapsed();
            failure = take(result);
            kms.flatMap(KmsClient::saveFailure).ifPresent(text -> problems.accept(Problem.Kind.KEYS, text));
            then.run();
            List<Runnable> tasks = List.copyOf(waiting);
            waiting.clear();
            tasks.forEach(Runnable::run);
        };
        worker.run(
                () -> {
                    try {
                        return new Fetched(session.orElseThrow().fetch(now, previousToo), null);
                    } catch (IOException e) {
                        return new Fetched(KmsKeys.NONE, e);
                    }
                },
                done);
    }

    private Optional<Exception> take(CryptoWorker.Job<Fetched> result) {
        try {
            Fetched fetched = result.get();
            if (fetched.failure != null) {
                return Optional.of(fetched.failure);
            }
            keys.add(fetched.keys);
            current()
                    .filter(set -> !loop.now().isBefore(shortlyBefore(set.kms().periods(), set.period() + 1)))
                    .ifPresent(set -> askedAheadIn = set.period());
            return Optional.empty();
        } catch (ProtectionException e) {
            return Optional.of(unusable(e));
        }
    }

    private ProtectionException unusable(ProtectionException cause) {
        return new ProtectionException(
                Reason.NO_KEY, kms.orElseThrow() + " gave no usable keys: " + cause.getMessage());
    }

    private ProtectionException noCurrentKeys() {
        return unusable(keys.noKeysAt(loop.now()));
    }

    private Optional<KeySet> current() {
        Instant now = loop.now();
        return keys.issued(now).current(now);
    }

    private void plan() {
        timer.cancel();
        timer = loop.schedule(min(untilNextRequest(), LONGEST_WAIT), this::check);
        // At a period's end the KMS's clock may be a little behind ours, which is not worth reporting.
        Optional<Exception> trouble = failure.or(() ->
                current().isEmpty() && pause.equals(LONGEST_PAUSE) ? Optional.of(noCurrentKeys()) : Optional.empty());
        if (trouble.isPresent() && !problemReported) {
            problems.accept(
                    Problem.Kind.KEYS,
                    "cannot renew the keys from " + kms.orElseThrow() + ": "
                            + trouble.get().getMessage());
        }
        problemReported = trouble.isPresent();
    }

    private void check() {
        if (fetching || !running) {
            return;
        }
        if (untilNextRequest().isZero()) {
            renew();
        } else {
            plan();
        }
    }

    private Duration untilNextRequest() {
        Duration sinceAsked = loop.elapsed().minus(askedAt);
        Duration needed = current()
                .map(set -> min(
                        Duration.between(loop.now(), renewalTime(set)),
                        (failure.isPresent() ? LONGEST_PAUSE : REVOCATION_GAP).minus(sinceAsked)))
                .orElse(Duration.ZERO);
        return Collections.max(List.of(needed, restOfPause(), Duration.ZERO));
    }

    private Duration restOfPause() {
        return askedAt.plus(pause).minus(loop.elapsed());
    }

    /**
     * Works out when to ask the KMS next: shortly before the keys at hand run out. A KMS that then gives no keys for
     * the next period, or does not answer, is asked again when the current period ends.
     */
    private Instant renewalTime(KeySet current) {
        KeyPeriods periods = current.kms().periods();
        long next = current.period() + 1;
        if (keys.issued(loop.now()).keySets().stream().anyMatch(set -> set.period() == next)) {
            return shortlyBefore(periods, next + 1);
        }
        return askedAheadIn == current.period() || failure.isPresent()
                ? periods.start(next)
                : shortlyBefore(periods, next);
    }

    /** Returns the time a quarter of a period, or at most a day, before that period starts. */
    private static Instant shortlyBefore(KeyPeriods periods, long period) {
        return periods.start(period).minus(min(LONGEST_LEAD, Duration.ofSeconds(periods.length() / 4)));
    }

    private static Duration min(Duration one, Duration other) {
        return one.compareTo(other) <= 0 ? one : other;
    }

    public void close() {
        running = false;
        timer.cancel();
        session.ifPresent(KmsClient.Session::close);
        if (started != null) {
            started.completeExceptionally(new IOException("the client is closed"));
        }
    }
}
