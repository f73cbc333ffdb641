package io.mcdata.tests.login;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.oidc.OidcLogin;
import io.mcdata.sip.McDataClient;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabIdentityServer;
import io.mcdata.testkit.LabKms;
import io.mcdata.tests.fixtures.CommandRun;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The login command, and the login that any other command makes by itself. */
class LoginCommandTest {
    private static final String PASSWORD = "pässword 1";

    @AutoClose
    private final LabIdentityServer identity =
            LabLogins.server().user("cat", PASSWORD, "sip:unit-7@example.org").start();

    @AutoClose
    private final Lab lab =
            Lab.builder().tokens(identity::accepts).requireAuthorisation(true).start();

    private final Map<String, String> environment = new HashMap<>();

    @TempDir
    Path home;

    @BeforeEach
    void setEnvironment() throws Exception {
        Path authority = Files.writeString(
                home.resolve("ca.pem"), identity.certificatePem().orElseThrow());
        environment.putAll(Map.of(
                "HOME",
                home.toString(),
                "MCDATA_CA_FILE",
                authority.toString(),
                "MCDATA_ISSUER",
                identity.issuer().toString(),
                "MCDATA_OAUTH_CLIENT",
                "console",
                "MCDATA_REDIRECT_URI",
                "http://127.0.0.1/cb",
                "MCDATA_LOGIN_USER",
                "cat",
                "MCDATA_LOGIN_PASSWORD",
                PASSWORD,
                "MCDATA_SERVER",
                "127.0.0.1:" + lab.address().getPort(),
                "MCDATA_PSI",
                "sip:mcdata@example.org",
                "MCDATA_USER",
                "sip:unit-7@example.org"));
    }

    private CommandRun run(String line) {
        return new CommandRun(new byte[0], Map.copyOf(environment), line.split(" "));
    }

    private CommandRun send(String more) {
        return run("send --to sip:ann@example.org" + more + " Hello");
    }

    @Test
    void laterCommandsNeedNoPasswordAfterALogin() throws Exception {
        assertThat(run("login").out())
                .startsWith("logged in as sip:unit-7@example.org; the tokens are in " + home.resolve(".local/state"));
        environment.remove("MCDATA_LOGIN_PASSWORD");
        identity.revokeAccessTokens();

        CommandRun send;
        try (OidcLogin login = LabLogins.ann(identity).build();
                McDataClient ann = lab.client(LabLogins.ANN).accessToken(login).build()) {
            ann.onMessage(message -> {});
            ann.connect();
            send = send(" --trace");
            send.code();
        }

        assertThat(send.out()).startsWith("accepted");
        assertThat(send.errSoFar()).contains("PUBLISH").doesNotContain(identity.issuedTokens());
        assertThat(identity.passwordTries()).as("one try for each user").isEqualTo(2);
    }

    @Test
    void aCommandLogsInOnceForTheServerAndTheKmsAndTakesItsIdFromTheToken() throws Exception {
        environment.remove("HOME");
        environment.put("MCDATA_USER", "sip:cat@example.org");
        try (LabKms kms = LabKms.builder()
                .tls(identity.clientSslContext())
                .tokens(identity::accepts)
                .start()) {
            CommandRun send = send(" --trace --no-csk-upload --affiliate sip:fire@example.org --kms " + kms.url());
            send.code();

            assertThat(send.errSoFar())
                    .contains("entity=\"sip:unit-7@example.org\"")
                    .doesNotContain("one token serves");
            assertThat(identity.passwordTries()).isEqualTo(1);
        }
    }

    @ParameterizedTest
    @CsvSource({"login", "listen", "listen --id sip:unit-7@example.org", "send --to sip:ann@example.org Hello"})
    void aWrongPasswordIsTriedOnceAndIsExitCodeFour(String line) {
        environment.put("MCDATA_LOGIN_PASSWORD", "wrong");
        CommandRun command = run(line);

        command.assertFails(4, "the identity server did not accept the password for cat");
        assertThat(command.errSoFar()).contains("MCDATA_LOGIN_PASSWORD");
        assertThat(identity.passwordTries()).isEqualTo(1);
    }

    @Test
    void readsAPasswordFileAsWindowsSavesIt() throws Exception {
        Path file = Files.writeString(home.resolve("password.txt"), PASSWORD + " \r\n\r\n", UTF_16);
        environment.put("MCDATA_LOGIN_PASSWORD", "the flag wins");

        assertThat(run("login --json --login-password-file " + file)
                        .json()
                        .get(0)
                        .get("id")
                        .asText())
                .isEqualTo("sip:unit-7@example.org");
    }

    @Test
    void logsInWithABrowser() throws Exception {
        environment.remove("MCDATA_LOGIN_USER");
        send("").assertFails(4, "there is no saved login");
        CommandRun login = run("login --browser").awaitText("\n");

        BrowserLoginTest.logInAsBrowser(
                identity, URI.create(login.errSoFar().replaceFirst(".*: ", "").strip()));

        assertThat(login.out()).startsWith("logged in as sip:ann@example.org");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            login --issuer http://127.0.0.1            | 2 | --issuer: the issuer must be an https URL
            login --auth-endpoint http://127.0.0.1     | 2 | --auth-endpoint: expected an https URL
            login --auth-endpoint https://127.0.0.1    | 2 | give --token-endpoint
            login --redirect-uri cb                    | 2 | --redirect-uri: the redirect URI must have a scheme
            login --browser --redirect-uri app:/cb     | 2 | needs a redirect URI like http://127.0.0.1/cb
            login --login-password secret              | 2 | a secret is never an argument
            login --login-file none                    | 2 | nowhere to keep the tokens
            login --oauth-client other                 | 5 | the client ID is not registered
            login --redirect-uri http://127.0.0.1/else | 5 | the redirect URI is not registered
            """)
    void namesTheOptionThatIsWrong(String line, int code, String words) {
        run(line).assertFails(code, words);
        assertThat(identity.passwordTries()).isZero();
    }

    @Test
    void namesAnUntrustedServerAndAServerThatIsDown() {
        String authority = environment.remove("MCDATA_CA_FILE");
        run("login").assertFails(3, "TLS with the identity server");
        environment.put("MCDATA_CA_FILE", authority);
        identity.close();

        send(" --id sip:unit-7@example.org").assertFails(3, "Check that the identity server is running");
    }
}
