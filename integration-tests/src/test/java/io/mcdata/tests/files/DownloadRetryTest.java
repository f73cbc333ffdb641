package io.mcdata.tests.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.Download;
import io.mcdata.core.FileOffer;
import io.mcdata.core.MessageStore;
import io.mcdata.mime.Body;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.ProtectedPayload;
import io.mcdata.sip.Authorisation;
import io.mcdata.sip.FileOptions;
import io.mcdata.testing.RawMsrp;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedContentServerFixture;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Downloads from a scripted content server that is busy, cuts the connection, or holds what we cannot use. */
class DownloadRetryTest extends ScriptedContentServerFixture {
    private static final String WHOLE = "200 OK\r\nContent-Length: 3\r\n\r\nabc";
    private static final String BUSY = "503 Busy\r\nContent-Length: 0\r\n\r\n";

    private FileOffer offer;

    DownloadRetryTest() throws IOException {}

    private CompletableFuture<Download> downloading(String metadata) throws Exception {
        return downloading(metadata, Duration.ZERO);
    }

    private CompletableFuture<Download> downloading(String metadata, Duration acceptedAfter) throws Exception {
        builder.register(false)
                .authorisation(Authorisation.NONE)
                .files(FileOptions.defaults().withContentServer(URI.create(url)).withDownloadFolder(folder));
        assertThat(connecting(RawServer.tcp()).get()).isNull();
        offer = offered(url + "/1", metadata);
        after(acceptedAfter);
        CompletableFuture<Download> download = offer.accept();
        assertNotifies("01");
        return download;
    }

    private void cutAfterOneOctet(String headers) throws Exception {
        try (Socket socket = listener.accept()) {
            http(socket, "200 OK\r\n" + headers.replace("~", "\r\n") + "\r\na");
            await().pollInterval(Duration.ofMillis(2)).until(() -> offer.transferred() == 1);
        }
    }

