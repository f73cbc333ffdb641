package io.mcdata.offnet.internal;

import io.mcdata.codec.MalformedMessageException;
import io.mcdata.codec.Octets;
import io.mcdata.codec.internal.Monp;
import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.carrier.InboundChannel;
import io.mcdata.core.internal.carrier.ReceiveVerdict;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.offnet.Drop;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.bytes.Sha256;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;

/** Filters the datagrams that arrive, and hands each message to the service once (TS 24.282 9.3.2.4). */
final class DatagramReceiver implements InboundChannel {
    /** How many datagrams may wait for the event loop. The reader then pauses, and the system drops what overflows. */
    private static final int MAX_WAITING = 256;

    private static final int MAX_REMEMBERED = 20_000;

    /**
     * How long an equal datagram counts as a copy. A later one is a new try by the sender and is notified again, though
     * the store still recognises the message as a duplicate.
     */
    private static final Duration REMEMBERED_FOR = Duration.ofSeconds(10);

    private static final int MAX_REPORTS = 20;
    private static final Duration REPORT_GAP = Duration.ofSeconds(10);

    /** An elapsed time before every other. The clock's origin is arbitrary, so zero would not do. */
    private static final Duration LONG_AGO = Duration.ofSeconds(Long.MIN_VALUE);

    private static final class Seen {
        final Duration until;
        boolean copied;

        Seen(Duration until) {
            this.until = until;
        }
    }

    private final OffNetworkSettings settings;
    private final ClientRuntime runtime;
    private final Semaphore waiting = new Semaphore(MAX_WAITING);
    private final Map<Drop, Long> dropped = new ConcurrentHashMap<>();

    /**
     * The recent datagrams, by the digest of all their octets, because a datagram that repeats a message together with
     * its key is not a copy. Loop only.
     */
    private final Map<Octets, Seen> seen = new BoundedMap<>(MAX_REMEMBERED);

    private final Map<Problem.Kind, Integer> reports = new EnumMap<>(Problem.Kind.class);
    private Duration reportsEnd = LONG_AGO;
    private Duration nextReport = LONG_AGO;

    DatagramReceiver(OffNetworkSettings settings, ClientRuntime runtime) {
        this.settings = settings;
        this.runtime = runtime;
    }

    long dropped(Drop reason) {
        return dropped.getOrDefault(reason, 0L);
    }

    private void drop(Drop reason) {
        dropped.merge(reason, 1L, Long::sum);
    }

    /** Decodes a datagram on the reader's thread, and passes it to the event loop if it is for this client. */
    void take(byte[] datagram, InetSocketAddress source) {
        if (Monp.isOtherService(datagram)) {
            drop(Drop.OTHER_SERVICE);
            return;
        }
        Envelope envelope;
        try {
            envelope = Datagrams.read(datagram);
        } catch (MalformedMessageException | SecurityFault | IllegalArgumentException e) {
            junk(source, String.valueOf(e.getMessage()));
            return;
        }
        McDataId self = runtime.settings.self();
        if (self.equals(envelope.sender()) && envelope.data() != null && !self.equals(envelope.recipient())) {
            drop(Drop.OWN);
        } else if ((envelope.recipient() != null && !self.equals(envelope.recipient()))
                || (envelope.group() != null && !settings.peers().containsKey(envelope.group()))) {
            drop(Drop.NOT_FOR_US);
        } else {
            Octets digest = Octets.copyOf(Sha256.of(datagram));
            onLoop(() -> deliver(digest, envelope));
        }
    }

    private void onLoop(Runnable task) {
        waiting.acquireUninterruptibly();
        if (!runtime.loop.offer(() -> {
            waiting.release();
            task.run();
        })) {
            waiting.release();
        }
    }

    private void junk(InetSocketAddress source, String why) {
        Duration now = runtime.loop.elapsed();
        if (now.compareTo(nextReport) >= 0) {
            nextReport = now.plus(REPORT_GAP);
            onLoop(() -> runtime.listeners.report(
                    Problem.Kind.MALFORMED,
                    "a datagram from " + source.getAddress().getHostAddress() + ": " + why));
        }
        drop(Drop.JUNK);
    }

    /**
     * Hands the service a datagram that is not a copy. A datagram that the service turns away is forgotten, so that its
     * next copy is tried, including a copy that arrived in the meantime.
     */
    private void deliver(Octets digest, Envelope envelope) {
        Duration now = runtime.loop.elapsed();
        Seen earlier = seen.get(digest);
        if (earlier != null && now.compareTo(earlier.until) < 0) {
            earlier.copied = true;
            drop(Drop.COPY);
            return;
        }
        Seen first = new Seen(now.plus(REMEMBERED_FOR));
        seen.put(digest, first);
        runtime.service().receive(envelope, this, verdict -> {
            if (verdict == ReceiveVerdict.UNAVAILABLE) {
                seen.remove(digest);
                if (first.copied) {
                    deliver(digest, envelope);
                }
            }
        });
    }

    @Override
    public boolean redelivers() {
        return false;
    }

    /**
     * Whether another problem of that kind may be reported now. Anyone on the link can cause problems, so each kind has
     * a rate limit. Any thread may call this.
     */
    synchronized boolean mayReport(Problem.Kind kind) {
        Duration now = runtime.loop.elapsed();
        if (now.compareTo(reportsEnd) >= 0) {
            reportsEnd = now.plus(REPORT_GAP);
            reports.clear();
        }
        return reports.merge(kind, 1, Integer::sum) <= MAX_REPORTS;
    }
}
