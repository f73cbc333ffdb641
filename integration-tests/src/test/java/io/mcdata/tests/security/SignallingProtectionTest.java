package io.mcdata.tests.security;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Dialect;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.mime.Body;
import io.mcdata.security.KeySource;
import io.mcdata.sip.Authorisation;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.testkit.LabKms;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** With keys and a token at hand, only a setting puts signalling in the clear. */
class SignallingProtectionTest extends ScriptedServerFixture {
    private static final char CLEAR = 0x01;
    private static final char PROTECTED = 0x41;
    private static final KeySource SHARED_CSK = KeySource.preShared("20000001", new byte[16]);

    @BeforeEach
    void giveKeysAndAToken(@TempDir Path folder) throws Exception {
        try (LabKms kms = LabKms.builder().scheduler(clock).start()) {
            Path keys = Files.writeString(folder.resolve("keys.xml"), kms.response("sip:ann@example.org"));
            builder.keys(KeySource.kmsFiles(List.of(keys)))
                    .accessToken(() -> "token")
                    .authorisation(Authorisation.PUBLISH)
                    .subscribe(false)
                    .register(false);
        }
    }

    private char signallingType(ShortData data, String answer) throws Exception {
        SentMessage sent = client.send(data);
        char type = server.answer(answer).parts(Body.SIGNALLING).get(0).charAt(0);
        sent.result().get();
        return type;
    }

    @ParameterizedTest
    @CsvSource({
        "standard, true",
        "cims no-base64-parts, true",
        "standard clear-signalling, false",
        "vectorcore, false",
        "openmcx, true"
    })
    void aCskGoesOutAndIsUsedUnlessTheDialectSaysOtherwise(String dialect, boolean isProtected) throws Exception {
        builder.dialect(Dialect.named(dialect.replace(' ', ','))).clientId("urn:uuid:1");

        RawSip publish = connect();

        assertThat(publish.startLine()).startsWith("PUBLISH");
        assertThat(publish.text().contains(Body.MIKEY)).isEqualTo(isProtected);
        assertThat(signallingType(HELLO, "202 Accepted")).isEqualTo(isProtected ? PROTECTED : CLEAR);
    }

    @ParameterizedTest
    @CsvSource({"openmcx, true", "standard clear-signalling, false"})
    void onlyClearSignallingSetsASharedCskAside(String dialect, boolean isProtected) throws Exception {
        builder.dialect(Dialect.named(dialect.replace(' ', ',')))
                .clientId("urn:uuid:1")
                .keys(SHARED_CSK);
        connect();

        assertThat(signallingType(HELLO, "202 Accepted")).isEqualTo(isProtected ? PROTECTED : CLEAR);
    }

    @ParameterizedTest
    @ValueSource(strings = {"400 Bad Request", "403 Forbidden", "488 Not Acceptable Here", "606 Not Acceptable"})
    void aRefusedMessageDoesNotTurnProtectionOff(String refusal) throws Exception {
        connect();

        assertThat(signallingType(HELLO, refusal)).isEqualTo(PROTECTED);
        assertThat(signallingType(HELLO, "202 Accepted")).isEqualTo(PROTECTED);
    }

    @Test
    void aRefusedCskFailsTheSignOnAndIsNotLeftOut() throws Exception {
        CompletableFuture<ConnectFailedException> failure = connecting(RawServer.tcp());

        RawSip publish = server.answer("488 Not Acceptable Here", "Warning: 399 mcx \"136 MIKEY-SAKKE failed\"");

        assertThat(publish.text()).contains(Body.MIKEY);
        assertThat(failure.get()).hasMessageContaining("136");
    }
}
