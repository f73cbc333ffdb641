package io.mcdata.cli.internal.diagnosis;

import static java.util.Objects.requireNonNullElse;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.DispositionType;
import io.mcdata.core.SdsClient;
import io.mcdata.core.SendResult;
import io.mcdata.core.ShortData;
import io.mcdata.sip.McDataClient;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * Sends messages by a timetable, and never waits for an answer. Each latency is measured from when the message was due,
 * so a stall counts against every message that the stall held up (no coordinated omission).
 */
final class LoadGenerator {
    /** The times are in microseconds. {@code seconds} runs from the first message to the last DELIVERED. */
    record Summary(
            long sent,
            long doubled,
            double seconds,
            Histogram acceptance,
            Histogram delivery,
            Optional<SendResult> firstFailure) {
        double rate() {
            return seconds == 0 ? 0 : delivery.getTotalCount() / seconds;
        }
    }

    /** The upper half of every Conversation ID in this run. The lower half is the message's number. */
    private final long run = UUID.randomUUID().getMostSignificantBits();

    private final int warmUp;
    private final int count;
    private final int rate;
    private final String text;
    private final Histogram acceptance = new Histogram(3);
    private final Histogram delivery = new Histogram(3);
    private final BitSet handedOver = new BitSet();
    private final BitSet answered = new BitSet();
    private final BitSet decided = new BitSet();
    private final BitSet delivered = new BitSet();
    private final CompletableFuture<Void> ended = new CompletableFuture<>();
    private @Nullable SendResult firstFailure;
    private long steps;
    private long doubled;
    private long lastDelivery;
    private volatile long start;
    private volatile int sent;

    LoadGenerator(int warmUp, int count, int rate, int size) {
        this.warmUp = warmUp;
        this.count = count;
        this.rate = rate;
        text = "x".repeat(size);
    }

    void listenTo(SdsClient client) {
        client.onMessage(message -> counted(message.conversationId()).ifPresent(this::arrived));
        client.onResult((message, result) -> counted(message.conversationId()).ifPresent(n -> answered(n, result)));
        client.onDisposition(report -> counted(report.conversationId()).ifPresent(n -> reported(n, report.type())));
    }

    private OptionalInt counted(UUID conversation) {
        long n = conversation.getLeastSignificantBits();
        return conversation.getMostSignificantBits() == run && n >= warmUp && n < sent
                ? OptionalInt.of((int) n)
                : OptionalInt.empty();
    }

    private long due(int n) {
        return start + n * 1_000_000_000L / rate;
    }

    /**
     * Sends the load. Returns when every message has ended, when {@code patience} has passed after the last send, or on
     * {@code stop}.
     */
    void run(List<McDataClient> clients, Duration patience, CompletableFuture<Void> stop) {
        start = System.nanoTime();
        for (int n = 0; n < warmUp + count && !stop.isDone(); n++) {
            while (due(n) - System.nanoTime() > 0) {
                LockSupport.parkNanos(due(n) - System.nanoTime());
            }
            sent = n + 1;
            clients.get(n % clients.size())
                    .send(ShortData.to(clients.get((n + 1) % clients.size()).id())
                            .text(text)
                            .conversation(new UUID(run, n))
                            .request(DispositionRequest.DELIVERY)
                            .build());
        }
        CompletableFuture.anyOf(ended, stop)
                .completeOnTimeout("late", patience.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }

    private synchronized void arrived(int n) {
        doubled += handedOver.get(n) ? 1 : 0;
        handedOver.set(n);
    }

    private synchronized void answered(int n, SendResult result) {
        if (result.isAccepted()) {
            acceptance.recordValue((System.nanoTime() - due(n)) / 1_000);
        } else {
            firstFailure = requireNonNullElse(firstFailure, result);
        }
        if (result instanceof SendResult.Refused || result instanceof SendResult.NotSent) {
            step(decided, n);
        }
        step(answered, n);
    }

    private synchronized void reported(int n, DispositionType type) {
        if (type.isDelivered() && !delivered.get(n)) {
            delivered.set(n);
            lastDelivery = System.nanoTime();
            delivery.recordValue((lastDelivery - due(n)) / 1_000);
            step(decided, n);
        }
    }

    /** Records one of a message's two steps: the server's answer, or the final outcome. */
    private void step(BitSet done, int n) {
        steps += done.get(n) ? 0 : 1;
        done.set(n);
        if (steps == 2L * count) {
            ended.complete(null);
        }
    }

    synchronized Summary summary() {
        return new Summary(
                Math.max(0, sent - warmUp),
                doubled,
                delivered.isEmpty() ? 0 : (lastDelivery - due(warmUp)) / 1e9,
                acceptance.copy(),
                delivery.copy(),
                Optional.ofNullable(firstFailure));
    }
}
