package io.mcdata.tests.files;

import static io.mcdata.testing.Bytes.hex;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.Download;
import io.mcdata.core.FileOffer;
import io.mcdata.core.SentFile;
import io.mcdata.core.ShortData;
import io.mcdata.mime.Body;
import io.mcdata.security.KeySource;
import io.mcdata.sip.Authorisation;
import io.mcdata.sip.FileOptions;
import io.mcdata.testing.RawMsrp;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.testing.ReferenceFileCipher;
import io.mcdata.tests.fixtures.ScriptedContentServerFixture;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.HexFormat;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Protected files against a scripted server, whose ciphertext is made and opened without the library. */
class ProtectedFileWireTest extends ScriptedContentServerFixture {
    private static final byte[] SECRET = hex("0f".repeat(16));

    private final ReferenceFileCipher reference = new ReferenceFileCipher(0x1000_0001, SECRET);

    @TempDir
    private Path outgoing;

    ProtectedFileWireTest() throws IOException {}

    @BeforeEach
    void signOn() throws Exception {
        builder.register(false)
                .expiry(Duration.ofMinutes(1))
                .authorisation(Authorisation.NONE)
                .keys(KeySource.preShared("10000001", SECRET, "sip:bob@example.org"))
                .files(FileOptions.defaults().withContentServer(URI.create(url)).withDownloadFolder(folder));
        assertThat(connecting(RawServer.tcp()).get()).isNull();
    }

    private static String sha1(byte[] octets) throws Exception {
        return "hash:sha-1:"
                + HexFormat.ofDelimiter(":")
                        .withUpperCase()
                        .formatHex(MessageDigest.getInstance("SHA-1").digest(octets));
    }

    private byte[] piece(int number, String clear) throws Exception {
        return reference.piece(7, number, false, clear.getBytes(ISO_8859_1));
    }

    private FileOffer offerOf(byte[] file) throws Exception {
        return offered(url + "/1", "file-selector:name:\"a.txt\" size:" + file.length + " " + sha1(file));
    }

    private static byte[] uploadedFile(String request) {
        int start = request.indexOf("\r\n\r\n", request.indexOf("filename=")) + 4;
        return request.substring(start, request.lastIndexOf("\r\n--")).getBytes(ISO_8859_1);
    }

    @Test
    void eachUploadIsANewEncryptionAndTheRequestDescribesTheLast() throws Exception {
        Path file = Files.writeString(outgoing.resolve("a.txt"), "abc");
        inbox.client.send(ShortData.to("sip:bob@example.org").secure().file(file));
        byte[] first = uploadedFile(http("503 Busy\r\nContent-Length: 0\r\n\r\n"));
        Files.writeString(file, "xyz");
        passBackOff();

        byte[] second = uploadedFile(http("201 Created\r\nLocation: /1\r\nContent-Length: 0\r\n\r\n"));

        assertThat(reference.decrypt(first)).asString().isEqualTo("abc");
        assertThat(reference.decrypt(second)).asString().isEqualTo("xyz");
        assertThat(HexFormat.of().formatHex(second, 12, 28))
                .isNotEqualTo(HexFormat.of().formatHex(first, 12, 28));
        assertThat(server.answer("202 Accepted").parts(Body.SIGNALLING).get(0))
                .contains("name:\"a.txt\"", "size:54", "type:text/plain", sha1(second));
    }

    @Test
    void aFileThatChangesAfterItsHashWasOfferedIsNotSent() throws Exception {
        Path file = Files.writeString(outgoing.resolve("a.txt"), "abc");
        SentFile sent = inbox.client.send(
                ShortData.to("sip:bob@example.org").secure().file(file).withMsrp());
        RawSip invite = server.next();
        assertThat(invite.body()).contains("size:54");
        Files.writeString(file, "xyz");

        accept(invite, sdp("recvonly", "passive"));

        try (RawMsrp peer = new RawMsrp(listener.accept())) {
            peer.answer(200);
            assertThat(sent.result().get()).hasToString("not sent: the file changed while it was being sent");
        }
    }

    @Test
    void aCutDownloadResumesAndIsOpenedBeforeCompleted() throws Exception {
        byte[] file = ReferenceFileCipher.join(piece(0, "ab"), piece(1, "c"));
        String content = new String(file, ISO_8859_1);
        FileOffer offer = offerOf(file);
        CompletableFuture<Download> download = offer.accept();
        assertNotifies("01");
        try (Socket socket = listener.accept()) {
            http(socket, "200 OK\r\nAccept-Ranges: bytes\r\nContent-Length: 105\r\n\r\n" + content.substring(0, 60));
            await().pollInterval(Duration.ofMillis(2)).until(() -> offer.transferred() == 60);
        }
        passBackOff();

        String second = http(
                "206 Partial\r\nContent-Range: bytes 60-104/105\r\nContent-Length: 45\r\n\r\n" + content.substring(60));

        assertThat(RawMsrp.header(second, "Range")).isEqualTo("bytes=60-");
        assertThat(download.get().file().orElseThrow()).hasContent("abc");
        assertThat(download.get().protection().keyId()).contains("10000001");
        assertThat(folder.toFile().list()).containsExactly("a.txt");
        assertNotifies("03");
    }

    @Test
    void aFileWhoseLastPieceFailsLeavesNothingAndIsNotCompleted() throws Exception {
        byte[] file = ReferenceFileCipher.join(piece(0, "ab"), piece(1, "c"));
        file[file.length - 1] ^= 1;
        CompletableFuture<Download> download = offerOf(file).accept();
        assertNotifies("01");

        http("200 OK\r\nContent-Length: 105\r\n\r\n" + new String(file, ISO_8859_1));

        assertThat(download.get().toString()).contains("does not open under PCK 10000001");
        assertThat(folder).isEmptyDirectory();
        assertThat(server.drain()).isEmpty();
    }
}
