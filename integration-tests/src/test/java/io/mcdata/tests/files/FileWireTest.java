package io.mcdata.tests.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.Download;
import io.mcdata.core.FileData;
import io.mcdata.core.FileOffer;
import io.mcdata.core.Problem;
import io.mcdata.core.SentFile;
import io.mcdata.core.ShortData;
import io.mcdata.mime.Body;
import io.mcdata.sip.FileOptions;
import io.mcdata.testing.RawMsrp;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedContentServerFixture;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * File distribution against a scripted server, byte by byte against TS 24.282 clause 10 and TS 36.579-1
 * 5.5.3.8.
 */
class FileWireTest extends ScriptedContentServerFixture {
    FileWireTest() throws IOException {}

    @Test
    void discoversUploadsAndSendsTheRequest(@TempDir Path source) throws Exception {
        connect(FileOptions.defaults());
        String elsewhere = discoveryAnswer("http://127.0.0.1:" + other.getLocalPort());
        assertThat(server.ask(elsewhere).status()).as("unasked").isEqualTo(403);
        SentFile sent = client.send(ShortData.to("sip:bob@example.org")
                .request(DispositionRequest.DELIVERY)
                .file(Files.writeString(source.resolve("a.txt"), "abc")));
        assertThat(server.answer("200 OK").text()).contains("Content-Type: " + Body.MCDATA_INFO, ">msf-disc-req<");
        assertThat(server.ask(discoveryAnswer(
                                "http://127.0.0.1:" + other.getLocalPort(),
                                "P-Asserted-Identity: <sip:eve@example.org>\r\n"))
                        .status())
                .as("from a user")
                .isEqualTo(403);
        assertThat(server.ask(discoveryAnswer(url + "/up")).status()).isEqualTo(200);

        http("307 Moved\r\nLocation: /again\r\nConnection: close\r\nContent-Length: 0\r\n\r\n");
        assertThat(http("201 Created\r\nLocation: /f/1\r\nContent-Length: 0\r\n\r\n"))
                .startsWith("POST /again ")
                .containsSubsequence(
                        "Authorization: Bearer secret",
                        "multipart/mixed",
                        ">one-to-one-fd<",
                        "<mcdata-calling-user-id",
                        "application/octet-stream",
                        "filename=\"a.txt\"",
                        "Content-Length: 3\r\n\r\nabc\r\n--");

        RawSip request = server.answer("202 Accepted");
        assertThat(request.parts(Body.PAYLOAD)).isEmpty();
        assertThat(request.parts(Body.SIGNALLING).get(0))
                .startsWith(RawSip.octets("02 006ab66240"))
                .contains(
                        RawSip.octets("91" + tlve("78", "\4" + url + "/f/1") + "79"),
                        SELECTOR + "\r\nfile-date:creation:\"");
        assertThat(sent.result().get().isAccepted()).isTrue();
        assertNobodyCalledTheOtherHost();
    }

