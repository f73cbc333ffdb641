package io.mcdata.core.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.DispositionType;
import io.mcdata.codec.Payload;
import io.mcdata.codec.SdsNotification;
import io.mcdata.core.Dialect;
import io.mcdata.core.FileData;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.McDataId;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.core.internal.history.MemoryStore;
import io.mcdata.core.internal.util.StoreRules;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Goes just past the limits of docs/limits.md that need no network. */
class LimitsTest {
    private final SdsServiceFixture rig = new SdsServiceFixture();

    private static McDataId user(int n) {
        return McDataId.of("sip:" + n + "@example.org");
    }

    private SentMessage send(ShortData.Builder to) {
        return rig.service.send(
                to.text("x").request(DispositionRequest.DELIVERY).build());
    }

    private void deliveredTo(McDataId recipient, SentMessage sent) {
        rig.receive(SdsServiceFixture.from(
                recipient,
                null,
                SdsNotification.builder(
                                DispositionType.DELIVERED,
                                SdsServiceFixture.START,
                                sent.message().conversationId(),
                                sent.message().messageId())
                        .build()));
    }

    @Test
    void the1001stRequestWaitsForAnAnswer() {
        IntStream.rangeClosed(1, 1_001).forEach(n -> send(ShortData.to(user(n))));
        assertThat(rig.sent).hasSize(1_000);

        rig.answers.get(0).complete(SendResult.accepted());

        assertThat(rig.sent).hasSize(1_001);
    }

    @Test
    void theOutboxIsBoundedByItsSize() {
        SdsServiceFixture roomy =
                new SdsServiceFixture(Dialect.standard(), new MemoryStore(10_000, 1L << 30), Runnable::run);
        ShortData data =
                ShortData.to(SdsServiceFixture.BOB).binary(new byte[65_000]).build();
        int fitting = (32 << 20) / StoreRules.size(roomy.service.send(data).message());
        for (int n = 2; n <= fitting; n++) {
            assertThat(roomy.service.send(data).result()).isNotDone();
        }

        assertThat(roomy.service.send(data).result().getNow(null))
                .isInstanceOfSatisfying(
                        SendResult.NotSent.class,
                        result -> assertThat(result.obstacle()).isEqualTo(SendResult.Obstacle.QUEUE_FULL));
    }

    @Test
    void theOldestOf10001MessagesStopsWaitingAndListenersStillHear() {
        List<SentMessage> sent = new ArrayList<>();
        for (int n = 0; n <= 10_000; n++) {
            sent.add(send(ShortData.to(SdsServiceFixture.BOB)));
            rig.answers.get(n).complete(SendResult.accepted());
        }
        deliveredTo(SdsServiceFixture.BOB, sent.get(0));

        assertThat(sent.get(0).delivered()).isCompletedWithValue(false);
        assertThat(sent.get(1).delivered()).isNotDone();
        assertThat(rig.dispositions).hasSize(1);
    }

    @Test
    void the4097thNotificationIsPassedOnButNotKept() {
        SentMessage sent = send(ShortData.toGroup(SdsServiceFixture.FIRE));

        IntStream.rangeClosed(1, 4_097).forEach(n -> deliveredTo(user(n), sent));

        assertThat(rig.dispositions).hasSize(4_097);
        assertThat(sent.dispositions()).hasSize(4_096);
    }

    @Test
    void anIdHasAtMost512Characters() {
        String longest = "sip:a@" + "b".repeat(506);

        assertThat(McDataId.of(longest)).hasToString(longest);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> McDataId.of(longest + "b"))
                .withMessageContaining("at most 512");
    }

    @Test
    void anExpiryIsAtMost30Days() {
        ShortData.Builder data = ShortData.to(SdsServiceFixture.BOB).expiry(Duration.ofDays(30));

        assertThatIllegalArgumentException()
                .isThrownBy(() -> data.expiry(Duration.ofDays(30).plusMillis(1)))
                .withMessageContaining("30 days");
    }

    @Test
    void aPageHasAtMost1000Messages() {
        HistoryQuery.Builder query = HistoryQuery.builder().limit(1_000);

        assertThatIllegalArgumentException()
                .isThrownBy(() -> query.limit(1_001))
                .withMessageContaining("1 to 1000");
    }

    @Test
    void aFilesNameTypeAndDescriptionHaveAtMost1000Characters() {
        FileData file = ShortData.to(SdsServiceFixture.BOB).file(Path.of("a.txt"));
        String longest = "a/" + "b".repeat(998);
        file.withName(longest).withDescription(longest);

        assertThat(List.<Function<String, FileData>>of(file::withName, file::withType, file::withDescription))
                .allSatisfy(
                        setter -> assertThatIllegalArgumentException().isThrownBy(() -> setter.apply(longest + "b")));
    }

    @Test
    void theMessageAfter32MibThatAListenerThrewOnIsNotOfferedAgain() {
        SdsServiceFixture roomy =
                new SdsServiceFixture(Dialect.standard(), new MemoryStore(10_000, 1L << 30), Runnable::run);
        AtomicInteger calls = new AtomicInteger();
        roomy.listeners.onMessage(Optional.empty(), message -> {
            if (calls.incrementAndGet() <= roomy.shown.size()) {
                throw new IllegalStateException();
            }
        });
        Payload[] payloads =
                Collections.nCopies(16, Payload.binary(new byte[65_534])).toArray(Payload[]::new);
        IntStream.range(0, 32)
                .forEach(n -> roomy.receive(SdsServiceFixture.from(
                        SdsServiceFixture.BOB, null, SdsServiceFixture.sds().build(), payloads)));

        roomy.advance(60_000);

        assertThat(calls).as("32 at first, and the 31 that fit once more").hasValue(63);
    }
}
