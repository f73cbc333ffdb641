package io.mcdata.tests.login;

import static io.mcdata.security.AccessTokenException.Reason.REFUSED;
import static io.mcdata.security.AccessTokenException.Reason.TLS;
import static io.mcdata.security.AccessTokenException.Reason.UNREACHABLE;
import static io.mcdata.tests.login.LabLogins.assertFails;
import static io.mcdata.tests.login.ScriptedIdentityServer.CODE;
import static io.mcdata.tests.login.ScriptedIdentityServer.INPUTS;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.oidc.OidcLogin;
import io.mcdata.security.AccessTokenException.Reason;
import io.mcdata.testing.TestCertificate;
import io.mcdata.testkit.ManualClock;
import io.mcdata.tests.login.ScriptedIdentityServer.Answer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The way from the authentication request to the code, and where the password may go on that way. */
class LoginFormTest {
    private static final String AUTHORISE = "GET /idms/authorize";

    private final ManualClock clock = new ManualClock(Instant.now());

    @AutoClose
    private final ScriptedIdentityServer server = new ScriptedIdentityServer();

    @AutoClose
    private final OidcLogin login = server.login().scheduler(clock).build();

    LoginFormTest() throws Exception {}

    private List<String> withPassword() {
        return server.requests.stream()
                .filter(request -> request.contains("hush"))
                .toList();
    }

    @Test
    void theRequestHasTheParametersOfTheStandard() {
        login.get();

        assertThat(server.query.replace("%3A", ":").replace("%20", "+").split("&"))
                .contains(
                        "response_type=code",
                        "client_id=console",
                        "redirect_uri=http:%2F%2F127.0.0.1%2Fcb",
                        "acr_values=3gpp:acr:password",
                        "code_challenge_method=S256",
                        "scope=openid+3gpp:mc:data_service+3gpp:mc:data_key_management_service"
                                + "+3gpp:mc:data_config_management_service+3gpp:mc:data_group_management_service")
                .anyMatch(parameter -> parameter.matches("code_challenge=[\\w-]{43}"))
                .anyMatch(parameter -> parameter.matches("nonce=[\\w-]{22,}"));
    }

    @Test
    void fillsInTheFormAsABrowserWould() {
        server.on(AUTHORISE, Answer.page("""
                <form action=/search><input name=q></form>
                <!-- <form method=post action=/old><input type=password name=x></form> -->
                <script>let a = '<form method=post><input type=password name=y>';</script>
                <FORM onsubmit="return a > b" METHOD='Post' action="../login?a=1&amp;b=2">
                <input type=hidden name=csrf value="a&quot;&#x26;&#61;b"/><input type=checkbox name=stay>
                <input type=hidden name=off value=1 disabled>
                <input TYPE = "Email" name=mail><input name=second><input name=pw type="password">
                <button name=go>Go</button><button name=cancel>Cancel</button></FORM>
                """));

        assertThat(login.get()).isEqualTo("first");
        assertThat(withPassword()).containsExactly("POST /login csrf=a%22%26%3Db&go=&mail=ann&pw=hush");
    }

    @Test
    void answersARequestIdInJsonAsOpenMcxWantsIt() {
        server.on(AUTHORISE, Answer.page("{\"request_id\":\"r1\"}"));
        server.on("POST /idms/login", CODE);

        assertThat(login.get()).isEqualTo("first");
        assertThat(withPassword()).containsExactly("POST /idms/login request_id=r1&username=ann&password=hush");
    }

    @Test
    void repeatsTheRequestInThePostAsVectorCoreWantsIt() {
        server.on(AUTHORISE, Answer.page("<form method=post action=/idms/authorize>" + INPUTS));
        server.on("POST /idms/authorize", CODE);

        assertThat(login.mcDataId()).contains(LabLogins.ANN);
        assertThat(withPassword())
                .singleElement()
                .asString()
                .contains("client_id=console", "code_challenge=", "state=");
    }

