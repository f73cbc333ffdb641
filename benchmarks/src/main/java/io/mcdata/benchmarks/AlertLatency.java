package io.mcdata.benchmarks;

import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.core.SentAlert;
import io.mcdata.core.ShortData;
import io.mcdata.sip.McDataClient;
import io.mcdata.testkit.Lab;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * The time from raising an alert to the other console's listener, through the lab: idle, and while the sender's outbox
 * is full, with 10,000 messages, and drains to that same console. A backlog, which has waited for the network, drains
 * one message at a time. A burst, which is sent while online, has up to 256 messages on their way.
 */
public final class AlertLatency {
    private static final McDataId GROUP = McDataId.of(Lab.EVERYONE);
    private static final Location PLACE = Location.of(51.5072, -0.1276);
    private static final int WAITING = 10_000;
    private static final String UNIT = "sip:ann@example.org";
    private static final long GAP_NANOS = TimeUnit.MILLISECONDS.toNanos(4);
    private static final int TURNS = 3;
    private static final int EACH_TURN = 40;

    private final BlockingQueue<Long> arrivals = new LinkedBlockingQueue<>();
    private final Lab lab;
    private final McDataClient console;
    private final List<Double> idle = new ArrayList<>();
    private final List<Double> backlog = new ArrayList<>();
    private final List<Double> burst = new ArrayList<>();
    private int leastWaiting = Integer.MAX_VALUE;

    private AlertLatency(Lab lab, McDataClient console) {
        this.lab = lab;
        this.console = console;
        console.onMessage(message -> {});
        console.alerts().onAlert(alert -> {
            if (alert.isActive()) {
                arrivals.add(System.nanoTime());
            }
        });
    }

    public static void main(String[] args) throws Exception {
        try (Lab lab = Lab.start();
                McDataClient console = lab.client("sip:bob@example.org").build()) {
            AlertLatency run = new AlertLatency(lab, console);
            console.connect();
            run.turn(500);
            List.of(run.idle, run.backlog, run.burst).forEach(List::clear);
            for (int turn = 0; turn < TURNS; turn++) {
                run.turn(0);
            }
            Table.head();
            Table.atMost(
                    2,
                    "alert past a backlog against idle, median",
                    Table.median(run.backlog),
                    Table.median(run.idle),
                    " us");
            Table.atMost(
                    2,
                    "alert past a burst against idle, median",
                    Table.median(run.burst),
                    Table.median(run.idle),
                    " us");
            System.out.println("The outbox held at least " + run.leastWaiting + " messages at each alert.");
        }
    }

    private void turn(int warmUps) throws Exception {
        try (McDataClient unit = lab.client(UNIT).build()) {
            unit.connect();
            for (int i = 0; i < warmUps; i++) {
                alert(unit);
            }
            for (int i = 0; i < EACH_TURN; i++) {
                LockSupport.parkNanos(GAP_NANOS);
                idle.add(alert(unit));
            }
        }
        measureLoaded(true, backlog);
        measureLoaded(false, burst);
    }

    /** Uses a new client, which closes with its outbox still full. */
    private void measureLoaded(boolean fillWhileOffline, List<Double> times) throws Exception {
        AtomicInteger unanswered = new AtomicInteger();
        try (McDataClient unit = lab.client(UNIT).build()) {
            if (fillWhileOffline) {
                fill(unit, unanswered);
            }
            unit.connect();
            for (int i = 0; i < EACH_TURN; i++) {
                fill(unit, unanswered);
                LockSupport.parkNanos(GAP_NANOS);
                leastWaiting = Math.min(leastWaiting, unanswered.get());
                times.add(alert(unit));
            }
        }
    }

    /** Tops the outbox up to its limit. */
    private void fill(McDataClient unit, AtomicInteger unanswered) {
        for (int missing = WAITING - unanswered.get(); missing > 0; missing--) {
            unanswered.incrementAndGet();
            unit.send(ShortData.to(console.id()).text(DirectLink.TEXT).build())
                    .result()
                    .thenRun(unanswered::decrementAndGet);
        }
    }

    /** Raises and cancels one alert, and returns the microseconds until the console had the alert. */
    private double alert(McDataClient unit) throws Exception {
        long start = System.nanoTime();
        SentAlert sent = unit.alerts().raise(GROUP, PLACE);
        Long end = arrivals.poll(30, TimeUnit.SECONDS);
        if (end == null
                || !sent.receipt().get()
                || !unit.alerts().cancel(GROUP).receipt().get()) {
            throw new IllegalStateException("an alert or its receipt did not arrive");
        }
        return (end - start) / 1e3;
    }
}