    private void assertSaved(CompletableFuture<Download> download) throws Exception {
        assertThat(download.get().file().orElseThrow()).hasContent("abc");
        assertThat(folder.toFile().list()).containsExactly("a.txt");
        assertNotifies("03");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Retry-After: 7",
                "Date: Sun, 06 Nov 1994 08:49:37 GMT\r\nRetry-After: Sun, 06 Nov 1994 08:49:44 GMT"
            })
    void aBusyServerIsAskedAgainWhenItSaysAndNoSooner(String retryAfter) throws Exception {
        CompletableFuture<Download> download = downloading(SELECTOR);
        http("503 Busy\r\n" + retryAfter + "\r\n\r\n");
        assertThat(inbox.problem().detail()).endsWith("is tried again: the content server answered 503");

        request(url + "/1", SELECTOR);
        assertNotifies("01");
        assertNoFurtherConnection();
        clock.advance(Duration.ofSeconds(3));
        http(BUSY);
        passBackOff();
        http(WHOLE);

        assertSaved(download);
        assertThat(inbox.problems).as("one problem for all the tries").isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            nullValues = "none",
            value = {
                "false|Accept-Ranges: bytes~ETag: \"v1\"~Content-Length: 3~|bytes=1-|\"v1\"",
                "false|Accept-Ranges: bytes~ETag: \"v1\"~|bytes=1-|\"v1\"",
                "false|Accept-Ranges: bytes~Last-Modified: Sun, 06 Nov 1994 08:49:37 GMT~"
                        + "Date: Sun, 06 Nov 1994 09:00:00 GMT~|bytes=1-|Sun, 06 Nov 1994 08:49:37 GMT",
                "true|Accept-Ranges: bytes~Content-Length: 3~|bytes=1-|none",
                "false|Accept-Ranges: bytes~ETag: W/\"v1\"~Content-Length: 3~|none|none",
                "true|ETag: \"v1\"~Content-Length: 3~|none|none"
            })
    void aCutDownloadAsksForTheRestOnlyWhereThatIsSafe(boolean hashed, String headers, String range, String ifRange)
            throws Exception {
        CompletableFuture<Download> download = downloading(hashed ? SELECTOR : "name:\"a.txt\" size:3");
        cutAfterOneOctet(headers);
        passBackOff();

        String second = http(
                range == null ? WHOLE : "206 Partial\r\nContent-Range: bytes 1-2/3\r\nContent-Length: 2\r\n\r\nbc");

        assertThat(RawMsrp.header(second, "Range")).isEqualTo(range);
        assertThat(RawMsrp.header(second, "If-Range")).isEqualTo(ifRange);
        assertSaved(download);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                WHOLE,
                "416 No\r\n\r\n",
                "206 Partial\r\nContent-Range: bytes 2-2/3\r\nContent-Length: 1\r\n\r\nc",
                "206 Partial\r\nContent-Range: bytes 1-2/3\r\nETag: \"v2\"\r\nContent-Length: 2\r\n\r\nbc",
                "206 Partial\r\nContent-Range: bytes 1-2/3\r\nContent-Length: 2\r\n\r\nxx"
            })
    void aRangeThatIsNotHonouredStartsTheFileAfresh(String answer) throws Exception {
        CompletableFuture<Download> download = downloading(SELECTOR);
        cutAfterOneOctet("Accept-Ranges: bytes~ETag: \"v1\"~Content-Length: 3~");
        passBackOff();

        assertThat(http(answer)).contains("Range: bytes=1-");
        if (!answer.equals(WHOLE)) {
            passBackOff();
            assertThat(http(WHOLE)).doesNotContain("Range");
        }

        assertSaved(download);
    }

    @Test
    void aRepeatedRequestWakesADownloadThatWaits() throws Exception {
        CompletableFuture<Download> download = downloading(SELECTOR);
        http(BUSY);
        inbox.problem();

        request(url + "/1", SELECTOR);

        assertNotifies("01");
        http(WHOLE);
        assertSaved(download);
        assertThat(inbox.offers).isEmpty();
    }

    @Test
    void aTokenThatIsRefusedThreeTimesLeavesTheOfferToTheApplication() throws Exception {
        AtomicInteger tokens = new AtomicInteger();
        builder.accessToken(() -> "token" + tokens.incrementAndGet());
        CompletableFuture<Download> download = downloading(SELECTOR);
        for (int n = 1; n <= 3; n++) {
            assertThat(http("401 No\r\n\r\n")).contains("Bearer token" + tokens.get() + "\r\n");
            if (n < 3) {
                passBackOff();
            }
        }
        assertThat(download.get().canRetry()).isTrue();
        assertThat(tokens).hasValueGreaterThanOrEqualTo(3);
        assertNoFurtherConnection();

        CompletableFuture<Download> again = offer.accept();
        http(WHOLE);

        assertSaved(again);
    }

    @ParameterizedTest
    @CsvSource({
        "cancel, it was cancelled, true",
        "close, the client is closed; the last try failed, true",
        "day, it was not taken within a day; the last try failed: the content server answered 503, false"
    })
    void aDownloadThatWaitsEndsAndLeavesNoPartialFile(String how, String words, boolean canRetry) throws Exception {
        CompletableFuture<Download> download =
                downloading(SELECTOR, Duration.ofHours(23).plusMinutes(30));
        cutAfterOneOctet("Accept-Ranges: bytes~Content-Length: 3~");
        passBackOff();
        http("503 Busy\r\nRetry-After: 3600\r\n\r\n");
        await().until(() -> clock.pending().contains(Duration.ofHours(1)));
        assertThat(folder).isNotEmptyDirectory();

        switch (how) {
            case "cancel" -> offer.cancel();
            case "close" -> client.close();
            default -> clock.advance(Duration.ofMinutes(30));
        }

        assertThat(download.get().toString()).contains(words);
        assertThat(download.get().canRetry()).isEqualTo(canRetry);
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void aListenerThatThrowsGetsTheOfferAgainAndTheOthersDoNot() throws Exception {
        connect(FileOptions.defaults().withContentServer(URI.create(url)));
        List<FileOffer> seen = new CopyOnWriteArrayList<>();
        client.onFile(each -> {
            seen.add(each);
            if (seen.size() < 3) {
                throw new IllegalStateException();
            }
        });
        FileOffer first = offered(url + "/1", SELECTOR);

        for (int minutes = 1; minutes <= 2; minutes++) {
            Duration gap = Duration.ofMinutes(minutes);
            await().until(() -> clock.pending().contains(gap));
            clock.advance(gap);
        }

        await().untilAsserted(() -> assertThat(seen).containsExactly(first, first, first));
        assertThat(inbox.offers).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"400, 1", "-400, 24"})
    void anOfferThatIsRecoveredUnderAWrongClockStaysOpen(int daysFast, int hoursOpen) throws Exception {
        builder.store(MessageStore.inMemory())
                .register(false)
                .files(FileOptions.defaults().withContentServer(URI.create(url)));
        assertThat(connecting(RawServer.tcp()).get()).isNull();
        offered(url + "/1", SELECTOR);
        closeBoth();
        clock.step(Duration.ofDays(daysFast));

        assertThat(connecting(RawServer.tcp()).get()).isNull();
        FileOffer recovered = inbox.offer();
        await().until(server::isConnected);

        after(Duration.ofHours(hoursOpen).minusSeconds(1));
        assertThat(clock.pending()).contains(Duration.ofSeconds(1));
        recovered.reject();
        assertThat(recovered.accept().get()).hasToString("not saved: it was rejected");
    }

    @Test
    void whatAUrlCannotHoldIsPercentEncoded() throws Exception {
        connect(FileOptions.defaults().withContentServer(URI.create(url)));
        offered(url + "/100%/a%2Fb/plän [1].txt?q=a|b", SELECTOR).accept();

        assertThat(http("302 Found\r\nLocation: " + RawSip.octets("c3a4") + " {2}\r\nConnection: close\r\n\r\n"))
                .startsWith("GET /100%25/a%2Fb/pl%C3%A4n%20%5B1%5D.txt?q=a%7Cb ");
        assertThat(http(WHOLE)).startsWith("GET /100%25/a%2Fb/%C3%A4%20%7B2%7D ");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aProtectedFileIsNeitherSavedNorReportedCompleted(boolean msrp) throws Exception {
        SecureRandom random = new SecureRandom();
        byte[] sealed = ProtectedPayload.seal(
                        0x42, clock.now(), Dppk.newPck(random), new byte[50], ProtectedPayload.Framing.USUAL, random)
                .encode();
        String content = new String(sealed, ISO_8859_1);
        String selector = "file-selector:name:\"a.txt\" size:" + sealed.length;
        CompletableFuture<Download> download;
        if (msrp) {
            connect(FileOptions.defaults());
            inviteToFile(selector);
            download = inbox.offer().accept();
            RawSip success = server.next();
            try (RawMsrp peer = new RawMsrp(listener.accept())) {
                peer.answer(200);
                assertThat(peer.ask(RawMsrp.send("send", path(success), "1", "1-*/*", Body.FILE, content, '$')))
                        .isEqualTo(400);
                server.ask(inDialog("BYE", success));
            }
        } else {
            download = downloading(selector);
            http("200 OK\r\nContent-Length: " + sealed.length + "\r\n\r\n" + content);
        }

        assertThat(download.get().toString()).contains("the file is protected end to end");
        assertThat(download.get().canRetry()).isFalse();
        assertThat(inbox.problem().detail()).contains("the file is protected end to end");
        assertThat(folder).isEmptyDirectory();
        assertThat(server.drain()).isEmpty();
    }
}