    @ParameterizedTest
    @ValueSource(strings = {"https://127.0.0.1:OTHER/login", "http://127.0.0.1:OWN/login", "//localhost:OWN/login"})
    void neitherAFormNorARedirectTakesThePasswordToAnotherOrigin(String pattern) throws Exception {
        try (ScriptedIdentityServer other = new ScriptedIdentityServer()) {
            String url =
                    pattern.replace("OTHER", "" + other.issuer.getPort()).replace("OWN", "" + server.issuer.getPort());
            for (Answer answer :
                    List.of(Answer.page("<form method=post action=" + url + ">" + INPUTS), Answer.redirect(url))) {
                server.on(AUTHORISE, answer);
                assertFails(login::get, REFUSED, "the password goes only to " + server.issuer);
            }

            assertThat(other.requests).isEmpty();
            assertThat(withPassword()).isEmpty();
        }
    }

    @Test
    void noPasswordGoesInAUrlOrToAnUntrustedServer() throws Exception {
        try (OidcLogin distrusting = server.login()
                .sslContext(TestCertificate.of("dns:other").anonymousContext())
                .build()) {
            assertFails(distrusting::get, TLS, "its certificate is not from a trusted CA");
        }
        server.on(AUTHORISE, Answer.page("<form action=/login>" + INPUTS));

        assertFails(login::get, REFUSED, "would put the password in a URL");
        assertThat(server.requests).containsExactly(AUTHORISE + " ");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            401 | ''                                                  | AUTHENTICATION | did not accept the password | 1
            200 | ''                                                  | AUTHENTICATION | may want a second factor    | 1
            302 | http://127.0.0.1/cb?state=STATE&error=access_denied | AUTHENTICATION | access_denied               | 1
            302 | http://127.0.0.1/cb?state=other&code=1              | REFUSED        | does not have the state     | 2
            302 | http://127.0.0.1/cb?state=STATE                     | REFUSED        | has no code                 | 2
            307 | /login                                              | REFUSED        | answered 404                | 2
            400 | ''                                                  | AUTHENTICATION | did not accept the password | 2
            503 | ''                                                  | UNREACHABLE    | answered 503                | 2
            """)
    void onlyAPassingFaultLetsThePasswordGoAgain(int status, String location, Reason reason, String words, int posts) {
        server.on("POST /login", new Answer(status, location, "<form method=post><input name=otp></form>"));

        assertFails(login::get, reason, words);
        assertFails(login::get, reason, words);
        assertThat(withPassword()).hasSize(1);

        clock.advance(Duration.ofMinutes(1));
        assertFails(login::get, reason, words);
        assertThat(withPassword()).hasSize(posts);
    }

    @Test
    void theWaitAfterAFaultDoublesUpTo32Minutes() {
        server.on("POST /login", new Answer(429, "", ""));
        for (int minutes : new int[] {1, 2, 4, 8, 16, 32, 32}) {
            assertFails(login::get, UNREACHABLE, "answered 429");
            clock.advance(Duration.ofMinutes(minutes).minusSeconds(1));
            assertFails(login::get, UNREACHABLE, "not sent again until " + minutes + " min");
            clock.advance(Duration.ofSeconds(1));
        }
        assertThat(withPassword()).hasSize(7);

        server.on("POST /login", CODE);
        clock.step(Duration.ofMinutes(-95));
        assertThat(login.get()).isEqualTo("first");
    }

    @Test
    void redirectsAndPagesHaveLimits() {
        server.on(AUTHORISE, Answer.redirect("/idms/authorize"));
        assertFails(login::get, REFUSED, "redirects more than 10 times");
        assertThat(server.requests).hasSize(11);

        server.on(AUTHORISE, Answer.page("<input \"".repeat(65_536)));
        assertFails(login::get, REFUSED, "has no form that asks for a password");
        server.on(AUTHORISE, Answer.page("x".repeat(512 * 1024 + 1)));
        assertFails(login::get, REFUSED, "more than the limit of 524288 octets");
        server.on(AUTHORISE, new Answer(429, "", ""));
        assertFails(login::get, UNREACHABLE, "answered 429");
    }
}
