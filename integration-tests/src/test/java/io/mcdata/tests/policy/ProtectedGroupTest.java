package io.mcdata.tests.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.McDataId;
import io.mcdata.core.MessageStore;
import io.mcdata.core.Protection;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.sip.NamedId;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.nio.file.Files;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ProtectedGroupTest extends OperatorFixture {
    private static final ShortData TO_FIRE = ShortData.toGroup(FIRE)
            .text("Use gate 2")
            .request(DispositionRequest.DELIVERY)
            .build();

    private RecordedEvents ben;

    @BeforeEach
    void connectBen() throws Exception {
        startOperator(it -> it);
        documents.editUserProfile(ANN, xml -> withImplicitAffiliations(xml, ""));
        ben = connectInGroup(BEN);
    }

    private Protection nextProtection() throws InterruptedException {
        Protection protection = ben.message().protection();
        assertThat(protection.scheme()).isEqualTo(Protection.Scheme.GROUP_KEY);
        return protection;
    }

    @Test
    void aSendNeedsNoOptionAndShowsWhoHasNotAnswered() throws Exception {
        RecordedEvents ann = connect(builder(ANN));

        SentMessage sent = ann.client.send(TO_FIRE);

        nextProtection();
        assertThat(sent.delivered().get(30, TimeUnit.SECONDS)).isTrue();
        assertThat(received).noneMatch(request -> request.contains("Use gate 2"));
        assertThat(ann.client
                        .documents()
                        .group(FIRE)
                        .orElseThrow()
                        .notAnswered(sent)
                        .orElseThrow())
                .extracting(NamedId::id)
                .containsExactly(McDataId.of(CAT));
    }

    @Test
    void whatWasSentBeforeTheDocumentsCameIsProtectedToo() throws Exception {
        MessageStore store = MessageStore.inMemory();
        RecordedEvents ann = build(builder(ANN).store(store));
        ann.client.send(TO_FIRE);
        SentMessage file =
                ann.client.send(ShortData.toGroup(FIRE).file(Files.writeString(folder.resolve("plan.txt"), "plan")));

        ann.client.connect();

        nextProtection();
        assertThat(result(file).isAccepted()).isTrue();
        assertThat(ben.offer().accept().get(30, TimeUnit.SECONDS).protection().scheme())
                .isEqualTo(Protection.Scheme.GROUP_KEY);
        assertThat(store.history(HistoryQuery.builder().build()))
                .extracting(stored -> stored.message().protection().scheme())
                .containsExactly(Protection.Scheme.GROUP_KEY, Protection.Scheme.GROUP_KEY);
        assertThat(received).noneMatch(request -> request.contains("Use gate 2"));
    }

    @Test
    void aMessageWaitsForTheNextKeyAndNeverLeavesClear() throws Exception {
        documents.removeGroupKeys(FIRE);
        RecordedEvents ann = connect(builder(ANN).documents(options().withLocalChecks(false)));
        SentMessage sent = ann.client.send(TO_FIRE);
        assertThat(sent.stored().get(30, TimeUnit.SECONDS)).isTrue();

        String next = documents.rollGroupKey(FIRE);

        assertThat(nextProtection().keyId()).contains(next);
        assertThat(received).noneMatch(request -> request.contains("Use gate 2"));
    }

    @Test
    void aGroupWithKeysIsProtectedWhileItsDocumentCannotBeFetched() throws Exception {
        documents.answerWith("openmobilealliance", 503);
        RecordedEvents ann = connect(builder(ANN));

        ann.client.send(TO_FIRE);

        nextProtection();
        assertThat(ann.client.documents().group(FIRE)).isEmpty();
    }

    @Test
    void protectionThatBeganDuringAnOutageAppliesToTheNextTry() throws Exception {
        documents.editGroup(FIRE, xml -> xml.replace("protect-media>true", "protect-media>false"));
        RecordedEvents ann = connectInGroup(ANN);
        ann.client.send(TO_FIRE);
        assertThat(ben.message().protection().isEndToEnd()).isFalse();
        documents.refuseSubscriptions(true);
        documents.editGroup(FIRE, xml -> xml);
        lab.forget(ANN);

        ann.client.send(TO_FIRE);

        nextProtection();
    }
}
