package io.mcdata.tests.documents;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.sip.DocumentStatus.State;
import io.mcdata.sip.GroupDocument;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabBuilder;
import io.mcdata.testkit.LabDocuments;
import io.mcdata.testkit.ManualClock;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

/** Changes the lab's documents while a client is online. */
class FollowingDocumentsTest extends DocumentsFixture {
    private final ManualClock clock = new ManualClock(Instant.now());

    private RecordedEvents annOnline(LabBuilder labBuilder) throws Exception {
        start(labBuilder, LabDocuments.builder());
        return online(builder("ann", options()).scheduler(clock).keepAlive(Duration.ZERO));
    }

    @Test
    void theApplicationHearsOfAChangeAndOnlyThatDocumentIsFetched() throws Exception {
        RecordedEvents ann = annOnline(Lab.builder());
        List<String> heard = new CopyOnWriteArrayList<>();
        ann.client.documents().onChange(documents -> heard.add(profileName(ann)));
        int before = server.requests().size();

        renameAnnsProfile("Nights");

        await().until(() -> heard.contains("Nights"));
        assertThat(server.requests().stream().skip(before))
                .singleElement()
                .asString()
                .contains("user-profile");
    }

    @Test
    void aDocumentThatCannotBeReadLeavesTheLastGoodCopy() throws Exception {
        RecordedEvents ann = annOnline(Lab.builder());

        server.editUserProfile(ANN, xml -> xml.replace("<Status>true", "<Status>maybe"));

        await().until(() -> problems(ann).toString().contains("Status is neither true nor false; the last good copy"));
        await().until(() -> status(ann, "profile").state() == State.LAST_GOOD_COPY);
        assertThat(profileName(ann)).isEqualTo("Lab");

        server.editUserProfile(ANN, xml -> xml);
        await().until(() -> status(ann, "profile").state() == State.CURRENT);
    }

    @Test
    void aProfileThatVanishesDoesNotTakeTheGroupsAway() throws Exception {
        RecordedEvents ann = annOnline(Lab.builder());

        server.editUserProfile(ANN, xml -> "");

        await().until(() -> status(ann, "profile").state() == State.LAST_GOOD_COPY);
        assertThat(status(ann, "profile").failure().orElseThrow()).endsWith("answered 404");
        assertThat(ann.client.documents().group(FIRE)).isPresent();
    }

    @Test
    void groupsComeAndGoWithTheProfileAndTheirOwnDocuments() throws Exception {
        RecordedEvents ann = annOnline(Lab.builder());

        server.editUserProfile(ANN, xml -> xml.replace(FIRE, Lab.EVERYONE));
        await().until(() -> ann.client.documents().group(FIRE).isEmpty());

        ann.client.affiliate(FIRE);
        await().until(() -> ann.client.documents().group(FIRE).isPresent());

        server.editGroup(FIRE, xml -> "");
        await().until(() -> status(ann, FIRE).state() == State.ABSENT);
        assertThat(ann.client.documents().group(FIRE)).isEmpty();
    }

    @Test
    void moreGroupsThanFitInOneSubscriptionAreAllFollowed() throws Exception {
        LabBuilder many = Lab.builder();
        for (int i = 10; i < 45; i++) {
            many.group("sip:unit" + i + "@example.org", ANN);
        }
        RecordedEvents ann = annOnline(many);

        server.editGroup("sip:unit44@example.org", xml -> xml.replace(">Unit44<", ">Last<"));

        await().until(() -> ann.client.documents().groups().stream()
                .map(GroupDocument::name)
                .anyMatch(name -> name.orElseThrow().equals("Last")));
        assertThat(ann.client.documents().groups()).hasSize(37);
    }

    @Test
    void aRefusedSubscriptionIsReportedAndTheClientPolls() throws Exception {
        start(Lab.builder(), LabDocuments.builder());
        server.refuseSubscriptions(true);
        RecordedEvents ann = online(builder("ann", options().withPollInterval(Duration.ofSeconds(20)))
                .scheduler(clock));
        await().until(() -> problems(ann).toString().matches(".*subscription to the configuration.*489.*polls.*"));

        renameAnnsProfile("Polled");
        server.refuseSubscriptions(false);
        clock.advance(Duration.ofSeconds(20));
        await().until(() -> profileName(ann).equals("Polled"));

        renameAnnsProfile("Notified");
        await().until(() -> profileName(ann).equals("Notified"));
    }

    @Test
    void aServerThatForgetsTheClientGetsANewSubscription() throws Exception {
        RecordedEvents ann = annOnline(Lab.builder());
        lab.forget(ANN);
        renameAnnsProfile("Missed");

        clock.advance(Duration.ofMinutes(10));
        await().until(() -> {
            clock.advance(Duration.ofMillis(500));
            return profileName(ann).equals("Missed");
        });

        renameAnnsProfile("Notified");
        await().until(() -> profileName(ann).equals("Notified"));
    }
}
