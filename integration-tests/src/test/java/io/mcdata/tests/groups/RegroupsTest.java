package io.mcdata.tests.groups;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.awaitility.Awaitility.await;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.FileData;
import io.mcdata.core.FileOffer;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.SentFile;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.security.KeySource;
import io.mcdata.sip.AffiliationCommand;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Membership;
import io.mcdata.sip.SdsSession;
import io.mcdata.sip.SessionInvitation;
import io.mcdata.sip.SessionRequest;
import io.mcdata.store.SqliteStore;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Ann is in the fire group and Ben in the medic group, so only a regroup lets one reach the other. */
class RegroupsTest extends GroupsFixture {
    private static final String FIRE = "sip:fire@example.org";
    private static final String MEDIC = "sip:medic@example.org";
    private static final String INCIDENT = "sip:incident-9@example.org";
    private static final String TEMPLATE = "sip:template@example.org";

    @TempDir
    private Path folder;

    private RecordedEvents ann;
    private RecordedEvents ben;

    @BeforeEach
    void startLab() {
        lab = closedLater(
                Lab.builder().group(FIRE).group(MEDIC).requireAffiliation(true).start());
    }

    private RecordedEvents member(McDataClientBuilder builder, String group) throws Exception {
        RecordedEvents user = built(builder.files(FileOptions.defaults().withDownloadFolder(folder.resolve("in"))));
        user.client.affiliate(group);
        user.client.connect();
        await().until(() -> user.client.state().groups().get(McDataId.of(group)) == Membership.ACTIVE);
        return user;
    }

    private void regroup(McDataClientBuilder forAnn, McDataClientBuilder forBen) throws Exception {
        ann = member(forAnn, FIRE);
        ben = member(forBen, MEDIC);
        lab.regroup(INCIDENT, TEMPLATE, FIRE, MEDIC);
        awaitRegroups(1, ann, ben);
    }

