import application.ManualClock;
import application.MemoryStore;
import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.sip.McDataClient;
import io.mcdata.testkit.Lab;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Runs clients on a MessageStore and a Scheduler that were written and compiled against 0.1.0. */
public final class OwnStoreAndScheduler {
    public static void main(String[] args) throws Exception {
        ManualClock clock = new ManualClock(Instant.now());
        MemoryStore annsStore = new MemoryStore(100, 1 << 20);
        MemoryStore bobsStore = new MemoryStore(100, 1 << 20);
        try (Lab lab = Lab.start();
                McDataClient ann = client(lab, "ann", annsStore, clock);
                McDataClient bob = client(lab, "bob", bobsStore, clock)) {
            bob.onMessage(bob::markRead);
            bob.connect();
            ann.connect();
            SentMessage sent = ann.send(ShortData.to("sip:bob@example.org")
                    .text("Gate 2")
                    .request(DispositionRequest.READ)
                    .build());
            System.out.println("sent: " + sent.result().get(30, TimeUnit.SECONDS));
            System.out.println("read: " + sent.read().get(30, TimeUnit.SECONDS));
            System.out.println("sender's store: " + texts(annsStore));
            System.out.println("receiver's store: " + texts(bobsStore));
            System.out.println("expired on the application's clock: " + expire(lab));
        }
    }

    /** Queues a message on a client that never connects, and moves that client's clock until the message expires. */
    private static Object expire(Lab lab) throws Exception {
        ManualClock clock = new ManualClock(Instant.now());
        try (McDataClient offline = client(lab, "cat", new MemoryStore(100, 1 << 20), clock)) {
            CompletableFuture<SendResult> result =
                    offline.send(ShortData.to("sip:bob@example.org").text("Late").build()).result();
            while (!result.isDone()) {
                clock.advance(Duration.ofMinutes(10));
                result.copy().completeOnTimeout(null, 20, TimeUnit.MILLISECONDS).join();
            }
            return ((SendResult.NotSent) result.get()).obstacle();
        }
    }

    private static McDataClient client(Lab lab, String name, MemoryStore store, ManualClock clock) {
        return lab.client("sip:" + name + "@example.org")
                .store(store)
                .scheduler(clock)
                .expiry(Duration.ofHours(1))
                .build();
    }

    private static List<String> texts(MemoryStore store) {
        return store.history(HistoryQuery.builder().build()).stream()
                .map(stored -> stored.message().text())
                .toList();
    }
}
