package io.mcdata.benchmarks;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;

/**
 * A million messages and their DELIVERED through the lab, all in this JVM. It fails on a loss, a double, or
 * growth.
 */
public final class Soak {
    private static final int COUNT = 1_000_000;
    private static final int STEPS = 10;
    private static final int WINDOW = 64;
    private static final double MOST_GROWTH = 1.1;

    /** The pool that completes futures grows and shrinks by up to eight threads. */
    private static final int SPARE_THREADS = 8;

    private Soak() {}

    public static void main(String[] args) throws Exception {
        AtomicIntegerArray seen = new AtomicIntegerArray(COUNT);
        Semaphore room = new Semaphore(WINDOW);
        List<Long> heap = new ArrayList<>();
        List<Integer> threads = new ArrayList<>();
        long start = System.nanoTime();
        try (LabLink link = new LabLink()) {
            link.receiver.onMessage(message -> seen.incrementAndGet(
                    Integer.parseInt(message.text(), 0, message.text().indexOf(' '), 10)));
            link.onDone(room::release);
            for (int step = 0; step < STEPS; step++) {
                for (int i = 0; i < COUNT / STEPS; i++) {
                    take(room, 1);
                    link.send();
                }
                take(room, WINDOW);
                room.release(WINDOW);
                heap.add(Jvm.heapAfterCollection());
                threads.add(Jvm.threads());
                System.out.printf(
                        Locale.ROOT,
                        "%,9d messages, %4.0f s: %5.1f MiB of heap, %d threads%n",
                        link.sent.get(),
                        (System.nanoTime() - start) / 1e9,
                        heap.get(step) / 0x1p20,
                        threads.get(step));
            }
        }
        long lost = IntStream.range(0, COUNT).filter(n -> seen.get(n) == 0).count();
        long doubled =
                IntStream.range(0, COUNT).filter(n -> seen.get(n) > 1).count() + room.availablePermits() - WINDOW;
        double growth = (double) heap.get(STEPS - 1) / heap.get(1);
        System.out.printf(
                Locale.ROOT,
                "heap limit %d MiB: %d lost, %d doubled; the last heap is %.2f times the second%n",
                Runtime.getRuntime().maxMemory() >> 20,
                lost,
                doubled,
                growth);
        System.exit(
                lost == 0
                                && doubled == 0
                                && growth <= MOST_GROWTH
                                && threads.get(STEPS - 1) <= threads.get(1) + SPARE_THREADS
                        ? 0
                        : 1);
    }

    private static void take(Semaphore room, int count) throws InterruptedException {
        if (!room.tryAcquire(count, 60, TimeUnit.SECONDS)) {
            throw new IllegalStateException("a DELIVERED did not come");
        }
    }
}
