package io.mcdata.tests.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.codec.DispositionType;
import io.mcdata.codec.FdSignallingPayload;
import io.mcdata.codec.FileMetadata;
import io.mcdata.core.FileStop;
import io.mcdata.core.FileWithdrawal;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.mime.Body;
import io.mcdata.sip.FileOptions;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedContentServerFixture;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** FD HTTP TERMINATION and FD NETWORK NOTIFICATION, against the examples of the procedures. */
class FileTerminationTest extends ScriptedContentServerFixture {
    private static final UUID CONVERSATION = UUID.fromString("00000000-0000-4000-8000-00000000c001");
    private static final UUID MESSAGE = UUID.fromString("00000000-0000-4000-8000-00000000d001");

    FileTerminationTest() throws IOException {}

    private static String example(String name) throws IOException {
        return Files.readString(Prerequisites.sharedData("procedure-examples").resolve(name + ".sip"), ISO_8859_1);
    }

    /** Replaces the octets that follow the Message ID in an example. */
    private static String changed(String example, String from, String to) {
        return example.replace(RawSip.octets("d001" + from), RawSip.octets("d001" + to));
    }

    private static Message sentFile(Message.Direction direction, boolean uploaded) {
        FdSignallingPayload.Builder builder = FdSignallingPayload.builder(Instant.EPOCH, CONVERSATION, MESSAGE)
                .metadata(FileMetadata.builder().name("a.txt").build());
        FdSignallingPayload request = (uploaded ? builder.fileUrl("https://files.example.org/1") : builder).build();
        return Message.builder(direction, request, request.payloads())
                .from(McDataId.of("sip:ann@example.org"))
                .to(McDataId.of("sip:ben@example.org"))
                .build();
    }

    private CompletableFuture<FileWithdrawal> withdrawing() {
        return inbox.client.withdrawFile(sentFile(Message.Direction.SENT, true));
    }

    @BeforeEach
    void signOn() throws Exception {
        connect(FileOptions.defaults());
    }

    @ParameterizedTest
    @CsvSource({"d1, withdrawn", "d2, not withdrawn: the server reported a failure"})
    void ourRequestIsTheExamplesAndTheResponseGivesTheResult(String response, String result) throws Exception {
        RawSip expected = new RawSip(example("fd-termination-up"), "TCP");

        CompletableFuture<FileWithdrawal> withdrawal = withdrawing();

        RawSip request = server.answer("202 Accepted");
        assertThat(request.startLine()).isEqualTo(expected.startLine());
        assertThat(request.headers("Accept-Contact")).isEqualTo(expected.headers("Accept-Contact"));
        assertThat(request.header("P-Preferred-Service")).isEqualTo(expected.header("P-Preferred-Service"));
        assertThat(request.parts(Body.SIGNALLING)).isEqualTo(expected.parts(Body.SIGNALLING));
        assertThat(request.parts(Body.MCDATA_INFO).get(0))
                .contains("<request-type>one-to-one-fd<", "<mcdata-client-id")
                .doesNotContain("mcdata-request-uri");
        assertThat(request.parts(Body.RESOURCE_LISTS).get(0)).contains("sip:ben@example.org");
        assertThat(withdrawal).isNotDone();
        assertThat(server.ask(changed(example("fd-termination-response-down"), "02d1", "02" + response))
                        .status())
                .isEqualTo(200);
        assertThat(withdrawal.get()).hasToString(result);
    }

    @Test
    void theResultMayOvertakeTheAnswer() throws Exception {
        CompletableFuture<FileWithdrawal> withdrawal = withdrawing();
        RawSip request = server.next();

        server.ask(example("fd-termination-response-down"));

        assertThat(withdrawal.get().isWithdrawn()).isTrue();
        server.send(request.reply("202 Accepted"));
    }

    @Test
    void aResultThatNeverComesLeavesTheWithdrawalUnconfirmed() throws Exception {
        CompletableFuture<FileWithdrawal> withdrawal = withdrawing();
        server.answer("202 Accepted");
        server.drain();

        clock.advance(Duration.ofSeconds(32));

        assertThat(withdrawal.get().outcome()).isEqualTo(FileWithdrawal.Outcome.UNCONFIRMED);
    }

    @Test
    void onlyAnUploadedFileOfOursCanBeWithdrawn() throws Exception {
        assertThatThrownBy(() -> inbox.client.withdrawFile(sentFile(Message.Direction.RECEIVED, true)))
                .isInstanceOf(IllegalArgumentException.class);
        assertThat(inbox.client
                        .withdrawFile(sentFile(Message.Direction.SENT, false))
                        .get()
                        .toString())
                .contains("not withdrawn", "not on a content server");
        assertThat(server.drain()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"03, true", "04, false"})
    void aStopReachesTheApplicationWithItsReason(String type, boolean stopped) throws Exception {
        BlockingQueue<FileStop> stops = new LinkedBlockingQueue<>();
        inbox.client.onFileStop(stops::add);

        assertThat(server.ask(changed(example("fd-stopped-down"), "03", type)).status())
                .isEqualTo(200);

        assertThat(stops.take())
                .extracting(
                        FileStop::conversationId,
                        FileStop::messageId,
                        FileStop::isStopped,
                        stop -> stop.reason().orElseThrow())
                .containsExactly(CONVERSATION, MESSAGE, stopped, "data volume limit");
    }

    @ParameterizedTest
    @CsvSource({"fd-termination-response-down", "fd-stopped-down"})
    void anotherUserCannotSpeakForTheServer(String name) throws Exception {
        CompletableFuture<FileWithdrawal> withdrawal = withdrawing();
        server.answer("202 Accepted");

        assertThat(server.ask(example(name).replace("Identity: <sip:mcdata@", "Identity: <sip:ben@"))
                        .status())
                .isEqualTo(403);

        assertThat(inbox.problem().detail()).contains("from sip:ben@example.org is refused", "serverIdentity");
        assertThat(withdrawal).isNotDone();
    }

    @Test
    void aStopWithoutAListenerIsAProblem() throws Exception {
        server.ask(example("fd-stopped-down"));

        assertThat(inbox.problem().detail())
                .isEqualTo("the server has stopped file " + MESSAGE + ": data volume limit");
    }

    @Test
    void aRequestThatIsMeantForAServerIsRefused() throws Exception {
        assertThat(server.ask(changed(example("fd-stopped-down"), "03", "07")).status())
                .isEqualTo(488);
    }

    @Test
    void theNoticeOfADeletedFileIsADisposition() throws Exception {
        assertThat(server.ask(example("fd-network-notification-down").replace("sip:ben@", "sip:ann@"))
                        .status())
                .isEqualTo(200);

        assertThat(inbox.disposition().type()).isEqualTo(DispositionType.FILE_DELETED);
    }
}
