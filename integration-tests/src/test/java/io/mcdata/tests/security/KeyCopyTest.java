package io.mcdata.tests.security;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.Problem;
import io.mcdata.core.ShortData;
import io.mcdata.core.StoredMessage;
import io.mcdata.store.SqliteStore;
import io.mcdata.tests.fixtures.RelayedClientsFixture;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** A message that went without its I_MESSAGE stays in the outbox until the recipient is sure to have the key. */
class KeyCopyTest extends RelayedClientsFixture {
    private static ShortData.Builder tracked() {
        return secret(BOB).request(DispositionRequest.DELIVERY).expiry(Duration.ofHours(1));
    }

    /** Lets Ann learn that Bob holds her key, and has the server accept one more message, which lacks the key. */
    private void sendWithoutKey(End ann) throws Exception {
        End bob = end(BOB, issued(BOB));
        bob.show(ann.send(tracked()));
        ann.receive(bob.next());
        ann.inbox().disposition();
        assertThat(ann.send(tracked()).mikey()).isNull();
        ann.server().drain();
        clock.advance(Duration.ofSeconds(2));
    }

    @Test
    void theCopyWithTheKeyIsTriedUntilItIsAccepted() throws Exception {
        End ann = end(ANN, issued(ANN));
        sendWithoutKey(ann);
        for (String trouble : new String[] {"477 Unreachable", "404 Not Found"}) {
            ann.server().answer(trouble);
            ann.server().drain();
            clock.advance(Duration.ofSeconds(1));
        }

        assertThat(end(BOB, issued(BOB)).show(ann.next()).text()).isEqualTo("The code is 4711");
        ann.server().drain();
        assertThat(ann.client().metrics().outboxDepth()).isZero();
        assertThat(ann.client().metrics().accepted()).isEqualTo(2);
    }

    @Test
    void aCopyThatIsRefusedForGoodIsAProblem() throws Exception {
        End ann = end(ANN, issued(ANN));
        sendWithoutKey(ann);
        ann.server().answer("400 Bad Request");

        Problem problem = ann.inbox().problem();
        assertThat(problem.kind()).isEqualTo(Problem.Kind.KEYS);
        assertThat(problem.detail()).contains("may lack its key", "400 Bad Request");
    }

    @Test
    void theNextRunSendsTheCopyThatThisOneCouldNot() throws Exception {
        try (SqliteStore store = SqliteStore.open(folder.resolve("ann.db"))) {
            End first = end(ANN, builder -> builder.store(store), issued(ANN));
            sendWithoutKey(first);
            first.server().close();
            first.client().close();

            End second = end(ANN, builder -> builder.store(store), issued(ANN));
            assertThat(end(BOB, issued(BOB)).show(second.next()).text()).isEqualTo("The code is 4711");
            second.server().drain();
            second.client().close();
            assertThat(store.history(HistoryQuery.builder().build()))
                    .map(StoredMessage::state)
                    .containsExactly(StoredMessage.State.ACCEPTED, StoredMessage.State.ACCEPTED);
        }
    }
}
