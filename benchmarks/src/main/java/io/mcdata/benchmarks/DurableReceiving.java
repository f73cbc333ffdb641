package io.mcdata.benchmarks;

import io.mcdata.codec.Payload;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.StoreException;
import io.mcdata.store.SqliteStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/**
 * A whole client that receives into SQLite with 256 messages under way, against a loop that does nothing but one synced
 * commit of the same row for each message. The argument is a folder on the disk to measure.
 */
public final class DurableReceiving {
    private static final int WINDOW = 256;
    private static final int TURNS = 5;
    private static final Duration TURN = Duration.ofSeconds(2);

    private DurableReceiving() {}

    public static void main(String[] args) throws Exception {
        Path folder = Files.createTempDirectory(Path.of(args.length > 0 ? args[0] : "."), "durable");
        List<Double> ours = new ArrayList<>();
        List<Double> theirs = new ArrayList<>();
        try (SqliteStore batched = SqliteStore.open(folder.resolve("client"));
                SqliteStore plain = SqliteStore.open(folder.resolve("loop"));
                Link link = new DirectLink(batched)) {
            link.rate(WINDOW, Duration.ofSeconds(15));
            oneByOne(plain);
            for (int turn = 0; turn < TURNS; turn++) {
                theirs.add(oneByOne(plain));
                ours.add(link.rate(WINDOW, TURN));
            }
        }
        for (Path each : List.of(folder.resolve("client"), folder.resolve("loop"), folder)) {
            Files.delete(each);
        }
        Table.atLeast(5, "receive into SQLite, durably", Table.median(ours), Table.median(theirs), "/s");
    }

    private static double oneByOne(MessageStore store) throws StoreException {
        long start = System.nanoTime();
        int count = 0;
        for (; System.nanoTime() - start < TURN.toNanos(); count++) {
            SdsSignallingPayload signalling = SdsSignallingPayload.builder(
                            Instant.now(), UUID.randomUUID(), UUID.randomUUID())
                    .build();
            store.add(
                    Message.builder(Message.Direction.RECEIVED, signalling, List.of(Payload.text(DirectLink.TEXT)))
                            .from(McDataId.of("sip:ann@example.org"))
                            .build(),
                    Instant.now());
        }
        return count * 1e9 / (System.nanoTime() - start);
    }
}
