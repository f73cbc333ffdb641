package io.mcdata.benchmarks;

import io.mcdata.codec.Payload;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredMessage;
import io.mcdata.store.SqliteStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * What opening a store and reading a conversation's latest page cost with a million messages, against 100,000. Both
 * stores are filled through the public API, and then measured in turn. The argument is a folder to fill them in; one in
 * memory, such as /dev/shm, spares a million syncs.
 */
public final class StoreScaling {
    private static final int CONVERSATIONS = 1_000;
    private static final int PAGE = 50;
    private static final int ROUNDS = 400;
    private static final double TARGET = 2;

    private StoreScaling() {}

    public static void main(String[] args) throws IOException, StoreException {
        Path scratch = Path.of(args.length > 0 ? args[0] : System.getProperty("java.io.tmpdir"));
        Path folder = Files.createTempDirectory("store-scaling");
        List<Path> files = List.of(fill(scratch, folder, 100_000), fill(scratch, folder, 1_000_000));
        long[][] open = new long[2][ROUNDS];
        long[][] page = new long[2][ROUNDS];
        Random random = new Random(1);
        for (int round = -ROUNDS; round < ROUNDS; round++) {
            for (int size = 0; size < 2; size++) {
                HistoryQuery latest = HistoryQuery.builder()
                        .conversation(new UUID(0, random.nextInt(CONVERSATIONS)))
                        .newestFirst()
                        .limit(PAGE)
                        .build();
                long start = System.nanoTime();
                try (SqliteStore store = SqliteStore.open(files.get(size))) {
                    // What a client asks of its store as it starts.
                    store.outbox();
                    store.history(HistoryQuery.builder()
                            .state(StoredMessage.State.NEW)
                            .newestFirst()
                            .limit(1)
                            .build());
                    long opened = System.nanoTime();
                    if (store.history(latest).size() != PAGE) {
                        throw new IllegalStateException("the page is short");
                    }
                    // The rounds below zero only warm up.
                    page[size][Math.max(round, 0)] = System.nanoTime() - opened;
                    open[size][Math.max(round, 0)] = opened - start;
                }
            }
        }
        boolean opens = report("open", open);
        boolean pages = report("latest page", page);
        for (Path file : List.of(files.get(0), files.get(1), folder)) {
            Files.delete(file);
        }
        System.exit(opens && pages ? 0 : 1);
    }

    /** The conversations are interleaved, so a page's rows lie far apart. */
    private static Path fill(Path scratch, Path folder, int count) throws IOException, StoreException {
        Path file = Files.createTempFile(scratch, "store", ".db");
        Instant start = Instant.now();
        try (SqliteStore store = SqliteStore.open(file)) {
            for (int n = 0; n < count; n++) {
                Instant time = start.plusSeconds(n);
                Message message = Message.builder(
                                Message.Direction.RECEIVED,
                                SdsSignallingPayload.builder(time, new UUID(0, n % CONVERSATIONS), UUID.randomUUID())
                                        .build(),
                                List.of(Payload.text("Unit is on scene at Mill Lane, report " + n)))
                        .from(McDataId.of("sip:unit" + n % 200 + "@example.org"))
                        .build();
                store.add(message, time);
                store.markHandedOver(message, "");
            }
        }
        System.err.printf(Locale.ROOT, "%,d messages: %,d MB%n", count, Files.size(file) / 1_000_000);
        return Files.move(file, folder.resolve(count + ".db"));
    }

    private static boolean report(String what, long[][] nanos) {
        Stream.of(nanos).forEach(Arrays::sort);
        double small = nanos[0][ROUNDS / 2] / 1e6;
        double large = nanos[1][ROUNDS / 2] / 1e6;
        System.out.printf(
                Locale.ROOT,
                "%-12s median %.2f ms with 100,000, %.2f ms with 1,000,000: ratio %.2f, target %.0f or less%n",
                what,
                small,
                large,
                large / small,
                TARGET);
        return large / small <= TARGET;
    }
}
