package io.mcdata.testkit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.Download;
import io.mcdata.core.FileOffer;
import io.mcdata.mime.internal.Body;
import io.mcdata.sip.Authorisation;
import io.mcdata.sip.FileOptions;
import io.mcdata.testing.RawMsrp;
import io.mcdata.testing.RawSip;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.io.TempDir;

/** For tests in which the scripted server's listener also plays the content server. */
abstract class AgainstRawContent extends AgainstRawMedia {
    /** The SHA-1 of "abc", from FIPS 180. */
    static final String HASH = "hash:sha-1:A9:99:3E:36:47:06:81:6A:BA:3E:25:71:78:50:C2:6C:9C:D0:D8:9D";

    static final String SELECTOR = "file-selector:name:\"a.txt\" size:3 type:text/plain " + HASH;
    static final String IDS = "01".repeat(32);
    static final String INFO = "<mcdatainfo><mcdata-Params>%s</mcdata-Params></mcdatainfo>";
    static final String FROM_BOB =
            INFO.formatted("<mcdata-calling-user-id>sip:bob@example.org</mcdata-calling-user-id>");

    @TempDir
    Path folder;

    @AutoClose
    final ServerSocket other = RawMsrp.listener();

    final String url = "http://127.0.0.1:" + listener.getLocalPort();

    AgainstRawContent() throws IOException {}

    void connect(FileOptions options) throws Exception {
        builder.files(options.withDownloadFolder(folder))
                .accessToken(() -> "secret")
                .authorisation(Authorisation.NONE);
        connect();
    }

    static String tlve(String iei, String value) {
        return iei
                + "%04x".formatted(value.getBytes(UTF_8).length)
                + HexFormat.of().formatHex(value.getBytes(UTF_8));
    }

    FileOffer offered(String at, String metadata) throws Exception {
        request(at, metadata);
        return inbox.offer();
    }

    /** Sends the request for a file, always under the same IDs. */
    void request(String at, String metadata) throws Exception {
        assertThat(server.ask(RawSip.message(
                                Body.MCDATA_INFO,
                                FROM_BOB,
                                Body.SIGNALLING,
                                RawSip.octets(
                                        "02 006ab66240" + IDS + "91" + tlve("78", "\4" + at) + tlve("79", metadata))))
                        .status())
                .isEqualTo(200);
    }

    CompletableFuture<Download> accepting(String metadata) throws Exception {
        connect(FileOptions.defaults().withContentServer(URI.create(url)).withMaxDownloadSize(5));
        CompletableFuture<Download> download = offered(url + "/1", metadata).accept();
        assertNotifies("01");
        return download;
    }

    void assertNotifies(String type) throws Exception {
        RawSip notification = server.answer("200 OK");
        assertThat(notification.text())
                .contains(
                        "*;+g.3gpp.mcdata.fd;require;explicit",
                        "P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcdata.fd");
        assertThat(notification.parts(Body.SIGNALLING).get(0))
                .startsWith(RawSip.octets(
                        "06" + type + "%010x".formatted(clock.now().getEpochSecond()) + IDS));
    }

    /** Reads one request, and writes these bytes back. */
    static String http(Socket socket, String answer) throws IOException {
        socket.setSoTimeout(30_000);
        StringBuilder head = new StringBuilder();
        while (head.indexOf("\r\n\r\n") < 0) {
            head.append((char) socket.getInputStream().readNBytes(1)[0]);
        }
        byte[] body = socket.getInputStream()
                .readNBytes(
                        Integer.parseInt(requireNonNullElse(RawMsrp.header(head.toString(), "Content-Length"), "0")));
        socket.getOutputStream().write(("HTTP/1.1 " + answer).getBytes(ISO_8859_1));
        return head + new String(body, ISO_8859_1);
    }

    String http(String answer) throws IOException {
        try (Socket socket = listener.accept()) {
            return http(socket, answer);
        }
    }

    String discoveryAnswer(String at) {
        return discoveryAnswer(at, "P-Asserted-Identity: <sip:mcdata@example.org>\r\n");
    }

    String discoveryAnswer(String at, String headerLines) {
        return RawSip.message(
                        Body.MCDATA_INFO,
                        INFO.formatted("<request-type>msf-disc-res</request-type><mcdata-controller-psi>" + at
                                + "</mcdata-controller-psi>"))
                .replace("Max-Forwards", headerLines + "Max-Forwards");
    }

    void assertNobodyCalledTheOtherHost() throws IOException {
        other.setSoTimeout(1);
        assertThatThrownBy(other::accept).isInstanceOf(SocketTimeoutException.class);
    }

    /** Invites the client to take a file by MSRP, always under the same IDs. */
    RawSip inviteToFile(String selector) throws Exception {
        String invite = RawSip.message(
                Body.SDP,
                sdp("sendonly", "actpass") + "a=" + selector + "\r\na=file-transfer-id:x1\r\n",
                Body.MCDATA_INFO,
                FROM_BOB,
                Body.SIGNALLING,
                RawSip.octets("02 006ab66240" + IDS + "91"));
        return server.ask(invite.replace("MESSAGE", "INVITE")
                .replace("Max-Forwards", "Contact: <sip:focus@example.org>\r\nMax-Forwards"));
    }

    /** Waits until the client has seen its try end, and lets the longest of the first four gaps pass. */
    void passBackOff() throws Exception {
        awaitEndOfTry();
        clock.advance(Duration.ofSeconds(4));
    }

    private void awaitEndOfTry() throws Exception {
        await().pollInterval(Duration.ofMillis(2))
                .until(() -> Thread.getAllStackTraces().keySet().stream()
                        .noneMatch(thread -> thread.getName().equals("mcdata-file")));
        assertThat(server.drain()).isEmpty();
    }

    /** It lets 4 s pass. */
    void assertNoFurtherConnection() throws Exception {
        passBackOff();
        assertThat(server.drain()).isEmpty();
        awaitEndOfTry();
        listener.setSoTimeout(1);
        assertThatThrownBy(listener::accept).isInstanceOf(SocketTimeoutException.class);
        listener.setSoTimeout(30_000);
    }
}
