package io.mcdata.codec;

import static io.mcdata.testing.Bytes.hex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.tuple;

import io.mcdata.codec.MalformedMessageException.Reason;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReceiverRulesTest {
    /** The 38 mandatory octets of an SDS SIGNALLING PAYLOAD. */
    private static final String HEAD = "01 0000000007" + "aa".repeat(16) + "bb".repeat(16);

    @ParameterizedTest
    @ValueSource(
            strings = {"e5", "30 02 0102", "54 0001 81", "5f 0000", "91", "7f 0002 4142", "52 0001 02", "7b 0001 67"})
    void anIeOutsideTheTableIsSkippedByItsFormatAndKept(String ie) throws Exception {
        SdsSignallingPayload message = (SdsSignallingPayload) McDataMessage.decode(hex(HEAD + ie + "82"));

        assertThat(message.dispositionRequest()).contains(DispositionRequest.READ);
        assertThat(message.unknownIes()).containsExactly(Octets.copyOf(hex(ie)));
        assertThat(message.encode()).isEqualTo(hex(HEAD + "82" + ie));
    }

    @Test
    void theOlderSecurityParametersIeIsSkippedAsThirtyTwoOctets() throws Exception {
        McDataMessage message = McDataMessage.decode(hex(HEAD + "23" + "ff".repeat(31) + "81"));

        assertThat(message.unknownIes())
                .singleElement()
                .extracting(Octets::length)
                .isEqualTo(32);
    }

    @Test
    void theFirstOfARepeatedIeCounts() throws Exception {
        SdsSignallingPayload message = (SdsSignallingPayload) McDataMessage.decode(hex(HEAD + "2207 81 2208 83"));

        assertThat(message.applicationId()).contains(ApplicationId.number(7));
        assertThat(message.dispositionRequest()).contains(DispositionRequest.DELIVERY);
    }

    @Test
    void bothApplicationIesAreReadButNeverBuilt() throws Exception {
        SdsSignallingPayload read = (SdsSignallingPayload) McDataMessage.decode(hex(HEAD + "2207 7d 0004 01 636164"));
        SdsSignallingPayload built = SdsSignallingPayload.builder(
                        read.dateAndTime(), read.conversationId(), read.messageId())
                .application(ApplicationId.number(7))
                .application(ApplicationId.uri("a:b"))
                .build();

        assertThat(read.applicationId()).contains(ApplicationId.number(7));
        assertThat(read.extendedApplicationId()).contains(ApplicationId.text("cad"));
        assertThat(built.encode()).isEqualTo(hex(HEAD + "7d 0004 02 613a62"));
    }

    @ParameterizedTest
    @CsvSource({
        "21 0102, TRUNCATED, InReplyTo message ID, 38",
        "81 51 00, TRUNCATED, Sender MCData user ID, 39",
        "51 0000, BAD_LENGTH, Sender MCData user ID, 38",
        "51 0002 c328, BAD_TEXT, Sender MCData user ID, 38",
        "80, RESERVED_VALUE, SDS disposition request type, 38",
        "2201 7d 0002 03 41, RESERVED_VALUE, Extended application ID, 40",
        "0d0a, COMPREHENSION_REQUIRED, Unknown IE 0D, 38",
        "30 05 01, TRUNCATED, Unknown IE 30, 38"
    })
    void anErrorNamesTheElementTheOffsetAndTheReason(String tail, Reason reason, String element, int offset) {
        MalformedMessageException error =
                catchThrowableOfType(MalformedMessageException.class, () -> McDataMessage.decode(hex(HEAD + tail)));

        assertThat(error.reason()).isEqualTo(reason);
        assertThat(error.element()).isEqualTo(element);
        assertThat(error.offset()).isEqualTo(offset);
        assertThat(error).hasMessageStartingWith(element + " at offset " + offset + ": ");
    }

    @ParameterizedTest
    @CsvSource({
        "0b, DEFERRED_DATA_REQUEST, false, false",
        "0c 01 ff, DEFERRED_DATA_RESPONSE, false, false",
        "11 00, GROUP_EMERGENCY_ALERT, false, false",
        "14 00, GROUP_EMERGENCY_ALERT_CANCEL_ACK, false, false",
        "43 01 780002 0141, DATA_PAYLOAD, true, false",
        "81 00, SDS_SIGNALLING_PAYLOAD, false, true"
    })
    void unconfirmedLayoutsAndEnvelopesAreNamedAndLeftOpaque(
            String octets, MessageType type, boolean isProtected, boolean authenticated) throws Exception {
        OpaqueMessage message = (OpaqueMessage) McDataMessage.decode(hex(octets));

        assertThat(message.type()).isEqualTo(type);
        assertThat(message.isProtected()).isEqualTo(isProtected);
        assertThat(message.isAuthenticated()).isEqualTo(authenticated);
        assertThat(message.encode()).isEqualTo(hex(octets));
    }

    @Test
    void oneProtectedIeMayHoldSeveralPayloads() throws Exception {
        DataPayload expected = DataPayload.secured(2, List.of(Octets.copyOf(hex("4300"))));

        assertThat(McDataMessage.decode(hex("03 02 7a 0002 4300"))).isEqualTo(expected);
    }

    @Test
    void theExplanationStopsAtTheFault() {
        Explanation explanation = Explanation.of(hex(HEAD + "2207 84"));

        assertThat(explanation.fields())
                .extracting(
                        Explanation.Field::offset,
                        Explanation.Field::name,
                        Explanation.Field::clause,
                        Explanation.Field::meaning)
                .containsExactly(
                        tuple(0, "Message type", "15.2.2", "SDS SIGNALLING PAYLOAD"),
                        tuple(1, "Date and time", "15.2.8", "1970-01-01T00:00:07Z"),
                        tuple(6, "Conversation ID", "15.2.9", "aaaaaaaa-aaaa-aaaa-aaaa-aaaaaaaaaaaa"),
                        tuple(22, "Message ID", "15.2.10", "bbbbbbbb-bbbb-bbbb-bbbb-bbbbbbbbbbbb"),
                        tuple(38, "Application ID", "15.2.7", "7"));
        assertThat(explanation.error().orElseThrow().offset()).isEqualTo(40);
    }

    @Test
    void inputOverTheLimitIsRefusedWithTheLimit() {
        assertThatThrownBy(() -> McDataMessage.decode(new byte[McDataMessage.MAX_SIZE + 1]))
                .isInstanceOf(MalformedMessageException.class)
                .hasMessageContaining("16777216");
    }

    @ParameterizedTest
    @ValueSource(strings = {"f1", "81", "3f 00"})
    void unknownOrRepeatedIesAreLimited(String ie) throws Exception {
        String head = "01 006ab66240" + "11".repeat(32);

        assertThat(McDataMessage.decode(hex(head + ie.repeat(64)))).isInstanceOf(SdsSignallingPayload.class);
        assertThatThrownBy(() -> McDataMessage.decode(hex(head + ie.repeat(65))))
                .isInstanceOf(MalformedMessageException.class)
                .hasMessageEndingWith("limit of 64 optional IEs");
    }

    @Test
    void readingStopsAtThe256thPayload() throws Exception {
        String payload = "78 0002 01 78";

        assertThat(((DataPayload) McDataMessage.decode(hex("03 ff" + payload.repeat(255)))).payloads())
                .hasSize(255);
        assertThatThrownBy(() -> McDataMessage.decode(hex("03 ff" + payload.repeat(256) + "78")))
                .isInstanceOf(MalformedMessageException.class)
                .hasMessageEndingWith("limit of 255 payloads");
    }
}
