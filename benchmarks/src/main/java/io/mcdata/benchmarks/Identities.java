package io.mcdata.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.cli.internal.Main;
import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.ShortData;
import io.mcdata.sip.McDataClient;
import io.mcdata.testkit.Lab;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** What each signed-on client costs, among 100 and among 1,000. The lab has a JVM of its own. */
public final class Identities {
    /** Longer than a thread waits for more work. */
    private static final Duration REST = Duration.ofSeconds(12);

    private static final double MOST_GROWTH = 1.25;

    private final List<McDataClient> clients = new ArrayList<>();
    private final int port = Link.freePort();

    private Identities() throws IOException {}

    public static void main(String[] args) throws Exception {
        Identities run = new Identities();
        Process lab = Jvm.of(List.of(), Main.class, "lab", "--bind", "127.0.0.1:" + run.port)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        double growth;
        try {
            CompletableFuture<String> ready = new CompletableFuture<>();
            CompletableFuture.runAsync(() -> lab.inputReader(UTF_8).lines().forEach(ready::complete));
            ready.get(30, TimeUnit.SECONDS);
            run.growTo(10);
            long heap = Jvm.heapAfterCollection();
            int threads = Jvm.threads();
            double few = run.report(100, heap, threads);
            growth = run.report(1_000, heap, threads) / few;
            System.out.printf(
                    Locale.ROOT, "heap for each, among 1,000 against among 100: %.2f, where linear is 1%n", growth);
            run.clients.forEach(McDataClient::close);
        } finally {
            lab.destroy();
        }
        System.exit(growth <= MOST_GROWTH ? 0 : 1);
    }

    /** The first ten are left out, since they also load the classes. */
    private double report(int count, long heapAtTen, int threadsAtTen) throws Exception {
        double seconds = growTo(count);
        double each = (Jvm.heapAfterCollection() - heapAtTen) / (count - 10.0);
        System.out.printf(
                Locale.ROOT,
                "%,5d identities: %.0f kB of heap and %.1f threads each; %.1f ms each to sign on and deliver%n",
                count,
                each / 1e3,
                (Jvm.threads() - threadsAtTen) / (count - 10.0),
                seconds * 1e3);
        return each;
    }

    /** Each new client signs on, and delivers a message to the one before. Returns the seconds for each. */
    private double growTo(int count) throws Exception {
        int before = clients.size();
        long start = System.nanoTime();
        while (clients.size() < count) {
            McDataClient client = McDataClient.builder()
                    .server("127.0.0.1", port)
                    .user("sip:unit" + clients.size() + "@example.org")
                    .psi(Lab.PSI)
                    .build();
            client.onMessage(message -> {});
            client.connect();
            clients.add(client);
            ShortData data = ShortData.to(
                            clients.get(Math.max(0, clients.size() - 2)).id())
                    .text(DirectLink.TEXT)
                    .request(DispositionRequest.DELIVERY)
                    .build();
            if (!client.send(data).delivered().get(30, TimeUnit.SECONDS)) {
                throw new IllegalStateException("a message was not delivered");
            }
        }
        double seconds = (System.nanoTime() - start) / 1e9 / (count - before);
        TimeUnit.SECONDS.sleep(REST.toSeconds());
        return seconds;
    }
}
