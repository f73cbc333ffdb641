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
import java.time.Instant;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;

/** Sorts what arrives, and hands the service each message once (9.3.2.4). */
final class DatagramReceiver implements InboundChannel {
    /** The reader waits while the loop is this many datagrams behind, and the system then drops what comes. */
    private static final int MAX_WAITING = 256;

    private static final int MAX_REMEMBERED = 20_000;

    /** A copy that comes later is a new try, and earns its notification again. The store still knows it. */
    private static final Duration REMEMBERED_FOR = Duration.ofSeconds(10);

    private static final int MAX_REPORTS = 20;
    private static final Duration REPORT_GAP = Duration.ofSeconds(10);

    private static final class Seen {
        final Instant until;
        boolean copied;

        Seen(Instant until) {
            this.until = until;
        }
    }

    private final OffNetworkSettings settings;
    private final ClientRuntime core;
    private final Semaphore waiting = new Semaphore(MAX_WAITING);
    private final Map<Drop, Long> dropped = new ConcurrentHashMap<>();

    /** By the digest of the whole datagram, since one that repeats a message with its key is no copy. For the loop. */
    private final Map<Octets, Seen> seen = new BoundedMap<>(MAX_REMEMBERED);

    private final Map<Problem.Kind, Integer> reports = new EnumMap<>(Problem.Kind.class);
    private Instant reportsEnd = Instant.MIN;
    private Instant nextReport = Instant.MIN;

    DatagramReceiver(OffNetworkSettings settings, ClientRuntime core) {
        this.settings = settings;
        this.core = core;
    }

    long dropped(Drop reason) {
        return dropped.getOrDefault(reason, 0L);
    }

    private void drop(Drop reason) {
        dropped.merge(reason, 1L, Long::sum);
    }

    /** On the reader's thread. */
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
        McDataId self = core.settings.self();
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
        if (!core.loop.offer(() -> {
            waiting.release();
            task.run();
        })) {
            waiting.release();
        }
    }

    private void junk(InetSocketAddress source, String why) {
        Instant now = core.loop.now();
        if (!now.isBefore(nextReport)) {
            nextReport = now.plus(REPORT_GAP);
            onLoop(() -> core.listeners.report(
                    Problem.Kind.MALFORMED,
                    "a datagram from " + source.getAddress().getHostAddress() + ": " + why));
        }
        drop(Drop.JUNK);
    }

    /** What is turned away is forgotten, so that its next copy has a chance, also one that came in the meantime. */
    private void deliver(Octets digest, Envelope envelope) {
        Instant now = core.loop.now();
        Seen earlier = seen.get(digest);
        if (earlier != null && now.isBefore(earlier.until)) {
            earlier.copied = true;
            drop(Drop.COPY);
            return;
        }
        Seen first = new Seen(now.plus(REMEMBERED_FOR));
        seen.put(digest, first);
        core.service().receive(envelope, this, verdict -> {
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

    /** Anyone on the link can cause problems, so only a few of each kind are reported at a time. From any thread. */
    synchronized boolean mayReport(Problem.Kind kind) {
        Instant now = core.loop.now();
        if (!now.isBefore(reportsEnd)) {
            reportsEnd = now.plus(REPORT_GAP);
            reports.clear();
        }
        return reports.merge(kind, 1, Integer::sum) <= MAX_REPORTS;
    }
}
