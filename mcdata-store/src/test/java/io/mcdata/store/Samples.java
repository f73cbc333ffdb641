package io.mcdata.store;

import static io.mcdata.store.StoreContract.ANN;
import static io.mcdata.store.StoreContract.BOB;
import static io.mcdata.store.StoreContract.NOW;

import io.mcdata.codec.FdSignallingPayload;
import io.mcdata.codec.Octets;
import io.mcdata.codec.Payload;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.core.Message;
import io.mcdata.core.OutboxEntry;
import io.mcdata.core.Protection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/** What the tests of the store's files have in common. */
final class Samples {
    static final Octets I_MESSAGE = Octets.copyOf(new byte[] {1, 2, 3});

    private Samples() {}

    private static Message.Builder message(Message.Direction direction, String text) {
        return Message.builder(
                direction,
                SdsSignallingPayload.builder(NOW, UUID.randomUUID(), UUID.randomUUID())
                        .build(),
                List.of(Payload.text(text)));
    }

    static Message received(String text) {
        return message(Message.Direction.RECEIVED, text).from(BOB).to(ANN).build();
    }

    static Message fileRequest() {
        return Message.builder(
                        Message.Direction.RECEIVED,
                        FdSignallingPayload.builder(NOW, UUID.randomUUID(), UUID.randomUUID())
                                .build(),
                        List.of())
                .from(BOB)
                .to(ANN)
                .protection(Protection.none().withFileKeyMessage(I_MESSAGE))
                .build();
    }

    static OutboxEntry entry(String text) {
        return OutboxEntry.of(
                message(Message.Direction.SENT, text).from(ANN).to(BOB).build(), null, NOW);
    }

    static List<String> fileNames(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.map(file -> file.getFileName().toString()).toList();
        }
    }

    /** The command that runs a class in a new JVM with that temporary folder. */
    static List<String> java(Class<?> main, Path temporary, Path argument) {
        return List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Djava.io.tmpdir=" + temporary,
                "-cp",
                System.getProperty("java.class.path"),
                main.getName(),
                argument.toString());
    }
}
