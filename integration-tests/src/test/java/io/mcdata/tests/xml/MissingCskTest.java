package io.mcdata.tests.xml;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Dialect;
import io.mcdata.core.McDataId;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentAlert;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.XmlProtection;
import io.mcdata.testing.RawServer;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** With XML protection on and no CSK, the client sends nothing and says why. */
class MissingCskTest extends ScriptedServerFixture {
    @Test
    void withoutACskNothingIsSent() throws Exception {
        builder.xmlProtection(XmlProtection.SIGN);
        connect();

        assertThat(client.send(HELLO).result().get())
                .isInstanceOfSatisfying(
                        SendResult.NotSent.class,
                        result -> assertThat(result.obstacle()).isEqualTo(SendResult.Obstacle.NO_KEY))
                .asString()
                .contains("no usable CSK");
        SentAlert alert = client.alerts().raise(McDataId.of("sip:fire@example.org"), null);
        assertThat(after(Duration.ofSeconds(10))).isEmpty();
        assertThat(server.drain()).isEmpty();
        assertThat(alert.result()).as("the alert waits for a key").isNotDone();
    }

    @Test
    void withoutACskTheTokenIsNotSentAndSigningOnSaysWhy() throws Exception {
        builder.xmlProtection(XmlProtection.BOTH)
                .dialect(Dialect.named("standard,clear-signalling"))
                .accessToken(() -> "token")
                .register(false);

        ConnectFailedException failure = connecting(RawServer.tcp()).get();

        assertThat(failure.reason()).isEqualTo(ConnectFailedException.Reason.KEYS);
        assertThat(failure).hasMessageContaining("no usable CSK").hasMessageContaining("CLEAR_SIGNALLING");
    }
}
