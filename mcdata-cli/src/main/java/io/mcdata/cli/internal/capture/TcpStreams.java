package io.mcdata.cli.internal.capture;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reassembles each direction of each TCP connection, without repeated segments, and cuts messages from it. */
final class TcpStreams {
    private static final int MAX_STREAMS = 20_000;
    private static final long MAX_HELD = 24 << 20;
    private static final int MAX_AHEAD = 4 << 20;

    /** What holding a segment is taken to cost besides its content. */
    private static final int OVERHEAD = 400;

    /** How long a gap may stay open, by the capture's timestamps, before it is skipped. */
    private static final Duration GAP_TIMEOUT = Duration.ofSeconds(60);

    private static final int SYN = 0x02;

    @SuppressWarnings("ArrayRecordComponent") // Segments are never compared.
    private record Segment(Place place, byte[] bytes, int missing) {}

    private final Traffic traffic;
    private final Consumer<String> remark;
    private final Map<String, Stream> streams = new LinkedHashMap<>(16, 0.75f, true);
    private long held;

    TcpStreams(Traffic traffic, Consumer<String> remark) {
        this.traffic = traffic;
        this.remark = remark;
    }

    void segment(Place place, int sequence, int flags, byte[] bytes, int missing) {
        boolean syn = (flags & SYN) != 0;
        if (syn || bytes.length + missing > 0) {
            int start = syn ? sequence + 1 : sequence;
            Stream known = streams.get(place.flow());
            // A SYN with another sequence number starts a new connection on the same ports.
            if (known != null && syn && known.origin != start) {
                close(place.flow());
            }
            change(
                    place.flow(),
                    () -> new Stream(start, syn, true),
                    stream -> stream.add(start, new Segment(place, bytes, missing)));
        }
    }

    /** Adds octets that are already in order and have no sequence number, as from an exported PDU. */
    void inOrder(Place place, byte[] bytes) {
        change(place.flow(), () -> new Stream(0, true, false), stream -> stream.splitter.add(place, bytes, 0));
    }

    private void change(String flow, Supplier<Stream> fresh, Consumer<Stream> change) {
        Stream stream = streams.computeIfAbsent(flow, unused -> fresh.get());
        held -= stream.size();
        change.accept(stream);
        held += stream.size();
        while (streams.size() > MAX_STREAMS || held > MAX_HELD) {
            close(streams.keySet().iterator().next());
        }
    }

    private void close(String flow) {
        Stream stream = requireNonNull(streams.remove(flow));
        held -= stream.size();
        stream.end();
    }

    void end() {
        List.copyOf(streams.keySet()).forEach(this::close);
    }

    /** One direction of a connection. Positions count from the first octet seen, and so do not wrap. */
    private final class Stream {
        final int origin;
        final Splitter splitter = new Splitter(traffic, remark);

        private final boolean fromStart;
        private final boolean outermost;
        private final NavigableMap<Long, Segment> ahead = new TreeMap<>();
        private long next;
        private long aheadSize;

        /** Whether it is known where a message starts. */
        private boolean inStep;

        /**
         * For a capture that begins mid-connection, the segments that belong before the first message that was read.
         */
        private @Nullable Stream earlier;

        private long first;

        Stream(int origin, boolean fromStart, boolean outermost) {
            this.origin = origin;
            this.fromStart = fromStart;
            this.outermost = outermost;
            inStep = fromStart;
        }

        long size() {
            return aheadSize + splitter.size() + (earlier == null ? 0 : earlier.size());
        }

        void add(int sequence, Segment segment) {
            long at = next + (sequence - (origin + (int) next));
            if (!inStep && Splitter.startsAt(segment.bytes, 0, segment.bytes.length) != null) {
                inStep = true;
                next = at;
                first = at;
                new TreeMap<>(ahead.headMap(at)).forEach((position, before) -> {
                    take(position);
                    addEarlier(position, before);
                });
            }
            if (inStep && !fromStart && at < first) {
                addEarlier(at, segment);
            }
            if (!ahead.containsKey(at) || ahead.get(at).bytes.length < segment.bytes.length) {
                take(at);
                ahead.put(at, segment);
                aheadSize += OVERHEAD + segment.bytes.length;
            }
            drain();
            while (!ahead.isEmpty()
                    && (aheadSize > (inStep ? MAX_AHEAD : MAX_AHEAD / 16)
                            || ahead.firstEntry()
                                    .getValue()
                                    .place
                                    .time()
                                    .plus(GAP_TIMEOUT)
                                    .isBefore(segment.place.time()))) {
                skipGap();
            }
        }

        private void addEarlier(long at, Segment segment) {
            if (outermost) {
                earlier = earlier == null ? new Stream(origin + (int) at, false, false) : earlier;
                earlier.add(
                        origin + (int) at,
                        new Segment(
                                segment.place,
                                Arrays.copyOf(segment.bytes, (int) Math.min(segment.bytes.length, first - at)),
                                0));
            }
        }

        private @Nullable Segment take(long at) {
            Segment segment = ahead.remove(at);
            aheadSize -= segment == null ? 0 : OVERHEAD + segment.bytes.length;
            return segment;
        }

        private void drain() {
            while (inStep && !ahead.isEmpty() && ahead.firstKey() <= next) {
                long at = ahead.firstKey();
                Segment segment = requireNonNull(take(at));
                if (at + segment.bytes.length > next) {
                    splitter.add(segment.place, segment.bytes, (int) (next - at));
                }
                if (segment.missing > 0 && at + segment.bytes.length + segment.missing > next) {
                    splitter.cut();
                }
                next = Math.max(next, at + segment.bytes.length + segment.missing);
            }
        }

        private void skipGap() {
            if (inStep && splitter.hasSeenMessages()) {
                remark.accept("gaps where the capture lacks TCP segments");
            }
            splitter.cut();
            next = ahead.firstKey();
            first = inStep ? first : next;
            inStep = true;
            drain();
        }

        void end() {
            if (earlier != null) {
                earlier.end();
            }
            while (!ahead.isEmpty()) {
                skipGap();
            }
            splitter.cut();
        }
    }
}
