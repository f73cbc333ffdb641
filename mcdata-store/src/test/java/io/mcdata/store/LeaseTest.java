package io.mcdata.store;

import static io.mcdata.store.StoreContract.NOW;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import io.mcdata.core.Message;
import io.mcdata.core.OutboxEntry;
import io.mcdata.core.SendResult;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoreLease;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Two clients on one file. */
class LeaseTest {
    @TempDir
    private Path folder;

    private final OutboxEntry entry = Samples.entry("Report");
    private final Message received = Samples.received("Help");
    private Path file;
    private SqliteStore first;
    private SqliteStore second;
    private StoreLease holder;

    @BeforeEach
    void theFirstClientHoldsAnEntryAndAMessage() throws Exception {
        file = folder.resolve("a b?.db");
        first = SqliteStore.open(file);
        second = SqliteStore.open(file);
        holder = first.lease().orElseThrow();
        first.inOneCommit(() -> assertThat(assertDoesNotThrow(() -> first.enqueue(entry, NOW)
                        && holder.hold(entry)
                        && first.add(received, NOW)
                        && holder.hold(received)))
                .isTrue());
    }

    @AfterEach
    void close() throws StoreException {
        first.close();
        second.close();
    }

    private static List<OutboxEntry> adoptAll(StoreLease lease) throws StoreException {
        return lease.adopt(any -> true);
    }

    @Test
    void aLiveLeaseKeepsWhatItHolds() throws Exception {
        StoreLease other = second.lease().orElseThrow();
        for (int n = 0; n < 3 * StoreLease.MISSED_RENEWALS; n++) {
            assertThat(other.renew() && holder.renew()).isTrue();
        }

        assertThat(other.instanceId()).isNotEqualTo(holder.instanceId());
        assertThat(adoptAll(other)).isEmpty();
        assertThat(List.of(other.hold(entry), other.hold(received))).containsOnly(false);
        assertThat(List.of(holder.hold(entry), holder.hold(received))).containsOnly(true);
    }

    @Test
    void whatIsSettledOrHandedOverCannotBeHeld() throws Exception {
        first.settle(entry, SendResult.accepted());
        first.markHandedOver(received, "");

        assertThat(List.of(holder.hold(entry), holder.hold(received))).containsOnly(false);
    }

    @Test
    void aRestartAfterACrashHasTheSameIdAndAdoptsAtOnce() throws Exception {
        first.close();

        StoreLease next = second.lease().orElseThrow();

        assertThat(next.instanceId()).isEqualTo(holder.instanceId());
        assertThat(adoptAll(next)).containsExactly(entry);
        assertThat(next.hold(received)).isTrue();
        next.close();
        second.close();
        assertThat(Samples.fileNames(folder)).containsExactly("a b?.db");
    }

    @Test
    void aStalledLeaseEndsAfterItsMissedRenewalsAndNeverComesBack() throws Exception {
        StoreLease other = second.lease().orElseThrow();
        long ended = other.endedLeases();
        for (int n = 1; n < StoreLease.MISSED_RENEWALS; n++) {
            other.renew();
        }
        assertThat(adoptAll(other)).isEmpty();
        assertThat(other.endedLeases()).isEqualTo(ended);

        other.renew();

        assertThat(other.endedLeases()).isNotEqualTo(ended);
        assertThat(List.of(holder.renew(), holder.hold(entry), holder.hold(received)))
                .containsOnly(false);
        assertThat(adoptAll(holder)).isEmpty();
        assertThat(other.hold(entry)).as("another lease has held it").isFalse();
        assertThat(adoptAll(other)).containsExactly(entry);
        holder.release(entry);
        holder.close();
        assertThat(other.hold(entry)).isTrue();
    }

    @Test
    void aReleasedEntryIsAdoptedAsItWasLeftAndMayThenHaveLeft() throws Exception {
        OutboxEntry left =
                OutboxEntry.of(entry.message(), null, NOW.plusSeconds(9)).withMayHaveLeft(false);
        OutboxEntry direct = Samples.entry("Direct").withForServer(true);
        first.enqueue(direct, NOW);
        holder.release(left);
        StoreLease other = second.lease().orElseThrow();

        assertThat(other.adopt(any -> false)).isEmpty();
        assertThat(other.adopt(each -> !each.isForServer())).containsExactly(left);

        assertThat(second.outbox()).containsExactly(left.withMayHaveLeft(true), direct);
        assertThat(holder.hold(entry)).isFalse();
        assertThat(adoptAll(holder)).containsExactly(direct);
    }

    @Test
    void aLoneIdleClientWritesNothing() throws Exception {
        first.enqueue(Samples.entry("Unwanted"), NOW);
        long logSize = Files.size(folder.resolve("a b?.db-wal"));

        assertThat(holder.renew()).isTrue();
        assertThat(holder.adopt(any -> false)).isEmpty();

        assertThat(folder.resolve("a b?.db-wal")).hasSize(logSize);
    }

    @Test
    void aClientThatOpensTheStoreThroughALinkSeesTheOthersLocks() throws Exception {
        try (SqliteStore linked = SqliteStore.open(Files.createSymbolicLink(folder.resolve("link"), file))) {
            assertThat(adoptAll(linked.lease().orElseThrow())).isEmpty();
            assertThat(holder.renew()).isTrue();
        }
    }

    /** A client in a process of its own, which adopts the outbox and then waits. */
    static final class OtherProcess {
        private OtherProcess() {}

        public static void main(String[] arguments) throws Exception {
            try (SqliteStore store = SqliteStore.open(Path.of(arguments[0]))) {
                System.out.println(adoptAll(store.lease().orElseThrow()).size());
                System.in.read();
            }
        }
    }

    @Test
    void aKilledProcessLosesItsLeaseAtTheNextRenewal(@TempDir Path temporary) throws Exception {
        holder.release(entry);
        Process other = new ProcessBuilder(Samples.java(OtherProcess.class, temporary, file)).start();
        try {
            assertThat(other.inputReader(UTF_8).readLine()).isEqualTo("1");
            assertThat(holder.renew()).isTrue();
            assertThat(adoptAll(holder)).isEmpty();
        } finally {
            other.destroyForcibly().waitFor();
        }

        holder.renew();

        assertThat(adoptAll(holder)).containsExactly(entry);
        if (OS.LINUX.isCurrentOs()) {
            assertThat(temporary).as("the folder of the unpacked library").isEmptyDirectory();
        }
    }
}
