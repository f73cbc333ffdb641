package io.mcdata.mime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.mcdata.mime.internal.MultipartWriter;
import io.mcdata.testing.Bytes;
import jakarta.mail.internet.MimeMultipart;
import jakarta.mail.util.ByteArrayDataSource;
import java.io.IOException;
import java.util.Arrays;
import java.util.Enumeration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MultipartCodecTest {
    private final MultipartCodec codec = MultipartCodec.create();

    @Test
    void writesCrLfFramingAndRawParts() {
        Body body = codec.pack(List.of(part(Body.SIGNALLING, "\1\0\r"), part(Body.PAYLOAD, "\n\u00ff")));

        assertThat(body.contentType()).matches("multipart/mixed;boundary=[a-z0-9]+");
        assertThat(text(body).replace(body.contentType().split("=")[1], "B"))
                .isEqualTo("--B\r\nContent-Type: application/vnd.3gpp.mcdata-signalling\r\n\r\n\1\0\r\r\n"
                        + "--B\r\nContent-Type: application/vnd.3gpp.mcdata-payload\r\n\r\n\n\u00ff\r\n--B--\r\n");
    }

    @Test
    void aLoneBodyNeedsNoMultipart() throws Exception {
        Body lone = part(Body.SIGNALLING, "\5");

        assertThat(codec.pack(List.of(lone))).isEqualTo(lone);
        assertThat(codec.unpack(lone)).containsExactly(lone);
    }

    @Test
    void base64LeavesXmlAlone() {
        String text = text(
                codec.withBase64Parts().pack(List.of(part(Body.MCDATA_INFO, "<a/>"), part(Body.PAYLOAD, "\0\r\n"))));

        assertThat(text)
                .contains("+xml\r\n\r\n<a/>\r\n", "payload\r\nContent-Transfer-Encoding: base64\r\n\r\nAA0K\r\n");
    }

    @Test
    void theBoundaryOccursInNoPart() throws Exception {
        AtomicLong next = new AtomicLong();
        List<Body> parts = List.of(part(Body.PAYLOAD, "\n--mcdata0000000000000000--"), part(Body.PAYLOAD, "x"));

        Body body = new MultipartWriter(next::getAndIncrement).write(parts, false);

        assertThat(body.contentType()).endsWith("=mcdata0000000000000001");
        assertThat(codec.unpack(body)).isEqualTo(parts);
    }

    @Property(seed = "2046", tries = 1500)
    void anyBytesSurvive(@ForAll("partLists") List<Body> parts, @ForAll boolean base64) throws Exception {
        Body body = base64 ? codec.withBase64Parts().pack(parts) : codec.pack(parts);

        assertThat(codec.unpack(body)).isEqualTo(parts);
        MimeMultipart stock =
                new MimeMultipart(new ByteArrayDataSource(body.content().toByteArray(), body.contentType()));
        assertThat(stock.getBodyPart(1).getInputStream().readAllBytes())
                .isEqualTo(parts.get(1).content().toByteArray());
    }

    @Property(seed = "2046", tries = 1500)
    void anyDamageGivesPartsOrOurOneError(@ForAll("partLists") List<Body> parts, @ForAll Random random) {
        Body body = codec.withBase64Parts().pack(parts);
        byte[] bytes = body.content().toByteArray();
        for (int i = 0; i < 3; i++) {
            bytes[random.nextInt(bytes.length)] = (byte) "\r\n -:\0x".charAt(random.nextInt(7));
        }
        try {
            assertThat(codec.unpack(Body.of(body.contentType(), bytes))).isNotEmpty();
        } catch (MalformedBodyException e) {
            assertThat(e).hasMessageStartingWith("multipart: ");
        }
    }

    @Provide
    Arbitrary<List<Body>> partLists() {
        Arbitrary<String> awkward =
                Arbitraries.strings().withChars("\r\n-\0 \t").ofMaxLength(8);
        Arbitrary<String> any =
                Arbitraries.strings().withCharRange('\0', '\u00ff').ofMaxLength(300);
        return Arbitraries.oneOf(awkward, any)
                .map(text -> part(Body.SIGNALLING, text))
                .list()
                .ofMinSize(2)
                .ofMaxSize(12);
    }

    @Test
    void aBodyCutOffAnywhereIsRefusedAndTheNextOneStillReads() throws Exception {
        List<Body> parts = List.of(part(Body.SIGNALLING, "one"), Body.of(Body.PAYLOAD, Bytes.allValues()));
        Body whole = codec.pack(parts);
        byte[] bytes = whole.content().toByteArray();

        for (int length = 0; length < bytes.length - 2; length++) {
            Body cut = Body.of(whole.contentType(), Arrays.copyOf(bytes, length));
            assertThatThrownBy(() -> codec.unpack(cut)).isInstanceOf(MalformedBodyException.class);
        }
        assertThat(codec.unpack(whole)).isEqualTo(parts);
    }

    @ParameterizedTest
    @ValueSource(strings = {"multipart/mixed;boundary=a.b=c", "Multipart/Mixed ; x=y; BOUNDARY = \"a.b=c\""})
    void readsWhatPeersSend(String contentType) throws Exception {
        List<Body> parts = codec.unpack(part(
                contentType,
                "preamble\r\n--a.b=c \r\ncontent-type:\r\n Application/Vnd.3gpp.MCData-Signalling; v=1\r\n"
                        + "Content-Length:    2\r\n\r\n\1\n\r\n"
                        + "--a.b=c\nContent-Type: " + Body.SIGNALLING
                        + "\nContent-Transfer-Encoding: BASE64\n\nAA\r\n0K\n"
                        + "--a.b=c\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n"
                        + "=00a\r\n--a.b=c--\r\nepilogue"));

        assertThat(parts)
                .extracting(Body::mediaType, MultipartCodecTest::text)
                .containsExactly(
                        tuple(Body.SIGNALLING, "\1\n"), tuple(Body.SIGNALLING, "\0\r\n"), tuple("text/plain", "\0a"));
    }

    @ParameterizedTest
    @CsvSource({
        "multipart/mixed, --b||x|--b--, no usable boundary",
        "multipart/mixed;boundary=c, --b||x|--b--, does not occur",
        "multipart/mixed;boundary=b, --b||x|--b|, no closing delimiter",
        "multipart/mixed;boundary=b, --b|Content-Transfer-Encoding: base64||AA*K|--b--, part 1 does not match",
        "multipart/mixed;boundary=b, --b||x|--b|Content-Transfer-Encoding: gzip||x|--b--, part 2 has an unknown"
    })
    void saysWhatIsWrong(String contentType, String lines, String expected) {
        assertThatThrownBy(() -> codec.unpack(part(contentType, lines.replace("|", "\r\n"))))
                .isInstanceOf(MalformedBodyException.class)
                .hasMessageContaining(expected);
    }

    @Test
    void thePartsAreLimited() throws Exception {
        String type = "multipart/mixed;boundary=b";

        assertThat(codec.unpack(part(type, "--b\r\n\r\nx\r\n".repeat(1024) + "--b--")))
                .hasSize(1024);
        assertThatThrownBy(() -> codec.unpack(part(type, "--b\r\n\r\nx\r\n".repeat(1025) + "--b--")))
                .hasMessageContaining("limit of 1024");
    }

    @Test
    void reuseNeedsNoProviderLookUp() throws Exception {
        List<Body> parts = List.of(part(Body.SIGNALLING, "a"), part(Body.PAYLOAD, "b"));
        codec.unpack(codec.pack(parts));
        AtomicInteger lookUps = new AtomicInteger();
        ClassLoader original = Thread.currentThread().getContextClassLoader();
        Thread.currentThread().setContextClassLoader(new ClassLoader(original) {
            @Override
            public Enumeration<java.net.URL> getResources(String name) throws IOException {
                lookUps.incrementAndGet();
                return super.getResources(name);
            }
        });
        try {
            codec.unpack(codec.pack(parts));
            assertThat(lookUps).hasValue(0);
            MultipartCodec.create().pack(parts);
            assertThat(lookUps).hasPositiveValue();
        } finally {
            Thread.currentThread().setContextClassLoader(original);
        }
    }

    @Test
    void aTypeCannotAddHeaders() {
        assertThatIllegalArgumentException().isThrownBy(() -> part("a/b\r\nX: y", ""));
    }

    private static Body part(String type, String latin1) {
        return Body.of(type, latin1.getBytes(ISO_8859_1));
    }

    private static String text(Body body) {
        return new String(body.content().toByteArray(), ISO_8859_1);
    }

    @Test
    void aPartsHeaderLinesAreLimited() throws Exception {
        IntFunction<Body> withLines = lines -> Body.of(
                "multipart/mixed;boundary=b",
                ("--b\r\n" + "X: y\r\n".repeat(lines) + "\r\nx\r\n--b--").getBytes(UTF_8));

        assertThat(codec.unpack(withLines.apply(64))).hasSize(1);
        assertThatThrownBy(() -> codec.unpack(withLines.apply(65))).hasMessageContaining("more than 64 header lines");
    }
}
