package io.mcdata.cli.internal.messaging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import io.mcdata.codec.Payload;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.StoreLease;
import io.mcdata.store.SqliteStore;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CountLimitedStoreTest {
    private final CountLimitedStore admission = new CountLimitedStore(1, false);
    private final MessageStore store = admission.guard(MessageStore.inMemory());

    private static Message message() {
        SdsSignallingPayload signalling = SdsSignallingPayload.builder(
                        Instant.EPOCH, UUID.randomUUID(), UUID.randomUUID())
                .build();
        return Message.builder(Message.Direction.RECEIVED, signalling, List.of(Payload.text("x")))
                .build();
    }

    private boolean add(Message message) {
        return assertDoesNotThrow(() -> store.add(message, Instant.EPOCH));
    }

    @Test
    void aMessageWhoseCommitFailsIsNotWaitedForAndLeavesItsPlace() {
        assertThatThrownBy(() -> store.inOneCommit(() -> {
                    add(message());
                    throw new IllegalStateException("the disk is gone");
                }))
                .hasMessage("the disk is gone");

        assertThat(add(message())).isTrue();
        assertThat(admission.unprinted()).hasSize(1);
    }

    @Test
    void aCopyOfTheLastMessageInTheSameCommitIsADuplicateAndNotTurnedAway() throws Exception {
        Message last = message();
        List<Boolean> isNew = new ArrayList<>();

        store.inOneCommit(() -> List.of(last, last).forEach(each -> isNew.add(add(each))));

        assertThat(isNew).containsExactly(true, false);
        assertThatThrownBy(() -> store.add(message(), Instant.EPOCH)).hasMessage("listen is stopping");
    }

    @Test
    void aMessageThatAnotherLeaseHoldsTakesNoPlaceAndOneThatIsHeldTwiceTakesOne(@TempDir Path folder) throws Exception {
        List<Message> left = List.of(message(), message(), message());
        try (SqliteStore file = SqliteStore.open(folder.resolve("s.db"))) {
            for (Message each : left) {
                file.add(each, Instant.EPOCH);
            }
            file.lease().orElseThrow().hold(left.get(0));
            StoreLease lease = admission.guard(file).lease().orElseThrow();

            assertThat(List.of(
                            lease.hold(left.get(0)),
                            lease.hold(left.get(1)),
                            lease.hold(left.get(1)),
                            lease.hold(left.get(2))))
                    .containsExactly(false, true, true, false);
            assertThat(admission.shut()).isNotDone();
            admission.printed(left.get(1));
            assertThat(admission.shut()).isDone();
        }
    }
}
