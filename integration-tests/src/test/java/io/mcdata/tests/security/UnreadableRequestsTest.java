package io.mcdata.tests.security;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Problem;
import io.mcdata.mime.Body;
import io.mcdata.security.KeySource;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.RawSip;
import io.mcdata.testing.SignOnData;
import io.mcdata.tests.fixtures.ScriptedMediaFixture;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What cannot be decrypted is refused with its cause, and never shown in part. */
class UnreadableRequestsTest extends ScriptedMediaFixture {
    UnreadableRequestsTest() throws IOException {}

    private static String sample(String name) throws IOException {
        return Files.readString(Prerequisites.sharedData(name), ISO_8859_1);
    }

    private static String shortDataWith(String type, String xml) {
        RawSip plain = new RawSip(RawSip.sds("Hello", "81"), "TCP");
        return RawSip.message(
                type,
                xml,
                Body.SIGNALLING,
                plain.parts(Body.SIGNALLING).get(0),
                Body.PAYLOAD,
                plain.parts(Body.PAYLOAD).get(0));
    }

    private void assertRefusedForItsXml(String request) throws Exception {
        RawSip answer = server.ask(request);

        assertThat(answer.status()).isEqualTo(403);
        // Signatures are checked first, and this client has no CSK to check them with.
        assertThat(answer.header("Warning"))
                .startsWith("399 ")
                .endsWith(
                        request.contains("mcptt-signed")
                                ? "\"139 integrity protection check failed\""
                                : "\"140 unable to decrypt XML content\"");
        Problem problem = inbox.problem();
        assertThat(problem.kind()).isEqualTo(Problem.Kind.SECURITY);
        assertThat(problem.detail()).contains("XML protection");
        assertThat(server.drain()).as("no notification").isEmpty();
        assertThat(inbox.messages).isEmpty();
        assertThat(inbox.invitations).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"one-to-one", "group", "reference-without-cid", "bad-ciphertext", "bad-unknown-key-id"})
    void aMessageWithEncryptedXmlGets403(String name) throws Exception {
        builder.user("sip:ben@example.org");
        connect();

        assertRefusedForItsXml(sample("sign-on/sip/" + name + ".sip"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"info", "info-prefixed", "lists", "lists-url-safe", "pidf"})
    void everyEncryptedFormIsRefusedInAMessageAndInAnInviteAndInUtf16(String name) throws Exception {
        String xml = sample("sign-on/xml/" + name + ".xml");
        String type =
                name.startsWith("info") ? Body.MCDATA_INFO : name.startsWith("lists") ? Body.RESOURCE_LISTS : Body.PIDF;
        String offer = new RawSip(RawSip.message(Body.SDP, sdp("sendrecv", "actpass"), type, xml), "TCP").body();
        connect();

        assertRefusedForItsXml(shortDataWith(type, xml));
        assertRefusedForItsXml(shortDataWith(type, new String(xml.getBytes(UTF_16), ISO_8859_1)));
        assertRefusedForItsXml(RawSip.request(
                "INVITE", offer, "Contact: <sip:focus@example.org>", "Content-Type: multipart/mixed;boundary=part"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<alert-ind type='encrypted'>QUJD</alert-ind>",
                "<alert-ind type='&#69;ncrypted'>QUJD</alert-ind>",
                "<mcdata-calling-group-id><x:EncryptedData xmlns:x='urn:x'/></mcdata-calling-group-id>"
            })
    void eitherSignOfEncryptionIsEnough(String element) throws Exception {
        connect();

        assertRefusedForItsXml(shortDataWith(Body.MCDATA_INFO, "<mcdatainfo>" + element + "</mcdatainfo>"));
    }

    @Test
    void clearXmlIsTakenThoughItIsSignedOrSpeaksOfEncryption() throws Exception {
        builder.user("sip:ben@example.org").keys(KeySource.keyFile(SignOnData.path("csk.keyfile")));
        connect();

        assertThat(server.ask(shortDataWith(
                                Body.MCDATA_INFO,
                                "<mcdatainfo><mcdata-calling-user-id type='Normal'>sip:EncryptedData@example.org"
                                        + "</mcdata-calling-user-id></mcdatainfo>"))
                        .status())
                .isEqualTo(200);
        assertThat(inbox.message().from()).get().hasToString("sip:EncryptedData@example.org");
        server.answer("202 Accepted");
        assertThat(server.ask(sample("sign-on/sip/signed-only.sip")).status()).isEqualTo(200);
        assertThat(inbox.message().text()).isEqualTo("signed only");
    }

    @ParameterizedTest
    @CsvSource({
        "vectorcore-relays-csk-signalling, no CSK with the ID 21a01036, The sender should then use clear signalling",
        "vectorcore-drops-mikey-part, no PCK 146743d0 for sip:ann@example.org, A server may have removed that key part"
    })
    void whatVectorCoreSpoilsIsRefusedWithItsLikelyCause(String name, String fact, String advice) throws Exception {
        builder.user("sip:bob@example.org");
        connect();

        assertThat(server.ask(sample("server-messages/" + name + ".sip")).status())
                .isEqualTo(606);

        assertThat(inbox.problem().detail()).contains(fact, advice);
        assertThat(inbox.messages).isEmpty();
    }
}
