package io.mcdata.tests.groups;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.FileData;
import io.mcdata.core.FileOffer;
import io.mcdata.core.McDataId;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentFile;
import io.mcdata.core.ShortData;
import io.mcdata.security.KeyLookup;
import io.mcdata.security.KeySource;
import io.mcdata.security.MessageKey;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Membership;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Protected group files whose group gets another key while they are on their way. */
class GroupFileKeysTest extends GroupsFixture {
    private static final String FIRE = "sip:fire@example.org";
    private static final String MEDIC = "sip:medic@example.org";
    private static final String INCIDENT = "sip:incident-9@example.org";
    private static final String TEMPLATE = "sip:template@example.org";

    @TempDir
    private Path folder;

    private FileData plan;
    private RecordedEvents ben;

    @BeforeEach
    void startLab() throws Exception {
        lab = closedLater(
                Lab.builder().group(FIRE).group(MEDIC).requireAffiliation(true).start());
        plan = ShortData.toGroup(FIRE).secure().file(Files.writeString(folder.resolve("plan.txt"), "North gate"));
        ben = member(lab.client(BEN), MEDIC);
        ben.client.connect();
        await().until(() -> ben.client.state().groups().get(McDataId.of(MEDIC)) == Membership.ACTIVE);
    }

    private RecordedEvents member(McDataClientBuilder builder, String group) {
        RecordedEvents user = built(builder.keys(KeySource.preShared("00000001", new byte[16], TEMPLATE))
                .files(FileOptions.defaults()
                        .withDownloadFolder(folder.resolve("in"))
                        .withContentServer(lab.contentServer())));
        user.client.affiliate(group);
        return user;
    }

    @ParameterizedTest
    @CsvSource({"false, NOT_ALLOWED", "true, NO_KEY"})
    void aFileThatWasEncryptedBeforeARegroupIsNotSent(boolean byMsrp, SendResult.Obstacle obstacle) throws Exception {
        RecordedEvents ann = member(lab.client(ANN).keys(KeySource.preShared("00000002", new byte[16], FIRE)), FIRE);
        SentFile sent = ann.client.send(byMsrp ? plan.withMsrp() : plan);
        await().until(() -> ann.client.metrics().outboxDepth() == 1);

        lab.regroup(INCIDENT, TEMPLATE, FIRE, MEDIC);
        ann.client.connect();

        assertThat(sent.result().get())
                .isEqualTo(SendResult.notSent(obstacle, "the group's key changed while the file waited to be sent"));
        assertThat(ben.offers).isEmpty();
    }

    @Test
    void aFileForMsrpIsNotSentOnceANewerKeyHasComeIntoForce() throws Exception {
        RollingVault vault = new RollingVault();
        RecordedEvents ann = member(lab.client(ANN).keys(KeySource.of(vault)), FIRE);
        SentFile sent = ann.client.send(plan.withMsrp());
        await().until(() -> ann.client.metrics().outboxDepth() == 1);

        await().until(() -> Instant.now().isAfter(vault.firstKeyEnds));
        ann.client.connect();

        assertThat(sent.result().get())
                .isEqualTo(SendResult.notSent(
                        SendResult.Obstacle.NO_KEY, "the group's key changed while the file waited to be sent"));
    }

    @Test
    void anOfferThatCameDuringARegroupOpensAfterTheRemoval() throws Exception {
        lab.regroup(INCIDENT, TEMPLATE, FIRE, MEDIC);
        RecordedEvents ann = member(lab.client(ANN), FIRE);
        ann.client.connect();
        await().until(() -> ann.client.groups().regroups().size() == 1
                && ben.client.groups().regroups().size() == 1);
        ann.client.send(plan);
        FileOffer offer = ben.offer();

        lab.removeRegroup(INCIDENT);
        await().until(() -> ben.client.groups().regroups().isEmpty());

        assertThat(offer.accept().get().toString()).startsWith("saved as");
        assertThat(folder.resolve("in/plan.txt")).hasContent("North gate");
    }

    /** A vault whose first key soon expires, and which then gives another key. */
    private static final class RollingVault implements KeyLookup {
        volatile Instant firstKeyEnds = Instant.MAX;

        @Override
        public Optional<MessageKey> find(String keyId, String party) {
            return Optional.empty();
        }

        @Override
        public Optional<MessageKey> current(MessageKey.Purpose purpose, String party) {
            if (!firstKeyEnds.equals(Instant.MAX)) {
                return Optional.of(MessageKey.of("00000003", new byte[16]));
            }
            firstKeyEnds = Instant.now().plusSeconds(3);
            return Optional.of(MessageKey.of("00000002", new byte[16]).withValidity(Instant.EPOCH, firstKeyEnds));
        }
    }
}
