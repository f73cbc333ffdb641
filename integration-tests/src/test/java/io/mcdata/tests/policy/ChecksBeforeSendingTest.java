package io.mcdata.tests.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.McDataId;
import io.mcdata.core.Protection;
import io.mcdata.core.SendResult;
import io.mcdata.core.SendResult.Obstacle;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.sip.Membership;
import io.mcdata.sip.SessionRequest;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ChecksBeforeSendingTest extends OperatorFixture {
    private static final ShortData TO_BEN = ShortData.to(BEN).text("Gate 2").build();

    private RecordedEvents ben;

    @BeforeEach
    void forbidAnnToSend() throws Exception {
        startOperator(it -> it);
        documents.editUserProfile(ANN, xml -> xml.replace("allow-transmit-data>true", "allow-transmit-data>false"));
        ben = connect(builder(BEN));
    }

    private static void assertForbidden(SendResult result) {
        assertThat(result)
                .isInstanceOfSatisfying(
                        SendResult.NotSent.class,
                        notSent -> assertThat(notSent.obstacle()).isEqualTo(Obstacle.NOT_ALLOWED));
        assertThat(result.toString()).contains("user profile", "allow-transmit-data");
    }

    @Test
    void refusesShortDataFilesAndSessionsButNoNotification() throws Exception {
        RecordedEvents ann = connect(builder(ANN));
        Path file = Files.writeString(folder.resolve("plan.txt"), "plan");

        assertForbidden(result(ann.client.send(TO_BEN)));
        assertForbidden(result(ann.client.send(ShortData.to(BEN).file(file))));
        assertForbidden(result(ann.client.send(ShortData.to(BEN).file(file).withMsrp())));
        assertForbidden(ann.client.openSession(SessionRequest.to(BEN)).opened().get(30, TimeUnit.SECONDS));
        assertThat(count("MESSAGE") + count("INVITE")).isZero();

        SentMessage toAnn = ben.client.send(ShortData.to(ANN)
                .text("Where?")
                .request(DispositionRequest.DELIVERY)
                .build());
        assertThat(toAnn.delivered().get(30, TimeUnit.SECONDS)).isTrue();
    }

    @Test
    void aTesterCanLeaveTheDecisionToTheServer() throws Exception {
        RecordedEvents ann = connect(builder(ANN).documents(options().withLocalChecks(false)));

        assertThat(result(ann.client.send(TO_BEN)).isAccepted()).isTrue();
        assertThat(settings(ann)).contains("local-checks = false (given by hand)");
    }

    @Test
    void aMessageThatWaitedIsJudgedWhenItsTurnComes() throws Exception {
        RecordedEvents ann = build(builder(ANN));
        SentMessage queued = ann.client.send(TO_BEN);
        assertThat(queued.stored().get(30, TimeUnit.SECONDS)).isTrue();

        ann.client.connect();

        assertForbidden(result(queued));
        assertThat(count("MESSAGE")).isZero();
    }

    @Test
    void aRightThatIsGrantedLaterAppliesAtOnce() throws Exception {
        RecordedEvents ann = connect(builder(ANN));
        assertForbidden(result(ann.client.send(TO_BEN)));

        documents.editUserProfile(ANN, xml -> xml);
        await(ann, () -> ann.client.documents().userProfile().orElseThrow().maySendOneToOne());

        assertThat(result(ann.client.send(TO_BEN)).isAccepted()).isTrue();
    }

    @Test
    void aRefusalMakesAPollingClientAskAgain() throws Exception {
        documents.refuseSubscriptions(true);
        RecordedEvents ann = connect(builder(ANN));
        documents.editUserProfile(ANN, xml -> xml);

        assertForbidden(result(ann.client.send(TO_BEN)));
        await(ann, () -> ann.client.documents().userProfile().orElseThrow().maySendOneToOne());

        assertThat(result(ann.client.send(TO_BEN)).isAccepted()).isTrue();
    }

    @Test
    void aLastGoodCopyForbidsNothingButStillProtects() throws Exception {
        connect(builder(ANN).documents(options().withCopiesIn(folder))).client.close();
        ben.client.affiliate(FIRE);
        await(ben, () -> ben.client.state().groups().get(McDataId.of(FIRE)) == Membership.ACTIVE);
        documents.setAvailable(false);
        RecordedEvents ann = connect(builder(ANN).documents(options().withCopiesIn(folder)));
        assertThat(ann.client.documents().userProfile().orElseThrow().maySendOneToOne())
                .isFalse();

        ann.client.send(TO_BEN);
        assertThat(ben.message().group()).isEmpty();
        ann.client.send(ShortData.toGroup(FIRE).text("Gate 2").build());
        assertThat(ben.message().protection().scheme()).isEqualTo(Protection.Scheme.GROUP_KEY);
    }
}