    private static void awaitRegroups(int count, RecordedEvents... users) {
        for (RecordedEvents user : users) {
            await().until(() -> user.client.groups().regroups().size() == count);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 20_000})
    void messagesNotificationsAndRepliesUseTheTemporaryGroupUntilItIsRemoved(int size) throws Exception {
        regroup(lab.client(ANN), lab.client(BEN));
        ShortData data = ShortData.toGroup(FIRE)
                .text("x".repeat(size))
                .request(DispositionRequest.DELIVERY)
                .build();

        SentMessage sent = ann.client.send(data);

        Message received = ben.message();
        assertThat(received.group()).contains(McDataId.of(INCIDENT));
        assertThat(sent.delivered().get()).isTrue();
        assertThat(sent.message().group()).contains(McDataId.of(FIRE));
        ben.client.send(received.reply().text("On our way").build());
        assertThat(ann.message().group()).contains(McDataId.of(INCIDENT));

        RecordedEvents cat = member(lab.client(CAT), FIRE);
        awaitRegroups(1, cat);
        lab.removeRegroup(INCIDENT);
        awaitRegroups(0, ann, ben, cat);
        ann.client.send(data);
        assertThat(cat.message().group()).contains(McDataId.of(FIRE));
        assertRefused(ben.client.send(received.reply().text("Too late").build()), 163);
        assertThat(ben.messages).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aFileGoesToTheTemporaryGroup(boolean byMsrp) throws Exception {
        regroup(lab.client(ANN), lab.client(BEN));
        FileData file = ShortData.toGroup(FIRE).file(Files.writeString(folder.resolve("plan.txt"), "North gate"));

        SentFile sent = ann.client.send(byMsrp ? file.withMsrp() : file);

        FileOffer offer = ben.offer();
        assertThat(offer.message().group()).contains(McDataId.of(INCIDENT));
        offer.accept().get();
        assertThat(folder.resolve("in/plan.txt")).hasContent("North gate");
        assertThat(sent.result().get().isAccepted()).isTrue();
    }

    @Test
    void aProtectedMessageOrSessionBorrowsThePreconfiguredGroupsKey() throws Exception {
        KeySource borrowed = KeySource.preShared("00000001", new byte[16], TEMPLATE);
        regroup(
                lab.client(ANN).keys(borrowed).keys(KeySource.preShared("00000002", new byte[16], FIRE)),
                lab.client(BEN).keys(borrowed));

        ann.client.send(ShortData.toGroup(FIRE).text("Secret").secure().build());
        Message received = ben.message();
        assertThat(received.protection().keyId()).contains("00000001");
        ben.client.send(received.reply().text("Answer").build());
        assertThat(ann.message().protection().keyId()).contains("00000001");

        SdsSession session = ann.client.openSession(SessionRequest.toGroup(FIRE).withProtection());
        SessionInvitation invitation = ben.invitation();
        assertThat(invitation.group()).contains(McDataId.of(INCIDENT));
        SdsSession accepted = invitation.accept();
        session.send(ShortData.toGroup(FIRE).text("In the session").secure().build());
        accepted.send(ben.message().reply().text("Heard").build());
        assertThat(ann.message().protection().keyId()).contains("00000001");
    }

    @Test
    void aRestartedMemberWhomTheServerDoesNotTellAgainStillOpensAndReplies() throws Exception {
        KeySource borrowed = KeySource.preShared("00000001", new byte[16], TEMPLATE);
        McDataClientBuilder forBen = lab.client(BEN)
                .keys(borrowed)
                .store(closedLater(SqliteStore.open(folder.resolve("ben.db"))))
                .leaveOnClose(false);
        regroup(lab.client(ANN).keys(borrowed), forBen);
        ben.client.close();
        // The lab still holds the affiliation. Ben publishes nothing, so the lab has no cause to repeat the notice.
        ben = online(forBen);

        ann.client.send(ShortData.toGroup(FIRE).text("Secret").secure().build());

        assertThat(ben.message().text()).isEqualTo("Secret");
        assertThat(ben.client.groups().regroups()).isEmpty();
        ben.client.send(ShortData.toGroup(MEDIC).text("Heard").build());
        assertThat(ann.message().group()).contains(McDataId.of(INCIDENT));
    }

    @Test
    void aMessageThatWaitsForTheFirstSignOnFollowsARegroupThatIsAlreadyInForce() throws Exception {
        ben = member(lab.client(BEN), MEDIC);
        lab.regroup(INCIDENT, TEMPLATE, FIRE, MEDIC);
        ann = built(lab.client(ANN));
        ann.client.affiliate(FIRE);
        SentMessage sent = ann.client.send(ShortData.toGroup(FIRE).text("Early").build());

        ann.client.connect();

        assertThat(sent.result().get().isAccepted()).isTrue();
        assertThat(ben.message().group()).contains(McDataId.of(INCIDENT));
    }

    @Test
    void anAcceptedCommandChangesTheAffiliations() throws Exception {
        ann = member(lab.client(ANN), FIRE);
        BlockingQueue<AffiliationCommand> commands = new LinkedBlockingQueue<>();
        ann.client.groups().onAffiliationCommand(commands::add);

        lab.commandAffiliation(ANN, List.of(MEDIC), List.of(FIRE));
        next(commands).accept();

        await().until(() -> ann.client.state().groups().equals(Map.of(McDataId.of(MEDIC), Membership.ACTIVE)));
    }

    @Test
    void theLabSaysWhyARegroupCannotBeMade() {
        lab.regroup(INCIDENT, TEMPLATE, FIRE);

        assertThatIllegalArgumentException()
                .isThrownBy(() -> lab.regroup(INCIDENT, TEMPLATE, MEDIC))
                .withMessageContaining("in use");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> lab.regroup(ANN, TEMPLATE, FIRE))
                .withMessageContaining("already regrouped");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> lab.regroup(ANN, TEMPLATE, BEN))
                .withMessageContaining("no group");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> lab.removeRegroup(FIRE))
                .withMessageContaining("no regroup");
    }
}
