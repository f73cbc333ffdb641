package io.mcdata.benchmarks;

import io.mcdata.codec.Payload;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.StoreException;
import io.mcdata.store.SqliteStore;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;

/**
 * A whole client that receives into SQLite with 256 messages under way, against the same client with one synced commit
 * for each message; then the store alone, both ways. The argument is a folder on the disk to measure.
 */
public final class DurableReceiving {
    private static final int WINDOW = 256;
    private static final int TURNS = 5;
    private static final Duration TURN = Duration.ofSeconds(2);

    private DurableReceiving() {}

    public static void main(String[] args) throws Exception {
        Path folder = Files.createTempDirectory(Path.of(args.length > 0 ? args[0] : "."), "durable");
        List<Path> files = List.of(folder.resolve("a"), folder.resolve("b"), folder.resolve("c"), folder);
        List<Double> ours = new ArrayList<>();
        List<Double> theirs = new ArrayList<>();
        List<Double> storeTogether = new ArrayList<>();
        List<Double> storeOneByOne = new ArrayList<>();
        try (SqliteStore first = SqliteStore.open(files.get(0));
                SqliteStore second = SqliteStore.open(files.get(1));
                SqliteStore alone = SqliteStore.open(files.get(2));
                Link together = DirectLink.own(first);
                Link oneByOne = DirectLink.own(withoutSharedCommits(second))) {
            together.warmUp(WINDOW);
            oneByOne.warmUp(WINDOW);
            for (int turn = 0; turn < TURNS; turn++) {
                theirs.add(oneByOne.rate(WINDOW, TURN));
                ours.add(together.rate(WINDOW, TURN));
                storeOneByOne.add(rate(alone, 1));
                storeTogether.add(rate(alone, WINDOW));
            }
        }
        for (Path each : files) {
            Files.delete(each);
        }
        Table.atLeast(5, "receive into SQLite, durably", Table.median(ours), Table.median(theirs), "/s");
        Table.row("  the store alone", Table.median(storeTogether), Table.median(storeOneByOne), "/s", "");
    }

    /** A client writes at once to a store that it does not take for durable. This one still syncs. */
    private static MessageStore withoutSharedCommits(MessageStore store) {
        return (MessageStore) Proxy.newProxyInstance(
                MessageStore.class.getClassLoader(),
                new Class<?>[] {MessageStore.class},
                (proxy, method, arguments) ->
                        method.getName().equals("isDurable") ? false : method.invoke(store, arguments));
    }

    private static double rate(MessageStore store, int inACommit) throws StoreException {
        long start = System.nanoTime();
        int count = 0;
        for (; System.nanoTime() - start < TURN.toNanos(); count += inACommit) {
            store.inOneCommit(() -> IntStream.range(0, inACommit).forEach(any -> add(store)));
        }
        return count * 1e9 / (System.nanoTime() - start);
    }

    private static void add(MessageStore store) {
        SdsSignallingPayload signalling = SdsSignallingPayload.builder(
                        Instant.now(), UUID.randomUUID(), UUID.randomUUID())
                .build();
        try {
            store.add(
                    Message.builder(Message.Direction.RECEIVED, signalling, List.of(Payload.text(DirectLink.TEXT)))
                            .from(McDataId.of("sip:ann@example.org"))
                            .build(),
                    Instant.now());
        } catch (StoreException e) {
            throw new IllegalStateException(e);
        }
    }
}
