package io.mcdata.tests.interop;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.mime.Body;
import io.mcdata.mime.MultipartCodec;
import io.mcdata.msrp.internal.MsrpSession;
import io.mcdata.msrp.internal.MsrpUri;
import io.mcdata.testing.Bytes;
import io.mcdata.testing.Child;
import io.mcdata.testing.Ports;
import io.mcdata.testing.Prerequisites;
import io.mcdata.tests.fixtures.Tshark;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Kamailio's msrp module answers our SENDs, and Wireshark reads them. */
class MsrpInteropTest {
    @TempDir
    private Path folder;

    private final ByteArrayOutputStream written = new ByteArrayOutputStream();

    private Socket recording(int port) throws IOException {
        return new Socket(InetAddress.getLoopbackAddress(), port) {
            @Override
            public OutputStream getOutputStream() throws IOException {
                return new FilterOutputStream(super.getOutputStream()) {
                    @Override
                    public void write(byte[] bytes, int from, int length) throws IOException {
                        written.write(bytes, from, length);
                        out.write(bytes, from, length);
                    }
                };
            }
        };
    }

    @Test
    void othersReadOurChunks() throws Exception {
        int port = Ports.free();
        Files.writeString(folder.resolve("msrp.cfg"), """
                children=1
                tcp_children=1
                auto_aliases=no
                dns=no
                rev_dns=no
                tcp_accept_no_cl=yes
                tcp_rd_buf_size=131072
                listen=tcp:127.0.0.1:%d
                loadmodule "pv.so"
                loadmodule "xlog.so"
                loadmodule "msrp.so"
                request_route { exit; }
                event_route[msrp:frame-in] {
                    xlog("L_ERR", "took $msrp(method) for $msrp(sessid) with $msrp(bodylen)\\n");
                    msrp_reply("200", "OK");
                }
                """.formatted(port));
        List<MsrpUri> peer = MsrpUri.path("msrp://127.0.0.1:" + port + "/peer;tcp");
        Body message = MultipartCodec.create()
                .pack(List.of(Body.of(Body.SIGNALLING, Bytes.allValues()), Body.of(Body.PAYLOAD, new byte[20_000])));

        try (Child kamailio = new Child(
                        folder,
                        Map.of(),
                        List.of(
                                Prerequisites.program("kamailio"),
                                "-DD",
                                "-E",
                                "-Y",
                                folder.toString(),
                                "-f",
                                folder.resolve("msrp.cfg").toString()));
                Socket socket = await().ignoreExceptions().until(() -> recording(port), Socket::isConnected);
                MsrpSession session = new MsrpSession(
                        MsrpUri.fresh(false, socket.getLocalAddress(), 9),
                        peer,
                        0,
                        (type, size) -> null,
                        Thread::new)) {
            session.connect(plain -> socket);
            session.bound().get(30, TimeUnit.SECONDS);
            byte[] content = message.content().toByteArray();
            session.send(message.contentType(), content.length, new ByteArrayInputStream(content))
                    .get(30, TimeUnit.SECONDS);
            kamailio.awaitText("took SEND for peer");
        }

        List<byte[]> frames = Stream.of(written.toString(ISO_8859_1).split("(?=MSRP \\w+ SEND)"))
                .map(frame -> frame.getBytes(ISO_8859_1))
                .toList();
        String tree = Tshark.read(folder, frames, "-T", "2855,2855");
        assertThat(tree.lines())
                .filteredOn(line -> line.equals("Message Session Relay Protocol"))
                .hasSize(4);
        assertThat(tree)
                .containsSubsequence(
                        "Byte-Range: 1-0/0",
                        "Byte-Range: 1-*/",
                        "Continuation-flag: +",
                        "Byte-Range: 16385-*/",
                        "Continuation-flag: $");
    }
}
