package io.mcdata.tests.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.codec.McDataMessage;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.mime.Body;
import io.mcdata.mime.McDataInfo;
import io.mcdata.security.KeySource;
import io.mcdata.security.MessageKey;
import io.mcdata.security.PayloadProtector;
import io.mcdata.security.ProtectionException;
import io.mcdata.sip.XmlProtection;
import io.mcdata.testing.RawSip;
import java.io.IOException;
import java.time.Clock;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** No change to one octet of a protected body makes the client show anything but what was sent. */
class AlteredRequestTest extends ProtectedXmlFixture {
    private static final String ANN = "sip:ann@example.org";
    private static final String GROUP = "sip:fire@example.org";
    private static final String TEXT = "Use gate 2";
    private static final byte[] GMK = HexFormat.of().parseHex("000102030405060708090a0b0c0d0e0f");

    private final List<Body> xml = protect(
            XmlProtection.BOTH,
            McDataInfo.builder()
                    .requestType("group-sds")
                    .callingUserId(ANN)
                    .callingGroupId(GROUP)
                    .build()
                    .toBody());

    AlteredRequestTest() throws IOException, ProtectionException {}

    /** Makes a message with a new ID, since the client would take a repeated ID for a duplicate. */
    private Body newMessage() throws Exception {
        RawSip clear = new RawSip(RawSip.sds(TEXT, ""), "TCP");
        List<Body> parts = new ArrayList<>(xml);
        parts.add(protectedPart(clear, Body.SIGNALLING, MessageKey.of("20000001", CSK)));
        parts.add(protectedPart(clear, Body.PAYLOAD, MessageKey.of("00000001", GMK)));
        return MULTIPART.pack(parts);
    }

    private Body protectedPart(RawSip clear, String type, MessageKey key) throws Exception {
        McDataMessage message = McDataMessage.decode(clear.parts(type).get(0).getBytes(ISO_8859_1));
        return Body.of(
                type,
                PayloadProtector.builder(ANN)
                        .clock(Clock.fixed(clock.now(), ZoneOffset.UTC))
                        .build()
                        .protect(message, key)
                        .encode());
    }

    private boolean isAccepted(String contentType, byte[] body, String change) throws Exception {
        int status = server.ask(RawSip.request("MESSAGE", new String(body, ISO_8859_1), "Content-Type: " + contentType))
                .status();
        assertThat(status).as(change).isNotEqualTo(500);
        if (status == 200) {
            Message message = inbox.messages.poll(20, TimeUnit.SECONDS);
            assertThat(message).as(change).isNotNull();
            assertThat(List.of(message.from(), message.group(), message.text()))
                    .as(change)
                    .containsExactly(Optional.of(McDataId.of(ANN)), Optional.of(McDataId.of(GROUP)), TEXT);
        }
        return status == 200;
    }

    @Test
    void eachAlteredOctetIsRefusedOrMeansTheSame() throws Exception {
        builder.xmlProtection(XmlProtection.BOTH).keys(KeySource.preShared("00000001", GMK));
        connect();
        Random random = new Random(24_282);
        Body body = newMessage();
        int refused = 0;
        for (int offset = 0; offset < body.content().length(); offset++) {
            byte[] altered = body.content().toByteArray();
            // One low bit mostly leaves the XML well-formed, and so reaches the deeper checks.
            int mask = random.nextBoolean() ? 1 << random.nextInt(6) : 1 + random.nextInt(255);
            altered[offset] ^= (byte) mask;
            String change = "octet " + offset + " xor " + mask + ", after "
                    + text(body).substring(Math.max(0, offset - 40), offset);
            if (isAccepted(body.contentType(), altered, change)) {
                body = newMessage();
            } else {
                refused++;
            }
        }
        assertThat(isAccepted(body.contentType(), body.content().toByteArray(), "no change"))
                .isTrue();
        assertThat(refused).isGreaterThan(body.content().length() * 8 / 10);
        assertThat(inbox.messages).isEmpty();
    }
}
