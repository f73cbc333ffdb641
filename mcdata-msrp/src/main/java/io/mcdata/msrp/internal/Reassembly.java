package io.mcdata.msrp.internal;

import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Joins chunks into messages, which may be interleaved (RFC 4975 7.3.1). Used only on the connection's thread. */
final class Reassembly {
    private static final int MAX_OPEN = 8;
    private static final int MAX_GAPS = 256;
    private static final int MAX_REFUSED = 64;
    private static final Pattern RANGE = Pattern.compile("0*([1-9]\\d{0,17})-(?:\\d{1,18}|\\*)/(\\d{1,18}|\\*)");
    private static final Pattern MESSAGE_ID = Pattern.compile("[!-~]{1,128}");

    /** The status for a chunk, and the size of the message if this chunk completed it, or else -1. */
    record Result(CompletableFuture<Integer> status, long completed) {
        static Result of(int status) {
            return new Result(CompletableFuture.completedFuture(status), -1);
        }
    }

    private final MsrpSession.Receiver receiver;
    private final long maxSize;
    private final Map<String, Partial> open = new HashMap<>();
    private final Map<String, Integer> refused = new LinkedHashMap<>();

    Reassembly(MsrpSession.Receiver receiver, long maxSize) {
        this.receiver = receiver;
        this.maxSize = maxSize;
    }

    /**
     * Reads one chunk's content. {@code refuseEarly} gets a refusal's status before the chunk has ended, so that the
     * sender can stop.
     */
    Result take(FrameHead head, FrameReader reader, IntConsumer refuseEarly) throws IOException {
        String id = head.header("message-id");
        Matcher range = RANGE.matcher(head.headers().getOrDefault("byte-range", "1-*/*"));
        if (!range.matches() || !MESSAGE_ID.matcher(id).matches()) {
            reader.content(head, (bytes, from, length) -> {});
            return Result.of(400);
        }
        long first = Long.parseLong(range.group(1)) - 1;
        long total = range.group(2).equals("*") ? -1 : Long.parseLong(range.group(2));
        Partial message = open.computeIfAbsent(id, unused -> new Partial(head.header("content-type"), total));
        message.position = first;
        message.refuseEarly = refuseEarly;
        if (refused.containsKey(id) || total > maxSize || open.size() > MAX_OPEN) {
            message.refuse(refused.getOrDefault(id, 413));
        }
        char flag = reader.content(head, message::write);
        message.write(new byte[0], 0, 0);
        message.cover(first, flag == '$', total);
        if (message.status == 200 && flag != '#' && !message.isWhole()) {
            return Result.of(200);
        }
        open.remove(id);
        if (message.status == 200 && flag != '#' && message.sink != null) {
            return new Result(message.sink.complete(message.size), message.size);
        }
        // An empty SEND, which only opens the connection or keeps it open, ends here too.
        message.abort();
        if (message.status != 200) {
            refused.put(id, message.status);
            if (refused.size() > MAX_REFUSED) {
                refused.remove(refused.keySet().iterator().next());
            }
        }
        return Result.of(message.status);
    }

    void abortAll() {
        open.values().forEach(Partial::abort);
        open.clear();
    }

    private final class Partial {
        final String type;
        final long announced;
        final NavigableMap<Long, Long> covered = new TreeMap<>();
        IntConsumer refuseEarly = status -> {};

        @Nullable
        Sink sink;

        long position;
        long size = -1;
        int status = 200;

        Partial(String type, long announced) {
            this.type = type;
            this.announced = announced;
        }

        void refuse(int why) {
            if (status == 200) {
                status = why;
                refuseEarly.accept(why);
            }
        }

        void write(byte[] bytes, int from, int length) {
            if (position + length > maxSize) {
                refuse(413);
            }
            if (status != 200 || (length == 0 && (type.isEmpty() || !receiver.takesEmpty()))) {
                return;
            }
            try {
                sink = sink == null ? receiver.open(type, announced) : sink;
                sink.write(position, bytes, from, length);
                position += length;
            } catch (IOException e) {
                refuse(e instanceof MsrpRefusal refusal ? refusal.status() : 413);
            }
        }

        /**
         * Records the range that a chunk has filled. The content's real length counts, since a chunk may be shorter
         * than its Byte-Range.
         */
        void cover(long first, boolean last, long total) {
            Map.Entry<Long, Long> before = covered.floorEntry(first);
            long from = before != null && before.getValue() >= first ? before.getKey() : first;
            SortedMap<Long, Long> joined = covered.subMap(from, true, position, true);
            long to = joined.values().stream().reduce(position, Math::max);
            joined.clear();
            covered.put(from, to);
            size = last ? position : size;
            boolean notAsAnnounced = last && total >= 0 && total != position;
            if (covered.size() > MAX_GAPS
                    || notAsAnnounced
                    || (size >= 0 && covered.lastEntry().getValue() > size)) {
                refuse(400);
            }
        }

        boolean isWhole() {
            return size >= 0 && covered.getOrDefault(0L, -1L) == size;
        }

        void abort() {
            if (sink != null) {
                sink.abort();
            }
        }
    }
}
