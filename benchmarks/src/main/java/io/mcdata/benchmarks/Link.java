package io.mcdata.benchmarks;

import java.io.IOException;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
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

    default void warmUp(int window) throws InterruptedException {
        warmUp(List.of(this), window, 60);
    }

    /**
     * Runs the links in turn until the JIT compiler has been all but idle for two rounds, which on two busy cores takes
     * long. Links share classes, so one link's first turn can make the JVM compile another link's code again.
     */
    static void warmUp(List<Link> links, int window, int maxRounds) throws InterruptedException {
        CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
        for (int round = 0, quiet = 0; round < maxRounds && quiet < 2; round++) {
            long before = compiler.getTotalCompilationTime();
            for (Link link : links) {
                link.rate(window, Duration.ofSeconds(3));
            }
            quiet = compiler.getTotalCompilationTime() - before < 150L * links.size() ? quiet + 1 : 0;
        }
    }

    static int freePort() throws IOException {
        try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return probe.getLocalPort();
        }
    }
}
