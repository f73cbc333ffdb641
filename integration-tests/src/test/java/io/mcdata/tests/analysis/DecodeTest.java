package io.mcdata.tests.analysis;

import static io.mcdata.testing.Bytes.hex;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.mcdata.codec.McDataMessage;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.CommandRun;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class DecodeTest {
    private static CommandRun decode(byte[] stdin, String... flags) {
        return new CommandRun(
                stdin,
                Map.of(),
                Stream.concat(Stream.of("decode", "-"), Stream.of(flags)).toArray(String[]::new));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "03017800030148FF",
                "03 01 78 0003 01 48ff\r\n",
                "03:01:78:00:03:01:48:ff",
                "0x03, 0X01, 0x78000301, 0x48ff"
            })
    void readsHexAsAnArgumentOrAFileAndBinaryToo(String hex) {
        String expected = decode(hex("03 01 78 0003 01 48ff")).out();

        assertThat(expected).startsWith("DATA PAYLOAD").contains("    2  7800030148ff");
        assertThat(CommandRun.of("decode", "--hex", hex).out()).isEqualTo(expected);
        assertThat(decode(hex.getBytes(java.nio.charset.StandardCharsets.UTF_16))
                        .out())
                .isEqualTo(expected);
    }

    @Test
    void textThatIsNotUtf8KeepsItsBytesInJson() throws IOException {
        assertThat(CommandRun.of("decode", "--json", "--hex", "03017800030148ff")
                        .json()
                        .get(0)
                        .get("payloads"))
                .hasToString("[{\"type\":\"TEXT\",\"base64\":\"SP8=\"}]");
    }

    @Test
    void showsWhatCameBeforeAFault() {
        CommandRun run = CommandRun.of("decode", "--hex", "01 006ab66240 1111");

        run.assertFails(1, "Conversation ID at offset 6");
        assertThat(run.outSoFar()).contains("2026-09-25T12:00:00Z");
    }

    @Test
    void badInputIsAClearError() {
        CommandRun.of("decode", "--hex", "030").assertFails(1, "odd number");
        CommandRun.of("decode", "--hex", "zz").assertFails(1, "hex digits");
        CommandRun.of("decode").assertFails(2, "FILE");
        decode(new byte[0]).assertFails(1, "nothing");
        decode(new byte[McDataMessage.MAX_SIZE + 1]).assertFails(1, "limit");
        String whole = RawSip.sds("Hello", "");
        decode(whole.substring(0, whole.length() - 30).getBytes(ISO_8859_1)).assertFails(1, "cut off");
    }

    @Test
    void explainsEachSipMessageAndHidesCredentials() throws IOException {
        String two = RawSip.request("REGISTER", "", "Authorization: Digest response=\"hush\"") + "\r\n"
                + RawSip.sds("\u001b[2J", "");

        assertThat(decode(two.getBytes(ISO_8859_1), "--json").json()).hasSize(2);
        assertThat(decode(two.getBytes(ISO_8859_1)).out())
                .contains("response=\"****\"", "\\u001b[2J", "mcdata-calling-user-id: sip:bob@example.org");
    }

    @Test
    void aTextOnlyMessageSurvivesAnEditor() throws IOException {
        String clean = Files.readString(Prerequisites.sharedData("peer-messages/cims-sds-1to1.sip"));
        String expected = decode(clean.getBytes(UTF_8)).out();

        for (String saved : List.of(
                "\uFEFF" + clean,
                clean.strip(),
                clean.replace("\r\n", " \r\n"),
                clean.replace(">\r\n", ">\n"),
                clean.replace("\r\n", "\n"),
                clean.replace("\r\n", "\n").strip(),
                "\r\n" + clean + "\r\n")) {
            assertThat(decode(saved.getBytes(UTF_8)).out()).isEqualTo(expected);
            assertThat(decode(saved.getBytes(UTF_16LE)).out()).isEqualTo(expected);
        }
    }

    static Stream<Named<Map<String, String>>> index() throws IOException {
        return Prerequisites.sharedTable("peer-messages/index.tsv").stream().map(row -> Named.of(row.get("file"), row));
    }

    @ParameterizedTest
    @MethodSource("index")
    void eachPeerMessageDecodesAsItsIndexSays(Map<String, String> row) throws IOException {
        CommandRun run = CommandRun.of(
                "decode",
                "--json",
                Prerequisites.sharedData("peer-messages/" + row.get("file")).toString());
        if (row.get("kind").equals("invalid")) {
            run.assertFails(1, "offset 0");
            return;
        }

        JsonNode decoded = run.json().get(0);

        Map.of(
                        "requestType",
                        "request_type",
                        "group",
                        "group",
                        "conversationId",
                        "conversation_id",
                        "messageId",
                        "message_id")
                .forEach((field, column) ->
                        assertThat(decoded.get(field).asText("")).as(field).isEqualTo(row.get(column)));
        assertThat(decoded.get("to").asText("")).isEqualTo(row.get("target"));
        if (!row.get("text_json").isEmpty()) {
            assertThat(decoded.get("payloads").get(0).get("text"))
                    .isEqualTo(CommandRun.parse(row.get("text_json")).get(0));
        }
        Matcher url = Pattern.compile("fileUrl=([^;]+)").matcher(row.get("other_fields"));
        if (url.find()) {
            assertThat(decoded.get("payloads").get(0).get("text").textValue()).isEqualTo(url.group(1));
        }
    }
}
