package io.mcdata.sip;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.mcdata.core.ShortData;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class McDataClientBuilderTest {
    private final McDataClientBuilder builder = McDataClient.builder();

    @ParameterizedTest
    @ValueSource(
            strings = {"sip:a@example.org\r\nEvil: 1", "sip:a\n@example.org", "sip:a@example.org>;x=<", "sip:a\0@b"})
    void noSettingCanStartAHeader(String text) {
        List<Consumer<String>> setters = List.of(
                builder::user,
                builder::psi,
                builder::id,
                builder::clientId,
                host -> builder.server(host, 5060),
                ShortData::to);

        assertThat(setters)
                .allSatisfy(setter -> assertThatIllegalArgumentException()
                        .isThrownBy(() -> setter.accept(text))
                        .withMessageNotContainingAny("\r", "\n", "\0"));
        assertThatIllegalArgumentException().isThrownBy(() -> builder.authUser("a\r\nb"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ann",
                "tel:+1",
                "sip:",
                "sip:ann@",
                "sip:a@b:port",
                "sip:a@[::1",
                "sip:\u00e4@example.org",
                "sip:a@b,c"
            })
    void theUserIsASipUri(String text) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> builder.user(text))
                .withMessageContaining("sip:ann@example.org");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "sip:+4917;npdi@example.org;user=phone",
                " SIP:Ann@Example.ORG:5070 ",
                "sip:a@[::1]",
                "sip:example.org"
            })
    void oddButValidUsersAreTaken(String text) {
        try (McDataClient client =
                builder.server("[::1]", 5060).psi(text).user(text).build()) {
            assertThat(client.id()).hasToString(text.strip());
        }
    }

    @Test
    void saysWhatIsMissing() {
        assertThatIllegalStateException().isThrownBy(builder::build).withMessageContaining("server");
        assertThatIllegalStateException()
                .isThrownBy(builder.server("localhost", 1)::build)
                .withMessageContaining("user");
        assertThatIllegalStateException()
                .isThrownBy(builder.user("sip:a@b")::build)
                .withMessageContaining("psi");
    }

    @Test
    void whatAsksForTlsNeverGoesInClear() throws Exception {
        builder.server("localhost", 1).user("sips:a@b").psi("sip:c@b");
        assertThatIllegalStateException().isThrownBy(builder::build).withMessageContaining("TLS");

        builder.user("sip:a@b").sslContext(SSLContext.getDefault());
        assertThatIllegalStateException().isThrownBy(builder::build).withMessageContaining("TLS");
    }

    @Test
    void aClientThatIsNotConnectedSaysSoAndShowsNoPassword() {
        McDataClient client = builder.server("localhost", 1)
                .user("sip:a@b")
                .psi("sip:c@b")
                .password("hush")
                .build();
        ShortData data = ShortData.to("sip:d@b").text("x").expiry(Duration.ZERO).build();

        assertThat(client.send(data).result().join()).hasToString("not sent: it expired before it could leave");
        client.close();
        assertThat(client.send(data).result().join()).hasToString("not sent: the client is closed");
        assertThatIllegalStateException().isThrownBy(client::connect);
        assertThat(client).hasToString("McDataClient[sip:a@b at localhost:1 (TCP)]");
    }

    @Test
    void thePayloadLimitIsSettableUpTo65534() {
        builder.maxPayloadSize(65_534);

        assertThatIllegalArgumentException()
                .isThrownBy(() -> builder.maxPayloadSize(65_535))
                .withMessageContaining("65534");
    }

    @Test
    void theNinthServerIsRefused() {
        builder.server("localhost", 1);
        IntStream.rangeClosed(2, 8).forEach(port -> builder.fallbackServer("localhost", port));

        assertThatIllegalArgumentException()
                .isThrownBy(() -> builder.fallbackServer("localhost", 9))
                .withMessageContaining("at most 8");
    }

    @Test
    void theSeventeenthContentServerIsRefused() {
        FileOptions options = FileOptions.defaults();
        for (int port = 1; port <= 16; port++) {
            options = options.withContentServer(URI.create("https://localhost:" + port));
        }
        FileOptions full = options;

        assertThatIllegalArgumentException()
                .isThrownBy(() -> full.withContentServer(URI.create("https://localhost:17")))
                .withMessageContaining("at most 16");
    }
}
