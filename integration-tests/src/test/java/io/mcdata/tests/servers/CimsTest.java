package io.mcdata.tests.servers;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.Dialect;
import io.mcdata.core.Message;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.mime.Body;
import io.mcdata.testing.Bytes;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.nio.file.Files;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the CIMS server demands of a client, and the forms in which it passes requests on. */
class CimsTest extends ScriptedServerFixture {
    @BeforeEach
    void speakCims() throws Exception {
        builder.dialect(Dialect.cims());
        connect();
    }

    /** Otherwise CIMS answers 403 with warning 216. */
    @Test
    void aNotificationGoesToThePsiAndNamesTheOriginalSenderAndTheSameGroup() throws Exception {
        server.ask(Files.readString(Prerequisites.sharedData("peer-messages/cims-sds-group.sip"), ISO_8859_1));

        RawSip notification = server.next();

        assertThat(notification.startLine()).isEqualTo("MESSAGE sip:mcdata@example.org SIP/2.0");
        assertThat(notification.parts(Body.RESOURCE_LISTS).get(0))
                .contains("<entry uri=\"sip:+82510002001@ptt.cims.example.kr\"/>");
        assertThat(notification.parts(Body.MCDATA_INFO).get(0))
                .contains("<mcdata-calling-group-id type=\"Normal\"><mcdataURI>tel:g101</mcdataURI>");
        assertThat(notification.body()).as("a C string ends at NUL").doesNotContain("\0");
    }

    @ParameterizedTest
    @CsvSource({"sip:+8202@example.org, sip:+8202@example.org", "sip:+82029@example.org, tel:+8202", "'', tel:+8202"})
    void aNotificationWithTelIdsCounts(String senderIe, String shownAs) throws Exception {
        SentMessage sent = client.send(ShortData.to("sip:+8202@example.org")
                .text("Hi")
                .request(DispositionRequest.DELIVERY)
                .build());
        assertThat(server.answer("200 OK").body()).doesNotContain("\0");
        Message message = sent.message();
        String ids = ("" + message.conversationId() + message.messageId()).replace("-", "");
        String ie = senderIe.isEmpty() ? "" : "51 %04x".formatted(senderIe.length()) + Bytes.hexOf(senderIe);

        RawSip answer = server.ask(RawSip.message(
                Body.MCDATA_INFO,
                "<mcdatainfo><mcdata-request-uri>tel:+8201</mcdata-request-uri>"
                        + "<mcdata-calling-user-id>tel:+8202</mcdata-calling-user-id></mcdatainfo>",
                Body.SIGNALLING,
                RawSip.octets("05 02 006ab66240" + ids + ie)));

        assertThat(answer.status()).isEqualTo(200);
        assertThat(sent.delivered().get()).isTrue();
        assertThat(inbox.disposition().from()).get().hasToString(shownAs);
    }
}
