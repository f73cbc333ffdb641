package io.mcdata.tests.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Problem;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.MultipartCodec;
import io.mcdata.security.KeySource;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.xml.EncryptedUris;
import io.mcdata.security.internal.xml.XmlKey;
import io.mcdata.sip.XmlProtection;
import io.mcdata.sip.internal.xml.ProtectedBodies;
import io.mcdata.testing.RawSip;
import io.mcdata.testing.SignOnData;
import io.mcdata.tests.fixtures.ScriptedMediaFixture;
import java.io.IOException;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** For tests of Ben's client, which shares the CSK of the sign-on vectors with a scripted server. */
abstract class ProtectedXmlFixture extends ScriptedMediaFixture {
    static final String BEN = "sip:ben@example.org";
    static final byte[] CSK = HexFormat.of().parseHex("202122232425262728292a2b2c2d2e2f");
    static final XmlKey KEY = XmlKey.derive(CSK, 0x20000001, BEN);
    static final MultipartCodec MULTIPART = MultipartCodec.create();

    ProtectedXmlFixture() throws IOException {
        clock.advance(Duration.between(clock.now(), Instant.parse("2026-12-24T00:00:00Z")));
        builder.user(BEN).keys(KeySource.preShared("20000001", CSK));
    }

    static String sample(String name) {
        return new String(SignOnData.bytes("sip/" + name + ".sip"), ISO_8859_1);
    }

    static String text(Body body) {
        return new String(body.content().toByteArray(), ISO_8859_1);
    }

    static List<Body> parts(RawSip message) throws MalformedBodyException {
        return MULTIPART.unpack(
                Body.of(message.header("Content-Type"), message.body().getBytes(ISO_8859_1)));
    }

    static List<Body> protect(XmlProtection protection, Body... parts) throws ProtectionException {
        return new ArrayList<>(
                ProtectedBodies.protect(List.of(parts), protection, KEY, EncryptedUris.STANDARD, new SecureRandom()));
    }

    static String request(String method, List<Body> parts) {
        Body body = MULTIPART.pack(parts);
        return RawSip.request(method, text(body), "Content-Type: " + body.contentType());
    }

    /** Sends the request, and checks the refusal, its report, and that nothing else came of the request. */
    void assertRefused(String request, int warning, String cause) throws Exception {
        RawSip answer = server.ask(request);
        assertThat(answer.status()).isEqualTo(403);
        assertThat(answer.header("Warning"))
                .startsWith("399 ")
                .endsWith(
                        warning == 139
                                ? "\"139 integrity protection check failed\""
                                : "\"140 unable to decrypt XML content\"");
        Problem problem = inbox.problem();
        assertThat(problem.kind()).isEqualTo(Problem.Kind.SECURITY);
        assertThat(problem.detail()).contains(cause);
        assertThat(server.drain()).isEmpty();
        assertThat(inbox.messages).isEmpty();
    }
}
