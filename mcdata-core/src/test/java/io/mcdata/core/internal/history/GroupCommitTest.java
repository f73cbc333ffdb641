package io.mcdata.core.internal.history;

import static io.mcdata.core.internal.SdsServiceFixture.BOB;
import static io.mcdata.core.internal.SdsServiceFixture.fromBob;
import static io.mcdata.core.internal.SdsServiceFixture.sds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.doAnswer;
import static org.mockito.Mockito.doReturn;
import static org.mockito.Mockito.spy;

import io.mcdata.codec.DataPayload;
import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.DispositionType;
import io.mcdata.codec.Payload;
import io.mcdata.core.Dialect;
import io.mcdata.core.MessageStore;
import io.mcdata.core.Problem;
import io.mcdata.core.ShortData;
import io.mcdata.core.StoreException;
import io.mcdata.core.internal.SdsServiceFixture;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.carrier.ReceiveVerdict;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class GroupCommitTest {
    private static final String COMMIT = "commit";

    private final MessageStore store = spy(MessageStore.inMemory());
    private boolean syncFails;
    private SdsServiceFixture rig;

    @BeforeEach
    void durableStore() throws Exception {
        doReturn(true).when(store).isDurable();
        doAnswer(call -> {
                    call.callRealMethod();
                    if (syncFails) {
                        throw new StoreException("the disk is gone");
                    }
                    rig.wire.add(COMMIT);
                    return null;
                })
                .when(store)
                .inOneCommit(any());
        rig = new SdsServiceFixture(Dialect.standard(), store, Runnable::run);
    }

    @Test
    void messagesThatWaitTogetherShareACommitAndNoneIsAnsweredBeforeIt() {
        rig.whileBusy(() -> {
            IntStream.range(0, 3).forEach(n -> rig.receive(fromBob(sds())));
            assertThat(rig.wire).isEmpty();
            assertThat(rig.shown).isEmpty();
        });

        assertThat(rig.wire)
                .startsWith(COMMIT, ReceiveVerdict.ACCEPTED, ReceiveVerdict.ACCEPTED, ReceiveVerdict.ACCEPTED);
        assertThat(rig.shown).hasSize(3);
    }

    @Test
    void aCopyInTheSameCommitIsAnsweredAndShownOnce() {
        Envelope message = fromBob(sds());

        rig.whileBusy(() -> List.of(message, message).forEach(rig::receive));

        assertThat(rig.wire).startsWith(COMMIT, ReceiveVerdict.ACCEPTED, ReceiveVerdict.ACCEPTED);
        assertThat(rig.shown).hasSize(1);
    }

    @Test
    void whenTheCommitFailsNoMessageOfItIsShownOrCalledDelivered() {
        syncFails = true;

        rig.whileBusy(() -> {
            rig.receive(fromBob(sds()));
            rig.receive(fromBob(sds().dispositionRequest(DispositionRequest.DELIVERY)));
        });

        assertThat(rig.wire)
                .containsExactly(ReceiveVerdict.UNAVAILABLE, ReceiveVerdict.ACCEPTED, DispositionType.UNDELIVERED);
        assertThat(rig.shown).isEmpty();
        assertThat(rig.problemKinds()).containsExactly(Problem.Kind.TURNED_AWAY, Problem.Kind.TURNED_AWAY);
    }

    @Test
    void aCommitHoldsAtMost512Writes() {
        rig.whileBusy(() -> {
            IntStream.range(0, 600).forEach(n -> rig.receive(fromBob(sds())));
            assertThat(rig.wire).filteredOn(ReceiveVerdict.ACCEPTED::equals).hasSize(512);
        });

        assertThat(rig.shown).hasSize(600);
    }

    @Test
    void aCommitWaitsForAtMostAMebibyte() {
        Payload large = Payload.binary(new byte[60_000]);

        rig.whileBusy(() -> {
            IntStream.range(0, 20).forEach(n -> rig.receive(SdsServiceFixture.from(BOB, null, sds().build(), large)));
            assertThat(rig.wire).filteredOn(ReceiveVerdict.ACCEPTED::equals).hasSize(18);
        });
    }

    @Test
    void ourMessagesLeaveAfterTheirCommitInOrder() {
        rig.whileBusy(() -> List.of("1", "2", "3")
                .forEach(text -> rig.service.send(ShortData.to(BOB).text(text).build())));

        assertThat(rig.wire).containsExactly(COMMIT);
        assertThat(rig.sent)
                .map(sent ->
                        ((DataPayload) sent.data()).payloads().get(0).data().toUtf8())
                .containsExactly("1", "2", "3");
    }

    @Test
    void ourMessagesWhoseCommitFailsStillGoOutAndTheFailureIsReported() {
        syncFails = true;

        rig.whileBusy(() -> List.of("1", "2")
                .forEach(text -> rig.service.send(ShortData.to(BOB).text(text).build())));

        assertThat(rig.problemKinds()).containsExactly(Problem.Kind.STORE_FAILED, Problem.Kind.STORE_FAILED);
        assertThat(rig.sent).hasSize(2);
    }
}
