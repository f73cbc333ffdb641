package io.mcdata.codec;

import static io.mcdata.testing.Bytes.hex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import io.mcdata.testing.Prerequisites;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Byte strings from other implementations, with the meaning that they give them. */
class PeerVectorsTest {
    @TestFactory
    Stream<DynamicTest> everyVectorDecodesOrIsRejectedAsListed() throws IOException {
        List<Map<String, String>> rows = Prerequisites.sharedTable("codec-vectors.tsv");
        assertThat(rows).hasSizeGreaterThanOrEqualTo(55);
        return rows.stream()
                .map(row -> dynamicTest(row.get("name"), () -> check(hex(row.get("hex")), row.get("expected"))));
    }

    private static void check(byte[] bytes, String expected) throws MalformedMessageException {
        if (expected.startsWith("REJECT")) {
            MalformedMessageException error =
                    catchThrowableOfType(MalformedMessageException.class, () -> McDataMessage.decode(bytes));
            assertThat(error.reason()).isEqualTo(reason(expected));
            return;
        }
        McDataMessage message = McDataMessage.decode(bytes);
        List<String> listed =
                List.of(expected.replaceFirst("; DECODE-ONLY.*", "").split("; "));
        assertThat(facts(message)).containsExactlyInAnyOrderElementsOf(listed);
        if (expected.contains("not in table order")) {
            assertThat(message.encode()).isNotEqualTo(bytes).hasSameSizeAs(bytes);
        } else {
            assertThat(message.encode()).isEqualTo(bytes);
        }
    }

    private static MalformedMessageException.Reason reason(String expected) {
        if (expected.contains("reserved") || expected.contains("zero payloads")) {
            return MalformedMessageException.Reason.RESERVED_VALUE;
        }
        if (expected.contains("announces")) {
            return MalformedMessageException.Reason.WRONG_PAYLOAD_COUNT;
        }
        return expected.contains("not 6 octets")
                ? MalformedMessageException.Reason.BAD_LENGTH
                : MalformedMessageException.Reason.TRUNCATED;
    }

    /** The message in the table's notation, through the public accessors alone. */
    private static List<String> facts(McDataMessage message) {
        Facts facts = new Facts().add("type", message.type());
        if (message instanceof ConversationMessage m) {
            facts.add("conversationId", m.conversationId()).add("messageId", m.messageId());
            facts.add("applicationId", m.applicationId());
        }
        if (message instanceof SdsSignallingPayload m) {
            facts.add("time", m.dateAndTime()).add("inReplyTo", m.inReplyTo()).add("sender", m.sender());
            facts.add("dispositionRequest", m.dispositionRequest());
        } else if (message instanceof DataPayload m) {
            facts.add("payloadCount", m.numberOfPayloads()).add("payload", m.payloads());
        } else if (message instanceof SdsNotification m) {
            facts.add("sdsNotification", m.disposition())
                    .add("time", m.dateAndTime())
                    .add("sender", m.sender());
        } else if (message instanceof FdSignallingPayload m) {
            facts.add("time", m.dateAndTime()).add("inReplyTo", m.inReplyTo()).add("payload", m.payloads());
            facts.add("metadata", m.metadata().map(FileMetadata::text));
            facts.flag("fdDispositionRequest=COMPLETED_UPDATE", m.requestsCompletion());
            facts.flag("mandatoryDownload=true", m.isMandatoryDownload());
        } else if (message instanceof FdNotification m) {
            facts.flag("fdNotification=" + m.disposition().name().replace("FILE_", ""), true);
            facts.add("time", m.dateAndTime()).add("sender", m.sender());
        } else if (message instanceof FdNetworkNotification m) {
            facts.add("networkNotification", m.disposition()).add("time", m.dateAndTime());
        } else if (message instanceof FdHttpTermination m) {
            facts.add("termination", m.kind())
                    .add("releaseResponse", m.releaseResponse())
                    .add("payload", m.payloads());
        } else if (message instanceof CommunicationRelease m) {
            facts.add("releaseInfo", m.kind()).add("extensionResponse", m.extensionResponse());
            facts.flag("dataQuery=REMAINING_AMOUNT_OF_DATA", m.queriesRemainingData());
        }
        return facts.list;
    }

    private static final class Facts {
        final List<String> list = new ArrayList<>();

        Facts add(String name, Object value) {
            if (value instanceof Optional<?> optional) {
                optional.ifPresent(present -> add(name, present));
            } else if (value instanceof List<?> values) {
                values.forEach(each -> add(name, each));
            } else {
                list.add(name + "=" + notation(value));
            }
            return this;
        }

        void flag(String fact, boolean holds) {
            if (holds) {
                list.add(fact);
            }
        }

        private static String notation(Object value) {
            if (value instanceof Instant time) {
                return Long.toString(time.getEpochSecond());
            }
            if (value instanceof String text) {
                return '"' + text.replace("\"", "\\\"").replace("\r\n", "\\r\\n") + '"';
            }
            if (value instanceof Payload payload) {
                return payload.type() + ":"
                        + (payload instanceof Payload.Text text
                                ? notation(text.text())
                                : "0x" + payload.data().toHex());
            }
            return value.toString();
        }
    }
}
