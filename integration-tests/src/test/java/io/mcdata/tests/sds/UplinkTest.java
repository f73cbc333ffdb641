package io.mcdata.tests.sds;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.Dialect;
import io.mcdata.core.Message;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.mime.Body;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UplinkTest extends ScriptedServerFixture {
    private static final String CHALLENGE = "Proxy-Authenticate: Digest realm=\"example.org\", qop=\"auth\", nonce=";

    private static String ids(Message message) {
        return (message.conversationId() + "" + message.messageId()).replace("-", "");
    }

    @Test
    void aOneToOneMessageIsAsTheStandardHasIt() throws Exception {
        connect();

        SentMessage sent = client.send(ShortData.to("sip:b&b@example.org")
                .text("Hi")
                .request(DispositionRequest.READ)
                .build());
        RawSip request = server.answer("202 Accepted");

        assertThat(sent.result().get().isAccepted()).isTrue();
        assertThat(request.startLine()).isEqualTo("MESSAGE sip:mcdata@example.org SIP/2.0");
        assertThat(request.header("From")).startsWith("<sip:ann@example.org>;tag=");
        assertThat(request.header("Contact")).isNull();
        assertThat(request.headers("Accept-Contact"))
                .containsExactly(
                        "*;+g.3gpp.mcdata.sds;require;explicit",
                        "*;+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcdata.sds\";require;explicit");
        assertThat(request.header("P-Preferred-Service")).isEqualTo("urn:urn-7:3gpp-service.ims.icsi.mcdata.sds");
        assertThat(request.parts(Body.MCDATA_INFO).get(0))
                .contains("<mcdata-Params><request-type>one-to-one-sds</request-type></mcdata-Params>");
        assertThat(request.parts(Body.RESOURCE_LISTS).get(0)).contains("<entry uri=\"sip:b&amp;b@example.org\"/>");
        assertThat(request.parts(Body.SIGNALLING))
                .containsExactly(RawSip.octets("01 006ab66240" + ids(sent.message()) + "82"));
        assertThat(request.parts(Body.PAYLOAD)).containsExactly(RawSip.octets("03 01 78 0003 01 4869"));
    }

    @Test
    void aGroupMessageNamesTheGroupAndTheClient() throws Exception {
        builder.clientId("urn:uuid:1").dialect(Dialect.cims());
        connect();

        client.send(ShortData.toGroup("sip:fire@example.org").text("Hi").build());
        RawSip request = server.next();

        assertThat(request.parts(Body.RESOURCE_LISTS)).isEmpty();
        assertThat(request.parts(Body.PAYLOAD)).containsExactly("AwF4AAMBSGk=");
        assertThat(request.parts(Body.MCDATA_INFO).get(0))
                .contains("<request-type>group-sds</request-type>"
                        + "<mcdata-request-uri type=\"Normal\"><mcdataURI>"
                        + "sip:fire@example.org</mcdataURI></mcdata-request-uri>"
                        + "<mcdata-client-id type=\"Normal\"><mcdataString>"
                        + "urn:uuid:1</mcdataString></mcdata-client-id>");
    }

    @Test
    void aNotificationFollowsThe200AndNamesTheMcDataIds() throws Exception {
        builder.id("sip:unit7@example.org");
        connect();

        assertThat(server.ask(RawSip.sds("Hello", "81")).status()).isEqualTo(200);
        RawSip notification = server.next();

        assertThat(notification.startLine()).isEqualTo("MESSAGE sip:mcdata@example.org SIP/2.0");
        assertThat(notification.parts(Body.MCDATA_INFO))
                .singleElement()
                .asString()
                .doesNotContain("request-type");
        assertThat(notification.parts(Body.RESOURCE_LISTS).get(0)).contains("\"sip:bob@example.org\"");
        assertThat(notification.parts(Body.PAYLOAD)).isEmpty();
        assertThat(notification.parts(Body.SIGNALLING))
                .containsExactly(
                        RawSip.octets("05 02 006ab66240" + ids(inbox.message()) + "51 0015") + "sip:unit7@example.org");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "399 example.org \"116 user is not part of the group\"",
                "399 [::1]:5060 \"116 x\"",
                "399 \"116\"",
                "116 CIMS \"not a member\"",
                "116 CIMS \"500 members, and not this user\"",
                "399 example.org \"text alone\", 370 example.org \"no bandwidth\", 116 CIMS \"x\"",
                "301 example.org \"other, text\", 399 example.org \"116 \\\"x\\\"\""
            })
    void aRefusalCarriesTheWarningCode(String warning) throws Exception {
        connect();

        SentMessage sent = client.send(HELLO);
        server.answer("403 Forbidden", "Warning: " + warning);

        assertThat(sent.result().get())
                .hasToString("refused: 403 Forbidden, warning 116 (the user is not a member of the group)");
    }

    @ParameterizedTest
    @ValueSource(strings = {"413 Request Entity Too Large", "513 Message Too Large"})
    void aMessageThatIsTooLargeForAProxyMovesToMsrp(String refusal) throws Exception {
        connect();

        client.send(HELLO);
        server.answer(refusal);

        RawSip invite = server.next();
        assertThat(invite.text()).startsWith("INVITE").contains("m=message");
        assertThat(invite.header("Contact")).contains(";transport=tcp;ob>");
    }

    @Test
    void aRedirectedMessageIsRefused() throws Exception {
        connect();

        SentMessage sent = client.send(HELLO);
        server.answer("302 Moved Temporarily", "Contact: <sip:other@example.org>");

        assertThat(sent.result().get().toString()).startsWith("refused: 302");
        assertThat(server.drain()).isEmpty();
    }

    @Test
    void silenceIsUnconfirmedAndAConnectionCarriesNoRepeats() throws Exception {
        connect();
        SentMessage sent = client.send(HELLO);
        server.answer("100 Trying");

        for (int tick = 0; tick < 39; tick++) {
            assertThat(after(Duration.ofMillis(500))).isEmpty();
        }
        assertThat(sent.result()).isNotDone();
        clock.advance(Duration.ofMillis(500));

        assertThat(sent.result().get()).isInstanceOf(SendResult.Unconfirmed.class);
    }

    @Test
    void aNonceIsReusedSoThatBodiesGoOnce() throws Exception {
        builder.password("secret");
        connect();

        client.send(HELLO);
        RawSip first = server.answer("407 Who", CHALLENGE + "\"a\"");
        RawSip retry = server.answer("202 Accepted");
        SentMessage next = client.send(HELLO);
        RawSip cached = server.answer("407 Expired", CHALLENGE + "\"b\"");
        RawSip renewed = server.answer("202 Accepted");

        assertThat(retry.body()).isEqualTo(first.body());
        assertThat(retry.startLine()).isEqualTo(first.startLine());
        assertThat(retry.header("Via")).isNotEqualTo(first.header("Via"));
        assertThat(retry.header("CSeq")).isEqualTo("2 MESSAGE");
        assertThat(retry.header("Proxy-Authorization")).contains("nonce=\"a\"", "nc=00000001");
        assertThat(cached.header("Proxy-Authorization")).contains("nonce=\"a\"", "nc=00000002");
        assertThat(renewed.headers("Proxy-Authorization"))
                .singleElement()
                .asString()
                .contains("nonce=\"b\"", "nc=00000001");
        assertThat(next.result().get().isAccepted()).isTrue();
    }

    @Test
    void aPayloadOverTheLimitNeverLeaves() throws Exception {
        connect();

        ShortData.Builder data = ShortData.to("sip:bob@example.org").text("x");
        IntStream.range(0, 32).forEach(n -> data.binary(new byte[32_768]));

        SendResult result = client.send(data.build()).result().get();

        assertThat(result).hasToString("not sent: the payload has 1048577 octets, and the limit is 1048576");
        assertThat(server.drain()).isEmpty();
    }

    @Test
    void aResponseThatIsNotOursChangesNothing() throws Exception {
        connect();
        SentMessage sent = client.send(HELLO);
        RawSip request = server.next();

        server.send(request.reply("403 Other branch").replace("z9hG4bK", "z9hG4bKx"));
        server.send(request.reply("403 Other method").replace("1 MESSAGE", "1 OPTIONS"));
        server.send(request.reply("202 Accepted"));
        server.send(request.reply("403 Too late"));

        assertThat(sent.result().get().isAccepted()).isTrue();
        assertThat(server.drain()).isEmpty();
    }
}
