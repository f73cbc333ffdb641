package io.mcdata.tests.sds;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.codec.ApplicationId;
import io.mcdata.core.Disposition;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.testing.Prerequisites;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Other products' requests, sent byte for byte over TCP, so that no address inside them is ever used. */
class PeerMessagesTest extends ScriptedServerFixture {
    static Stream<Named<Map<String, String>>> index() throws IOException {
        // The offer would be connected to, so MediaPlaneTest plays it with loopback addresses.
        return Prerequisites.sharedTable("peer-messages/index.tsv").stream()
                .filter(row -> !row.get("kind").equals("MSRP offer"))
                .map(row -> Named.of(row.get("file"), row));
    }

    @ParameterizedTest
    @MethodSource("index")
    void isReadAsTheIndexSays(Map<String, String> row) throws Exception {
        String request = Files.readString(Prerequisites.sharedData("peer-messages/" + row.get("file")), ISO_8859_1);
        // Only the SIP identity is set, although VectorCore names another MCData ID in the body.
        builder.psi("sip:mcdata@mcx.test");
        if (row.get("file").contains("-down-")) {
            builder.user(request.split(" ")[1]);
        }
        connect();
        client.onMessage(ApplicationId.number(7), inbox.messages::add);
        client.onMessage(ApplicationId.uri("urn:example:cad"), inbox.messages::add);

        int status = server.ask(request).status();

        switch (row.get("kind")) {
            case "SdsSignalling" -> {
                assertThat(status).isEqualTo(200);
                Message message = inbox.message();
                check(row, message.conversationId(), message.messageId(), message.from(), message.group());
                assertThat('"' + message.text().replace("\r\n", "\\r\\n") + '"').isEqualTo(row.get("text_json"));
                assertThat(row.get("other_fields") + ";")
                        .contains(
                                "time=" + message.sentAt().getEpochSecond() + ";",
                                "disposition=" + message.dispositionRequest().orElseThrow() + ";");
            }
            case "SdsNotification", "FdNotification" -> {
                assertThat(status).isEqualTo(200);
                Disposition disposition = inbox.disposition();
                check(
                        row,
                        disposition.conversationId(),
                        disposition.messageId(),
                        disposition.from(),
                        disposition.group());
                assertThat(row.get("other_fields"))
                        .startsWith("type=" + disposition.type().name().replace("FILE_", "") + ";");
            }
            case "invalid" ->
                assertThat(List.of(status, inbox.problem().kind())).containsExactly(400, Problem.Kind.MALFORMED);

            default -> {
                assertThat(row.get("kind")).isEqualTo("FdSignalling");
                assertThat(status).isEqualTo(200);
                Message message = inbox.offer().message();
                check(row, message.conversationId(), message.messageId(), message.from(), message.group());
                assertThat(row.get("other_fields"))
                        .contains(
                                "fileUrl=" + message.payloads().get(0).data().toUtf8() + ";",
                                message.file().orElseThrow().text());
            }
        }
    }

    /** The index's sender is the SIP identity; a Sender IE gives the MCData ID, which counts for more. */
    private static void check(
            Map<String, String> row,
            UUID conversation,
            UUID message,
            Optional<McDataId> from,
            Optional<McDataId> group) {
        Matcher senderIe = Pattern.compile("sender=([^;]+)").matcher(row.get("other_fields"));
        String sender = senderIe.find() ? senderIe.group(1) : row.get("sender").replaceFirst("^not in.*", "");
        assertThat(conversation).hasToString(row.get("conversation_id"));
        assertThat(message).hasToString(row.get("message_id"));
        assertThat(from.map(McDataId::toString).orElse("")).isEqualTo(sender);
        assertThat(group.map(McDataId::toString).orElse("")).isEqualTo(row.get("group"));
    }
}
