package io.mcdata.tests.outbox;

import static io.mcdata.tests.outbox.SimulatedNetwork.BOB;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredMessage;
import io.mcdata.core.StoredMessage.State;
import io.mcdata.tests.outbox.SimulatedNetwork.Fault;
import io.mcdata.tests.outbox.SimulatedProcess.Trait;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What later runs and other processes on one store do with a queued message. */
class SharedStoreTest {
    private SimulatedNetwork network;

    @BeforeEach
    void open(@TempDir Path folder) {
        network = new SimulatedNetwork(folder.resolve("ann.db"), 1);
    }

    @AfterEach
    void close() throws StoreException {
        network.close();
    }

    private static ShortData.Builder help() {
        return ShortData.to(BOB).text("help");
    }

    private void queueAndClose(ShortData.Builder data, Trait... traits) throws StoreException {
        SimulatedProcess run = network.start(traits);
        SentMessage sent = run.send(data);
        run.close();
        assertThat(sent.result()).isCompletedWithValue(SendResult.queued());
    }

    private List<State> states() throws StoreException {
        return network.history().stream().map(StoredMessage::state).toList();
    }

    private void assertHeldBackThenSent(SimulatedProcess unable, String cause) throws StoreException {
        network.pass(120);
        assertThat(network.transmissions).isEmpty();
        assertThat(states()).containsExactly(State.QUEUED);
        assertThat(unable.results).isEmpty();
        assertThat(unable.problems).singleElement().satisfies(problem -> {
            assertThat(problem.kind()).isEqualTo(Problem.Kind.HELD_BACK);
            assertThat(problem.detail()).contains(cause);
        });

        network.startOnline(Trait.HAS_KEY);
        network.pass(5);
        assertThat(network.bob.shown).hasSize(1);
        assertThat(states()).containsExactly(State.ACCEPTED);
    }

    @Test
    void aProtectedMessageWaitsForARunThatHasItsKey() throws Exception {
        queueAndClose(help().secure(), Trait.HAS_KEY);
        assertHeldBackThenSent(network.startOnline(), "there is no key");
    }

    @Test
    void aClearMessageDoesNotLeaveFromARunThatRequiresProtection() throws Exception {
        queueAndClose(help());
        assertHeldBackThenSent(network.startOnline(Trait.HAS_KEY, Trait.REQUIRES_SECURE), "it is clear");
    }

    @Test
    void aMessageForTheServerDoesNotLeaveOffTheNetwork() throws Exception {
        queueAndClose(help());
        assertHeldBackThenSent(network.startOnline(Trait.OFF_NETWORK), "queued for a server");
    }

    @Test
    void itDoesIfThatIsChosenOrItWasQueuedThere() throws Exception {
        queueAndClose(help(), Trait.OFF_NETWORK);
        network.startOnline(Trait.OFF_NETWORK);
        network.pass(5);
        queueAndClose(help());
        network.pass(5);
        assertThat(network.bob.shown).hasSize(1);

        network.startOnline(Trait.OFF_NETWORK, Trait.SENDS_QUEUED_DIRECT);
        network.pass(5);
        assertThat(network.bob.shown).hasSize(2);
    }

    @Test
    void aStartWithAClockFarAheadExpiresNothing() throws Exception {
        queueAndClose(help());
        network.clock.step(Duration.ofDays(400));
        SimulatedProcess run = network.startOnline();
        network.pass(120);
        assertThat(run.problems).singleElement().asString().contains("the clock may be wrong");
        run.close();

        network.clock.step(Duration.ofDays(-400));
        network.startOnline();
        network.pass(5);
        assertThat(network.bob.shown).hasSize(1);
    }

    @Test
    void aMessageQueuedBeforeTheClockWasSetKeepsItsTimeInTheNextRun() throws Exception {
        network.clock.step(Duration.ofDays(-400));
        SimulatedProcess run = network.start();
        run.send(help());
        network.pass(1);
        network.clock.step(Duration.ofDays(400));
        run.close();

        network.startOnline();
        network.pass(5);
        assertThat(network.bob.shown).hasSize(1);
    }

    @Test
    void aMessageThatNeverLeftExpiresAsNotSentAndOneThatMayHaveAsUnconfirmed() throws Exception {
        queueAndClose(help().expiry(Duration.ofSeconds(30)));
        network.startOnline(Trait.OFF_NETWORK);
        network.pass(31);
        SimulatedProcess killed = network.start();
        killed.send(help().expiry(Duration.ofSeconds(30)));
        network.pass(1);
        killed.kill();
        network.pass(31);

        assertThat(states()).containsExactly(State.NOT_SENT, State.UNCONFIRMED);
    }

    @Test
    void aStartThatFindsAQueueWaitsForRecipientsWhoAreComingBack() throws Exception {
        queueAndClose(help());
        network.forgetBobFor(Duration.ofSeconds(20));
        network.startOnline();
        network.pass(60);

        assertThat(network.bob.shown).hasSize(1);
    }

    @Test
    void aSecondProcessLeavesTheFirstOnesMessagesAlone() throws Exception {
        SimulatedProcess offline = network.start();
        SentMessage sent = offline.send(help().expiry(Duration.ofSeconds(30)));
        network.startOnline();
        network.pass(31);

        assertThat(sent.result().join()).isInstanceOf(SendResult.NotSent.class);
        assertThat(network.transmissions).isEmpty();
    }

    @Test
    void twoOverlappingSendsEachRecordTheirOwnResult() throws Exception {
        network.startOnline().send(help().expiry(Duration.ZERO));
        network.runTasks(100);
        network.startOnline().send(help().expiry(Duration.ZERO));
        network.pass(1);

        assertThat(states()).containsExactly(State.ACCEPTED, State.ACCEPTED);
    }

    @Test
    void aRunningClientPicksUpWhatAnotherLeaves() throws Exception {
        SimulatedProcess listener = network.startOnline();
        queueAndClose(help());
        network.pass(2);

        assertThat(network.bob.shown).map(Message::text).containsExactly("help");
        assertThat(listener.results.values()).containsExactly(SendResult.accepted());
    }

    @Test
    void aPausedProcessDoesNotCallNotSentWhatAnotherSentMeanwhile() throws Exception {
        SimulatedProcess paused = network.start();
        SentMessage delivered = paused.send(help().expiry(Duration.ofSeconds(30)));
        network.pass(1);
        paused.pause();
        network.startOnline();
        network.pass(40);
        paused.paused = false;
        network.pass(1);

        assertThat(network.bob.shown).hasSize(1);
        assertThat(delivered.result()).isCompletedWithValue(SendResult.accepted());
    }

    @Test
    void deliveredCorrectsTheRecordOfAMessageThatEndedUnconfirmed() throws Exception {
        network.fault = Fault.ANSWER_LOST;
        SimulatedProcess run = network.startOnline();
        SentMessage sent = run.send(help().expiry(Duration.ZERO));
        network.runTasks(100);
        run.setOnline(false);
        network.runTasks(100);
        assertThat(sent.result().join()).isInstanceOf(SendResult.Unconfirmed.class);

        run.setOnline(true);
        network.pass(1);
        assertThat(states()).containsExactly(State.ACCEPTED);
    }
}
