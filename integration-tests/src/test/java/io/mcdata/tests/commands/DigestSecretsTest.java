package io.mcdata.tests.commands;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.CommandRun;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Nothing that gives away the digest password reaches the command line's output or its files. */
class DigestSecretsTest {
    private static final String SECRET = "5ec7e75ec7e7";
    private static final String[] PROOFS = {
        "Authentication-Info: qop=auth, rspauth=\"" + SECRET + "\"", "Proxy-Authentication-Info: rspauth=" + SECRET
    };

    @TempDir
    private Path folder;

    @Test
    void rspauthIsMaskedInTheTraceAndTheCapture() throws Exception {
        Path capture = folder.resolve("run.pcap");
        try (RawServer server = RawServer.tcp()) {
            CommandRun send = CommandRun.of(
                    "send",
                    "--server=127.0.0.1:" + server.port(),
                    "--user=sip:ann@example.org",
                    "--psi=sip:mcdata@example.org",
                    "--to=sip:bob@example.org",
                    "--no-register",
                    "--trace",
                    "--pcap=" + capture,
                    "Hello");
            server.answer("202 Accepted", PROOFS);
            send.out();

            assertMasked(List.of(send.errSoFar(), Files.readString(capture, ISO_8859_1)));
        }
    }

    @Test
    void rspauthIsMaskedByDecodeAndOnItsPage() throws Exception {
        RawSip request = new RawSip(RawSip.sds("Hello", ""), "TCP");
        Path saved = Files.writeString(
                folder.resolve("saved.sip"), request.text() + request.reply("200 OK", PROOFS), ISO_8859_1);
        Path page = folder.resolve("page.html");

        String out = CommandRun.of("decode", saved.toString(), "--html", page.toString())
                .out();

        assertMasked(List.of(out, Files.readString(page)));
    }

    private static void assertMasked(List<String> outputs) {
        assertThat(outputs)
                .allSatisfy(text ->
                        assertThat(text).contains("rspauth=************").doesNotContain(SECRET));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--user=sip:ann:%s@example.org --psi=sip:m@example.org",
                "--user=sip:ann@example.org --psi=sip:m:%s@example.org"
            })
    void aUriWithAPasswordIsRefusedWithoutShowingIt(String identities) throws Exception {
        try (RawServer server = RawServer.tcp()) {
            String common = "send --server=127.0.0.1:" + server.port() + " --to=sip:bob@example.org Hello ";
            CommandRun send = CommandRun.of((common + identities.formatted(SECRET)).split(" "));

            send.assertFails(2, "must not hold a password");
            assertThat(send.outSoFar() + send.errSoFar()).doesNotContain(SECRET);
            assertThat(server.isConnected()).isFalse();
        }
    }
}
