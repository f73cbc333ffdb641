package io.mcdata.tests.operator;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.cli.internal.Main;
import io.mcdata.sip.XmlProtection;
import io.mcdata.testing.Child;
import io.mcdata.testing.Ports;
import io.mcdata.testkit.LabOperator;
import io.mcdata.tests.fixtures.CommandRun;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Each step of joining an operator from the command line: how it fails, and what the next run does. */
class JoiningStepsTest extends OperatorFixture {
    private String initialConfiguration() throws Exception {
        return HttpClient.newBuilder()
                .sslContext(operator.clientSslContext())
                .build()
                .send(
                        HttpRequest.newBuilder(operator.initialConfigurationUrl())
                                .build(),
                        HttpResponse.BodyHandlers.ofString())
                .body();
    }

    private String saved(String text) throws Exception {
        return Files.writeString(folder.resolve("ue.xml"), text).toString();
    }

    private static void assertFails(CommandRun run, int code, String... words) {
        run.assertFails(code, words[0]);
        assertThat(run.errSoFar()).contains(words);
    }

    @Test
    void aBadPlaceOfTheInitialConfigurationIsNamedAndNoPasswordLeaves() throws Exception {
        start();
        String url = operator.initialConfigurationUrl().toString();

        assertFails(send("--ue-config", url.replace("https", "http")), 2, "--ue-config: ", "must be https");
        assertFails(send("--ue-config", "https://127.0.0.1/a b"), 2, "--ue-config: expected a URL");
        assertFails(send("--ue-config", url.replace("://", "://ann:hush@")), 2, "--ue-config: ");
        assertFails(send("--ue-config", "absent.xml"), 1, "absent.xml", "no such file");
        assertFails(send("--ue-config", saved("<html/>")), 1, "UE initial configuration");
        assertFails(
                send("--ue-config", "https://127.0.0.1:" + Ports.free() + "/ue.xml"),
                3,
                "UE initial configuration",
                "Check --ue-config");
        assertFails(
                send("--ue-config", operator.identityServer().issuer() + "/ue.xml"),
                5,
                "UE initial configuration",
                "404",
                "Check --ue-config");
        assertFails(send("--ca-file", ""), 3, "UE initial configuration", "certificate", "--ca-file");
        assertThat(started).noneMatch(run -> run.errSoFar().contains("hush"));
        assertThat(operator.identityServer().passwordTries()).isZero();
    }

    @Test
    void aWrongLoginPasswordIsSentOnceAndAWrongSipPasswordIsToldApart() throws Exception {
        start(builder -> builder.lab(lab -> lab.password("secret")));
        environment.put("MCDATA_LOGIN_PASSWORD", "wrong");

        assertFails(send(), 4, "identity server", "MCDATA_LOGIN_PASSWORD");
        assertThat(operator.identityServer().passwordTries()).isOne();

        environment.putAll(Map.of("MCDATA_LOGIN_PASSWORD", operator.loginPassword(), "MCDATA_PASSWORD", "wrong"));
        assertFails(send(), 4, "password", "MCDATA_PASSWORD");
    }

    @Test
    void theDocumentsNeedALoginOrAToken() throws Exception {
        start();

        assertFails(send("--login-user", "", "--oauth-client", ""), 2, "--ue-config needs", "--login-user");
    }

    @Test
    void aRefusalByTheKmsNamesTheKms() throws Exception {
        start(builder -> builder.kms(kms -> kms.tokens(token -> false)));

        assertFails(send(), 4, "the KMS at " + operator.kms().url().getAuthority(), "scope");
    }

    @Test
    void withoutTheGroupsKeyNothingIsSent() throws Exception {
        start();
        operator.documents().removeGroupKeys(LabOperator.GROUP);

        assertFails(send(), 1, LabOperator.GROUP, "has sent no key", "Ask the operator");
    }