    @Test
    void downloadsUnderAFreeNameAndReportsCompleted() throws Exception {
        Files.writeString(folder.resolve("a.txt"), "mine");
        Files.createSymbolicLink(folder.resolve("a (2).txt"), folder.resolve("nowhere"));
        CompletableFuture<Download> download = accepting(SELECTOR.replace("a.txt", "../../a.txt"));

        assertThat(http("200 OK\r\nTransfer-Encoding: chunked\r\n\r\n3\r\nabc\r\n0\r\n\r\n"))
                .startsWith("GET /1 ")
                .contains("Bearer secret", "Accept-Encoding: identity\r\n");

        assertNotifies("03");
        assertThat(download.get().file()).contains(folder.resolve("a (3).txt"));
        assertThat(folder.resolve("a.txt")).hasContent("mine");
        assertThat(folder.toFile().list()).hasSize(3);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "true|200 OK~Content-Length: 3~~abd|its hash is not|false",
                "true|200 OK~Content-Length: 2~~ab|it has 2 octets|false",
                "true|200 OK~Content-Length: 4~~abcd|more than the 3 octets|false",
                "false|200 OK~~abcdef|more than the limit of 5|false",
                "false|200 OK~Content-Encoding: gzip~Content-Length: 3~~abc|coded as gzip|false",
                "true|206 Partial~Content-Range: bytes 0-2/3~Content-Length: 3~~abc|answered 206|false",
                "true|302 Found~Location: http://files_1/a~~|its host has an underscore|false",
                "true|404 Not Found~~|answered 404|false",
                "true|302 Found~Location: OTHER~~|is not one of our content servers|false",
                "true|302 Found~Location: file:///etc/hostname~~|no usable URL|false"
            })
    void aWrongDownloadLeavesNothing(boolean described, String answer, String words, boolean canRetry)
            throws Exception {
        CompletableFuture<Download> download = accepting(described ? SELECTOR : "name:\"a.txt\"");

        http(answer.replace("~", "\r\n").replace("OTHER", "http://127.0.0.1:" + other.getLocalPort()));

        assertThat(download.get().toString()).contains(words);
        assertThat(download.get().canRetry()).isEqualTo(canRetry);
        assertThat(inbox.problem().kind()).isEqualTo(Problem.Kind.TRANSFER_FAILED);
        assertThat(folder).isEmptyDirectory();
        assertThat(server.drain()).isEmpty();
        assertNobodyCalledTheOtherHost();
    }

    @ParameterizedTest
    @ValueSource(strings = {"200 OK\r\n", "200 OK\r\nContent-Length: 3\r\n\r\na"})
    void aStalledTryEndsAndItsSocketCloses(String start) throws Exception {
        CompletableFuture<Download> download = accepting(SELECTOR);
        try (Socket socket = listener.accept()) {
            http(socket, start);
            await().until(() -> {
                clock.advance(Duration.ofSeconds(20));
                return !inbox.problems.isEmpty();
            });

            assertThat(inbox.problem().detail()).endsWith("is tried again: the transfer stalled");
            assertThat(download).isNotDone();
            assertThat(socket.getInputStream().read()).isEqualTo(-1);
            assertThat(folder.resolve("a.txt")).doesNotExist();
        }
    }

    @Test
    void aFileOnAnotherHostIsRejectedUnfetched() throws Exception {
        connect(FileOptions.defaults().withContentServer(URI.create(url)));

        Download download = offered("http://127.0.0.1:" + other.getLocalPort() + "/1", SELECTOR)
                .accept()
                .get();

        assertThat(download.toString()).endsWith("is not one of our content servers");
        assertNotifies("02");
        assertNobodyCalledTheOtherHost();
    }

    @Test
    void sendsByMsrpWithTheSelectorInTheSdp(@TempDir Path source) throws Exception {
        connect(FileOptions.defaults());
        SentFile sent = client.send(ShortData.to("sip:bob@example.org")
                .request(DispositionRequest.DELIVERY)
                .file(Files.writeString(source.resolve("a.txt"), "abc"))
                .withMsrp());
        RawSip invite = server.next();
        assertThat(invite.header("Contact")).contains(";+g.3gpp.mcdata.fd;");
        assertThat(invite.parts(Body.SDP).get(0))
                .contains("a=sendonly", "a=" + SELECTOR + "\r\n", "a=file-date:creation:", "a=file-transfer-id:");
        assertThat(invite.parts(Body.SIGNALLING).get(0))
                .as("no Payload or Metadata IE")
                .hasSize(40)
                .endsWith(RawSip.octets("91 A1"));
        accept(invite, sdp("recvonly", "passive"));
        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            msrp.answer(200);
            assertThat(msrp.answer(200)).contains("Content-Type: application/vnd.3gpp.mcdata-file\r\n\r\nabc\r\n");
            assertThat(server.answer("200 OK").text()).startsWith("BYE").contains("transmission succeeded");
        }
        assertThat(sent.result().get().isAccepted()).isTrue();
    }

    private FileOffer invited() throws Exception {
        connect(FileOptions.defaults());
        assertThat(inviteToFile(SELECTOR).status()).isEqualTo(180);
        return inbox.offer();
    }

    @ParameterizedTest
    @CsvSource({"a, 200", "x, 400"})
    void takesChunksInAnyOrderAndChecksTheHash(String first, int status) throws Exception {
        CompletableFuture<Download> download = invited().accept();
        RawSip success = server.next();
        assertThat(success.body()).contains("a=recvonly", "a=" + SELECTOR, "a=file-transfer-id:x1");
        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            msrp.answer(200);
            msrp.ask(RawMsrp.send("send", path(success), "1", "2-3/3", Body.FILE, "bc", '$'));
            assertThat(folder.resolve("a.txt")).doesNotExist();
            assertThat(msrp.ask(RawMsrp.send("send", path(success), "1", "1-1/3", Body.FILE, first, '+')))
                    .isEqualTo(status);
            assertThat(server.ask(inDialog("BYE", success)).status()).isEqualTo(200);
        }
        assertThat(download.get().toString()).contains(status == 200 ? "saved as" : "its hash is not");
        assertThat(folder.toFile().list()).hasSize(status == 200 ? 1 : 0);
        if (status == 200) {
            assertNotifies("03");
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {110, 231})
    void anInviteIsRejectedOrDeferredWithItsWarning(int code) throws Exception {
        FileOffer offer = invited();
        (code == 110 ? (Runnable) offer::reject : (Runnable) offer::defer).run();

        assertThat(server.next().text()).startsWith("SIP/2.0 480").contains("\"" + code + " ");
        assertThat(offer.accept().get().file()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"5, saved as", "6, redirects more than 5 times"})
    void aDownloadFollowsFiveRedirects(int redirects, String words) throws Exception {
        CompletableFuture<Download> download = accepting(SELECTOR);

        for (int n = 1; n <= 6; n++) {
            http(
                    n <= redirects
                            ? "302 Found\r\nLocation: /next\r\nConnection: close\r\nContent-Length: 0\r\n\r\n"
                            : "200 OK\r\nContent-Length: 3\r\n\r\nabc");
        }

        assertThat(download.get().toString()).contains(words);
    }

    @Test
    void aUrlOver4096CharactersIsNotFollowed() throws Exception {
        CompletableFuture<Download> download = accepting(SELECTOR);
        String longest = url + "/" + "a".repeat(4_095 - url.length());

        http("302 Found\r\nLocation: " + longest + "\r\nConnection: close\r\nContent-Length: 0\r\n\r\n");
        http("302 Found\r\nLocation: " + longest + "a\r\nConnection: close\r\nContent-Length: 0\r\n\r\n");

        assertThat(download.get().toString()).contains("no usable URL");
    }

    @Test
    void the1001stOfferIsTurnedAway() throws Exception {
        connect(FileOptions.defaults().withContentServer(URI.create(url)));

        for (int n = 1; n <= 1_001; n++) {
            String signalling = RawSip.octets("02 006ab66240" + "%064x".formatted(n) + tlve("78", "\4" + url + "/1"));
            assertThat(server.ask(RawSip.message(Body.MCDATA_INFO, FROM_BOB, Body.SIGNALLING, signalling))
                            .status())
                    .isEqualTo(n <= 1_000 ? 200 : 480);
        }

        assertThat(inbox.problem().detail()).contains("1000 files are waiting");
    }

    private FileOffer offerNumber(int n) throws Exception {
        String signalling = RawSip.octets("02 006ab66240" + "%064x".formatted(n) + tlve("78", "\4" + url + "/" + n));
        server.ask(RawSip.message(Body.MCDATA_INFO, FROM_BOB, Body.SIGNALLING, signalling));
        return inbox.offer();
    }

    @Test
    void theFifthDownloadWaitsForOneToEnd() throws Exception {
        connect(FileOptions.defaults().withContentServer(URI.create(url)));
        List<FileOffer> offers = new ArrayList<>();
        for (int n = 1; n <= 5; n++) {
            offers.add(offerNumber(n));
        }
        offers.forEach(FileOffer::accept);

        try (Socket first = listener.accept();
                Socket second = listener.accept();
                Socket third = listener.accept();
                Socket fourth = listener.accept()) {
            server.drain();
            assertThat(Thread.getAllStackTraces().keySet())
                    .filteredOn(thread -> thread.getName().equals("mcdata-file"))
                    .hasSize(4);
            for (Socket each : List.of(first, second, third, fourth)) {
                assertThat(http(each, "404 No\r\nConnection: close\r\nContent-Length: 0\r\n\r\n"))
                        .doesNotStartWith("GET /5 ");
            }
        }

        assertThat(http("200 OK\r\nContent-Length: 3\r\n\r\nabc")).startsWith("GET /5 ");
    }

    @ParameterizedTest
    @CsvSource({"86399, it was rejected", "86400, it was not taken within a day"})
    void anOfferIsOpenForADay(int seconds, String end) throws Exception {
        builder.register(false).files(FileOptions.defaults().withContentServer(URI.create(url)));
        assertThat(connecting(RawServer.tcp()).get()).isNull();
        FileOffer offer = offerNumber(1);

        after(Duration.ofSeconds(seconds));
        offer.reject();

        assertThat(offer.accept().get()).hasToString("not saved: " + end);
    }

    @Test
    void aDownloadThatTricklesEndsAfterADay() throws Exception {
        builder.register(false)
                .timeout(Duration.ofHours(1))
                .files(FileOptions.defaults().withContentServer(URI.create(url)).withDownloadFolder(folder));
        assertThat(connecting(RawServer.tcp()).get()).isNull();
        FileOffer offer = offerNumber(1);
        CompletableFuture<Download> download = offer.accept();

        try (Socket socket = listener.accept()) {
            http(socket, "200 OK\r\nContent-Length: 100\r\n\r\n");
            for (int hour = 1; hour <= 24; hour++) {
                long sent = hour;
                socket.getOutputStream().write('x');
                await().pollInterval(Duration.ofMillis(1)).until(() -> offer.transferred() == sent);
                server.drain();
                clock.advance(Duration.ofHours(1));
                server.drain();
            }

            assertThat(download.get()).asString().endsWith("the transfer took longer than the limit of 24 hours");
        }
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void the257thFileIsNotSent() throws Exception {
        connect(FileOptions.defaults());
        FileData data = ShortData.to("sip:bob@example.org").file(Files.writeString(folder.resolve("a.txt"), "abc"));
        for (int n = 1; n <= 256; n++) {
            assertThat(client.send(data).result()).isNotDone();
        }

        assertThat(client.send(data).result().get()).hasToString("not sent: 256 files are on their way");
    }
}
