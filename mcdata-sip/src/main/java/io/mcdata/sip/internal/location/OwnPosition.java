package io.mcdata.sip.internal.location;

import io.mcdata.core.Location;
import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.loop.EventLoop;
import io.mcdata.sip.LocationSource;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Holds the position that the application shares. A {@link LocationSource} is application code, so it is read on a
 * thread of its own. Any thread may call the public methods; the others run on the event loop.
 */
public final class OwnPosition {
    private static final Duration READING_GAP = Duration.ofSeconds(5);
    private static final Duration REPORT_WAIT = Duration.ofSeconds(3);

    /** A reading without a time of its own gets one at this age, so that nobody takes the reading for a new one. */
    private static final Duration STALE = Duration.ofSeconds(10);

    /** {@code takenAt} is on the scale of {@link Scheduler#elapsed()}, and is null for a position that was given. */
    private record Reading(Location location, @Nullable Duration takenAt) {}

    /** What one call of {@code share} gave. A late result of a replaced source lands here, and so is never sent. */
    private static final class Shared {
        final @Nullable LocationSource source;
        volatile @Nullable Reading last;

        Shared(@Nullable LocationSource source, @Nullable Reading last) {
            this.source = source;
            this.last = last;
        }
    }

    private final ProcedureContext context;
    private final EventLoop loop;
    private final Runnable onChange;
    private final AtomicBoolean adoptionQueued = new AtomicBoolean();
    private final List<Runnable> waiting = new ArrayList<>();
    private volatile Shared shared = new Shared(null, null);
    private @Nullable SourceReader reader;
    private Scheduler.Timer waitLimit = () -> {};
    private boolean closed;

    OwnPosition(ProcedureContext context, Runnable onChange) {
        this.context = context;
        this.onChange = onChange;
        loop = context.loop();
    }

    public void share(LocationSource source) {
        replace(new Shared(source, null));
    }

    public void share(Location location) {
        replace(new Shared(null, new Reading(location, null)));
    }

    public void stopSharing() {
        replace(new Shared(null, null));
    }

    /** However fast the application calls, at most one task waits on the event loop. */
    private void replace(Shared next) {
        shared = next;
        if (!adoptionQueued.getAndSet(true)) {
            loop.offer(this::adopt);
        }
    }

    private void adopt() {
        adoptionQueued.set(false);
        Shared current = shared;
        if (closed || (reader != null && reader.target == current)) {
            return;
        }
        stopReader();
        if (current.source == null) {
            changed();
        } else {
            reader = new SourceReader(current, current.source);
            reader.read();
        }
    }

    public Optional<Location> latest() {
        Reading reading = shared.last;
        if (reading == null) {
            return Optional.empty();
        }
        Duration age = reading.takenAt == null ? Duration.ZERO : loop.elapsed().minus(reading.takenAt);
        if (age.compareTo(STALE) < 0 || reading.location.time().isPresent()) {
            return Optional.of(reading.location);
        }
        try {
            return Optional.of(reading.location.withTime(loop.now().minus(age)));
        } catch (IllegalArgumentException clockIsFarOff) {
            return Optional.empty();
        }
    }

    /** Runs the task once {@link #latest()} is fresh, or once the source has had its time. */
    void refresh(Runnable then) {
        if (reader == null) {
            then.run();
            return;
        }
        if (waiting.isEmpty()) {
            waitLimit = loop.schedule(REPORT_WAIT, () -> {
                if (reader != null) {
                    reader.failed("has not answered within " + REPORT_WAIT.toSeconds() + " s");
                }
                release();
            });
        }
        waiting.add(then);
        reader.read();
    }

    private void changed() {
        onChange.run();
        release();
    }

    private void release() {
        waitLimit.cancel();
        List<Runnable> due = List.copyOf(waiting);
        waiting.clear();
        due.forEach(Runnable::run);
    }

    private void stopReader() {
        if (reader != null) {
            reader.nextReading.cancel();
            reader.thread.shutdownNow();
            reader = null;
        }
    }

    void close() {
        closed = true;
        stopReader();
        waitLimit.cancel();
        waiting.clear();
    }

    /** Calls one source, one call at a time. */
    private final class SourceReader {
        final Shared target;
        final LocationSource source;
        final ExecutorService thread = context.threads().serial("location");
        Scheduler.Timer nextReading = () -> {};
        boolean busy;
        boolean failureReported;

        SourceReader(Shared target, LocationSource source) {
            this.target = target;
            this.source = source;
        }

        void read() {
            if (!busy) {
                busy = true;
                nextReading.cancel();
                thread.execute(this::callSource);
            }
        }

        private void callSource() {
            try {
                target.last = source.current()
                        .map(location -> new Reading(location, loop.elapsed()))
                        .orElse(null);
                loop.offer(() -> finished(null));
            } catch (Exception | Error e) {
                target.last = null;
                // The exception's own text is left out, because it may quote a position.
                loop.offer(() -> finished("threw " + e.getClass().getName()));
            }
        }

        private void finished(@Nullable String failure) {
            if (reader != this) {
                return;
            }
            if (failure != null) {
                failed(failure);
            } else {
                failureReported = false;
            }
            nextReading = loop.schedule(READING_GAP, this::read);
            // A report that this reading triggers needs no second reading, so the source still counts as busy.
            onChange.run();
            busy = false;
            release();
        }

        /** Reports the first of a run of failures. */
        void failed(String how) {
            if (!failureReported) {
                failureReported = true;
                context.listeners().report(Problem.Kind.LOCATION, "the location source " + how);
            }
        }
    }
}
