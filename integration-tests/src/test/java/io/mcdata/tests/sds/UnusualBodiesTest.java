package io.mcdata.tests.sds;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.testing.Prerequisites;
import io.mcdata.tests.fixtures.CommandRun;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Saved requests whose bodies are valid in a form that few servers use. */
class UnusualBodiesTest extends ScriptedServerFixture {
    @ParameterizedTest
    @ValueSource(strings = {"6-nested.sip", "6-spaces-in-type.sip"})
    void theMessageIsDeliveredAndExplained(String name) throws Exception {
        Path file = Prerequisites.sharedData("field/" + name);
        builder.user("sip:ben@example.org");
        connect();

        assertThat(server.ask(Files.readString(file, ISO_8859_1).replace("SIP/2.0/UDP", "SIP/2.0/TCP"))
                        .status())
                .isEqualTo(200);

        Message message = inbox.message();
        assertThat(message.text()).isEqualTo("Use gate 2");
        assertThat(message.from()).contains(McDataId.of("sip:ann@example.org"));
        assertThat(CommandRun.of("decode", file.toString()).out()).contains("Use gate 2");
    }
}
