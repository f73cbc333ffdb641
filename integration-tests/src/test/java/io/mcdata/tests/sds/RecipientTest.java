package io.mcdata.tests.sds;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Problem;
import io.mcdata.mime.Body;
import io.mcdata.sip.Authorisation;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedMediaFixture;
import java.io.IOException;
import java.util.Base64;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A request for another user is refused, and a request that may be for sip:ann@example.org is not. */
class RecipientTest extends ScriptedMediaFixture {
    RecipientTest() throws IOException {}

    private static String info(String recipient, String more) {
        return "<mcdatainfo><mcdata-Params><mcdata-request-uri><mcdataURI>" + recipient
                + "</mcdataURI></mcdata-request-uri><mcdata-calling-user-id>sip:bob@example.org"
                + "</mcdata-calling-user-id>" + more + "</mcdata-Params></mcdatainfo>";
    }

    private static String shortData(String recipient, String more, String optionalIesInHex) {
        RawSip plain = new RawSip(RawSip.sds("Hello", optionalIesInHex), "TCP");
        return RawSip.message(
                Body.MCDATA_INFO,
                info(recipient, more),
                Body.SIGNALLING,
                plain.parts(Body.SIGNALLING).get(0),
                Body.PAYLOAD,
                plain.parts(Body.PAYLOAD).get(0));
    }

    private void assertRefused(String request, String recipient) throws Exception {
        assertThat(server.ask(request).status()).isEqualTo(404);
        Problem problem = inbox.problem();
        assertThat(problem.kind()).isEqualTo(Problem.Kind.DISCARDED);
        assertThat(problem.detail()).contains("for " + recipient + " is refused");
        assertThat(server.drain()).as("no DELIVERED").isEmpty();
        assertThat(inbox.messages).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "sip:eve@example.org, sip:eve@example.org, ''",
        "sip:eve@example.org, sip:ann@example.org, ''",
        "sip:joanna@example.org, sip:ann@example.org, ''",
        "sip:eve@other.example.org, sip:eve@example.org, ''",
        "sip:eve@example.org, sip:ann@example.org, <request-type>group-sds</request-type>"
                + "<mcdata-calling-group-id>sip:fire@example.org</mcdata-calling-group-id>"
    })
    void aMessageForAnotherUserGets404(String recipient, String sipAddress, String more) throws Exception {
        connect();

        assertRefused(shortData(recipient, more, "81").replace("sip:ann@example.org", sipAddress), recipient);
    }

    @Test
    void anInviteForAnotherUserGets404() throws Exception {
        connect();
        String parts =
                RawSip.message(Body.SDP, sdp("sendrecv", "actpass"), Body.MCDATA_INFO, info("sip:eve@example.org", ""));

        assertRefused(
                RawSip.request(
                        "INVITE",
                        new RawSip(parts, "TCP").body(),
                        "Contact: <sip:focus@example.org>",
                        "Content-Type: multipart/mixed;boundary=part"),
                "sip:eve@example.org");
    }

    @ParameterizedTest
    @CsvSource({
        "sip:ann@example.org, ''",
        "SIPS:%41nn@Example.org:5061;user=phone, ''",
        "ann@example.org, ''",
        "tel:+4930123, ''",
        "sip:mcdata@example.org, ''",
        "sip:fire@example.org, <request-type>group-sds</request-type>",
        "sip:adhoc@example.org, <request-type>ad-hoc-group-sds</request-type>",
        "sip:fire@example.org, <mcdata-calling-group-id>sip:fire@example.org</mcdata-calling-group-id>",
        "sip:chief@example.org, <called-functional-alias-URI>sip:chief@example.org</called-functional-alias-URI>",
        "sip:chief@example.org, <call-to-functional-alias-ind>true</call-to-functional-alias-ind>"
    })
    void ourIdInAnySpellingAndGroupsAliasesAndNumbersAreTaken(String recipient, String more) throws Exception {
        connect();

        assertThat(server.ask(shortData(recipient, more, "")).status()).isEqualTo(200);

        assertThat(inbox.message().text()).isEqualTo("Hello");
        assertThat(inbox.problems).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"sip:ann.mcdata@example.org", "sip:unit7@mcdata.example.org"})
    void withoutAnIdOfOurOwnOneThatMayBeOursIsTakenAndReportedOnce(String recipient) throws Exception {
        connect();

        for (int i = 0; i < 2; i++) {
            assertThat(server.ask(shortData(recipient, "", "")).status()).isEqualTo(200);
            inbox.message();
        }

        assertThat(inbox.problem().toString()).startsWith("CONFIGURATION").endsWith("the MCData ID to " + recipient);
        assertThat(inbox.problems).isEmpty();
    }

    @Test
    void withAnIdOfOurOwnOnlyThatAndTheSipIdentityAreOurs() throws Exception {
        builder.id("sip:unit7@mcdata.example.org");
        connect();

        assertRefused(shortData("sip:unit8@mcdata.example.org", "", "81"), "sip:unit8@mcdata.example.org");
        for (String ours : new String[] {"sip:unit7@mcdata.example.org", "sip:ann@example.org"}) {
            assertThat(server.ask(shortData(ours, "", "")).status()).isEqualTo(200);
        }
    }

    @Test
    void theIdThatOurTokenNamesIsOurs() throws Exception {
        String claims = Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString("{\"mcdata_id\":\"sip:unit7@example.org\"}".getBytes(UTF_8));
        builder.accessToken(() -> "e30." + claims + ".c2ln")
                .authorisation(Authorisation.REGISTER)
                .subscribe(false);
        connect();

        assertThat(server.ask(shortData("sip:unit7@example.org", "", "")).status())
                .isEqualTo(200);
    }
}
