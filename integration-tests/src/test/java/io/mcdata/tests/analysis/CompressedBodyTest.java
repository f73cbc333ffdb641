package io.mcdata.tests.analysis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.CommandRun;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Map;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code decode} makes of a SIP body that has a Content-Encoding. */
class CompressedBodyTest {
    private static String compressed(String text, String form) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        Deflater deflater = new Deflater(Deflater.BEST_COMPRESSION, form.equals("raw"));
        try (OutputStream out =
                form.equals("gzip") ? new GZIPOutputStream(bytes) : new DeflaterOutputStream(bytes, deflater)) {
            out.write(text.getBytes(ISO_8859_1));
        } finally {
            deflater.end();
        }
        return bytes.toString(ISO_8859_1);
    }

    private static CommandRun decode(String body, String type, String coding) {
        String request = RawSip.request("MESSAGE", body, "Content-Type: " + type, "e: " + coding);
        CommandRun run = new CommandRun(request.getBytes(ISO_8859_1), Map.of(), "decode", "-");
        run.code();
        return run;
    }

    @Test
    void aSavedDeflatedMessageIsExplained() {
        String file = Prerequisites.sharedData("field/6-deflate.sip").toString();

        assertThat(CommandRun.of("decode", file).out()).contains("inflates from 291 to", "Use gate 2");
    }

    @ParameterizedTest
    @CsvSource({"gzip, GZip", "raw, deflate", "zlib, 'identity, deflate'"})
    void eachFormIsInflated(String form, String coding) throws Exception {
        RawSip plain = new RawSip(RawSip.sds("Use gate 2", ""), "TCP");

        assertThat(decode(compressed(plain.body(), form), plain.header("Content-Type"), coding)
                        .out())
                .contains("Use gate 2");
    }

    @Test
    void aTokenInACompressedBodyIsMasked() throws Exception {
        String info = "<mcdatainfo><mcdata-access-token>hunter2</mcdata-access-token></mcdatainfo>";

        assertThat(decode(compressed(info, "zlib"), "application/vnd.3gpp.mcdata-info+xml", "deflate")
                        .outSoFar())
                .contains("mcdata-access-token: ***")
                .doesNotContain("hunter2");
    }

    @Test
    void inflatingStopsAtTheLimitOfASipBody() throws Exception {
        assertThat(decode(compressed("x".repeat(262_144), "zlib"), "a/b", "deflate")
                        .out())
                .contains("to 262144 octets");
        assertUnreadable(decode(compressed("x".repeat(262_145), "zlib"), "a/b", "deflate"), "limit of 262144");
    }

    @Test
    void aBodyThatCannotBeInflatedIsNamedAsSuch() throws Exception {
        assertUnreadable(decode(compressed("x".repeat(999), "zlib").substring(0, 6), "a/b", "deflate"), "cut off");
        assertUnreadable(decode("abc", "a/b", "br"), "only deflate and gzip");
    }

    private static void assertUnreadable(CommandRun run, String words) {
        assertThat(run.code()).isEqualTo(1);
        assertThat(run.outSoFar() + run.errSoFar()).contains(words);
    }
}