    @Test
    void whileTheDocumentServerIsDownOnlyALastGoodCopyHelps() throws Exception {
        start();
        String file = saved(initialConfiguration());
        operator.documents().setAvailable(false);
        assertFails(send(), 3, "UE initial configuration", "503");
        assertFails(send("--ue-config", file), 3, "service configuration", "503");

        operator.documents().setAvailable(true);
        CommandRun bob = listen(2);
        send().out();
        operator.documents().setAvailable(false);
        CommandRun again = send();

        assertThat(again.out()).contains("accepted");
        assertThat(again.errSoFar()).contains("UE initial configuration", "last good copy");
        assertThat(bob.json())
                .hasSize(2)
                .allMatch(line -> line.at("/protection/scheme").asText().equals("GROUP_KEY"));
    }

    @Test
    void theSecondRunNeedsNoPasswordAndTheDocumentMayBeAFileThatNamesTheClient() throws Exception {
        start();
        CommandRun bob = listen(2);
        CommandRun first = send();
        first.out();
        assertThat(first.errSoFar()).isEmpty();
        environment.remove("MCDATA_LOGIN_PASSWORD");
        operator.identityServer().revokeAccessTokens();
        Path file = Files.writeString(
                folder.resolve("ue.xml"), initialConfiguration().replace("\n", "\r\n"), UTF_16);

        send("--ue-config", file.toString(), "--oauth-client", "").out();

        assertThat(bob.json()).hasSize(2);
        assertThat(operator.identityServer().passwordTries()).isEqualTo(2);
    }

    @Test
    void twoProcessesShareTheTokensAndTheCopies() throws Exception {
        start();
        CommandRun bob = listen(2);
        String[] send = lines.send().subList(1, lines.send().size()).toArray(String[]::new);

        try (Child one = Child.java(folder, environment, Main.class, send);
                Child two = Child.java(folder, environment, Main.class, send)) {
            assertThat(List.of(one.succeeded(), two.succeeded())).allMatch(out -> out.contains("accepted"));
        }

        assertThat(bob.json()).hasSize(2);
        assertThat(operator.identityServer().passwordTries()).isEqualTo(2);
    }

    @Test
    void aForbiddenSendIsRefusedLocallyUnlessATesterSaysOtherwise() throws Exception {
        start();
        operator.documents()
                .editUserProfile(ANN, xml -> xml.replace("<allow-transmit-data>true", "<allow-transmit-data>false"));
        CommandRun bob = listen(1);

        assertFails(run(ann("send"), "--to", BOB, "Hello"), 5, "allow-transmit-data");
        run(ann("send"), "--to", BOB, "--no-local-checks", "Hello").out();

        assertThat(bob.json()).hasSize(1);
    }

    @Test
    void xmlProtectionGivenByHandWins() throws Exception {
        start(builder -> builder.lab(lab -> lab.xmlProtection(XmlProtection.NONE)));
        listen(1);

        CommandRun run = run(ann("send", "--xml-protection", "Encrypt"), "--trace", "--group", LabOperator.GROUP, "x");

        run.out();
        assertThat(run.errSoFar()).contains("EncryptedData").doesNotContain("mcptt-signed+xml");
        assertFails(send("--xml-protection", "all"), 2, "--xml-protection: expected none, encrypt, sign or both");
    }

    @Test
    void aDocumentThatNamesAProxyOrNoPsiSaysWhichOptionHelps() throws Exception {
        start();
        listen(1);
        String document = initialConfiguration();
        String proxied = document.replaceFirst("<http-proxy.*\n", "")
                .replace("<kms>", "<http-proxy>https://127.0.0.1:1</http-proxy><kms>");

        assertFails(send("--ue-config", saved(document.replace("Server-URI", "Other"))), 2, "give --psi");
        assertFails(send("--ue-config", saved(proxied)), 2, "HTTP proxy", "--no-http-proxy");
        run(ann("send", "--ue-config", saved(proxied)), "--no-http-proxy", "--to", BOB, "x")
                .out();
    }
}
