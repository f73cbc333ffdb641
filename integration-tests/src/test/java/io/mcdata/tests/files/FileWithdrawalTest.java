package io.mcdata.tests.files;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.codec.DispositionType;
import io.mcdata.core.FileOffer;
import io.mcdata.core.FileWithdrawal;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.Message;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentFile;
import io.mcdata.core.ShortData;
import io.mcdata.mime.Body;
import io.mcdata.security.KeySource;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.store.SqliteStore;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Withdraws uploaded files from the lab, with the signalling under a CSK. */
class FileWithdrawalTest {
    private static final KeySource CSK = KeySource.preShared("20000001", new byte[16], null);

    @TempDir
    private Path folder;

    private McDataClientBuilder user(Lab lab, String name) {
        return lab.client("sip:" + name + "@example.org")
                .keys(CSK)
                .files(FileOptions.defaults().withDownloadFolder(folder.resolve(name)));
    }

    private static SendResult.Refused refusal(FileWithdrawal withdrawal) {
        assertThat(withdrawal.outcome()).isEqualTo(FileWithdrawal.Outcome.NOT_WITHDRAWN);
        return (SendResult.Refused) withdrawal.request();
    }

    @Test
    void theLabRefusesATerminationWithoutItsIds() throws Exception {
        try (Lab lab = Lab.start();
                McDataClient ann = lab.client("sip:ann@example.org").build();
                RawServer raw = RawServer.connectedTo(lab.address().getPort())) {
            ann.connect();

            RawSip answer = raw.ask(RawSip.message(Body.SIGNALLING, RawSip.octets("0d"))
                    .replaceFirst("From: <[^>]*>", "From: <sip:ann@example.org>"));

            assertThat(answer.status()).isEqualTo(403);
            assertThat(answer.header("Warning")).contains("\"223 ");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void onlyTheSenderWithdrawsAFileAlsoInALaterRun(boolean group) throws Exception {
        try (Lab lab = Lab.builder().keys(CSK).start();
                SqliteStore store = SqliteStore.open(folder.resolve("ann.db"));
                McDataClient bob = user(lab, "bob").build()) {
            RecordedEvents atBob = new RecordedEvents(bob);
            bob.connect();
            try (McDataClient ann = user(lab, "ann").store(store).build()) {
                ann.connect();
                SentFile sent = ann.send((group ? ShortData.toGroup(Lab.EVERYONE) : ShortData.to(bob.id()))
                        .file(Files.writeString(folder.resolve("wrong.txt"), "abc")));
                assertThat(sent.result().get()).hasToString("accepted");
                assertThat(refusal(bob.withdrawFile(sent.message()).get()).sipStatus())
                        .isEqualTo(403);
            }
            FileOffer offer = atBob.offer();
            try (McDataClient ann = user(lab, "ann").store(store).build()) {
                Message stored =
                        ann.history(HistoryQuery.builder().build()).get(0).message();
                assertThat(ann.withdrawFile(stored).get().toString()).startsWith("not withdrawn: the request was not");
                ann.connect();

                assertThat(ann.withdrawFile(stored).get()).hasToString("withdrawn");

                assertThat(atBob.disposition().type()).isEqualTo(DispositionType.FILE_DELETED);
                assertThat(offer.accept().get()).hasToString("not saved: it was deleted");
                SendResult.Refused again = refusal(ann.withdrawFile(stored).get());
                assertThat(again.sipStatus()).isEqualTo(404);
                assertThat(again.warning().orElseThrow().code()).isEqualTo(224);
            }
        }
    }
}
