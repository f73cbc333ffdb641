package io.mcdata.benchmarks;

import java.io.IOException;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;

/** A sender and a receiver. Each exchange that ends well runs the task that was given for it. */
interface Link extends AutoCloseable {
    void send();

    void onDone(Runnable task);

    @Override
    void close();

    /** Exchanges a second, with that many under way at all times. It fails unless every one ends. */
    default double rate(int window, Duration time) throws InterruptedException {
        CountDownLatch drained = new CountDownLatch(window);
        LongAdder done = new LongAdder();
        long start = System.nanoTime();
        onDone(() -> {
            done.increment();
            if (System.nanoTime() - start < time.toNanos()) {
                send();
            } else {
                drained.countDown();
            }
        });
        IntStream.range(0, window).forEach(any -> send());
        if (!drained.await(time.toSeconds() + 30, TimeUnit.SECONDS)) {
            throw new IllegalStateException("an exchange did not end");
        }
        return done.sum() * 1e9 / (System.nanoTime() - start);
    }

    /** Runs until the JIT compiler has been all but idle for two turns, which on two busy cores takes long. */
    default void warmUp(int window) throws InterruptedException {
        CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
        for (int turn = 0, quiet = 0; turn < 60 && quiet < 2; turn++) {
            long before = compiler.getTotalCompilationTime();
            rate(window, Duration.ofSeconds(3));
            quiet = compiler.getTotalCompilationTime() - before < 150 ? quiet + 1 : 0;
        }
    }

    static int freePort() throws IOException {
        try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return probe.getLocalPort();
        }
    }
}
