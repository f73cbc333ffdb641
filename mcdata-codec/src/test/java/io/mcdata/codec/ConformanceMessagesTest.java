package io.mcdata.codec;

import static io.mcdata.testing.Bytes.hex;
import static io.mcdata.testing.Bytes.hexOf;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URL;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.UUID;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The clear form of the twelve default messages of TS 36.579-1 5.5.3.8, with the octets laid out from its tables. */
class ConformanceMessagesTest {
    private static final Instant TIME = Instant.parse("2021-12-20T14:01:31Z");
    private static final String TIME_HEX = "0061c08cbb";
    private static final UUID ONES = UUID.fromString("01010101-0101-0101-0101-010101010101");
    private static final String SS_IDS = "01".repeat(32);
    private static final UUID CONVERSATION = UUID.fromString("00112233-4455-4677-8899-aabbccddeeff");
    private static final UUID MESSAGE = UUID.fromString("ffeeddcc-bbaa-4988-b766-554433221100");
    private static final String UE_IDS = "00112233445546778899aabbccddeeff ffeeddccbbaa4988b766554433221100";
    private static final String USER_A = "sip:a@example.org";
    private static final String USER_B = "sip:b@example.org";
    private static final String GROUP = "sip:g@example.org";
    private static final String URL = "https://example.org/f/1";

    @ParameterizedTest
    @CsvSource({"DELIVERY, 81", "READ, 82", "DELIVERY_AND_READ, 83"})
    void table1SdsSignallingFromTheUe(DispositionRequest request, String octet) throws Exception {
        SdsSignallingPayload.Builder message =
                SdsSignallingPayload.builder(TIME, CONVERSATION, MESSAGE).dispositionRequest(request);
        bothWays(message.build(), "01" + TIME_HEX + UE_IDS + octet);
        message.userLocation(Octets.copyOf(hex("457ccc01a1b3"))).applicationMetadata(Octets.utf8("a=b;"));
        bothWays(message.build(), "01" + TIME_HEX + UE_IDS + octet + "7e 0006 457ccc01a1b3 53 0004 613d623b");
    }

    @ParameterizedTest
    @CsvSource({"DELIVERY, 81", "READ, 82", "DELIVERY_AND_READ, 83"})
    void table2SdsSignallingFromTheSs(DispositionRequest request, String octet) throws Exception {
        bothWays(
                SdsSignallingPayload.builder(TIME, ONES, ONES)
                        .dispositionRequest(request)
                        .build(),
                "01" + TIME_HEX + SS_IDS + octet);
    }

    @ParameterizedTest
    @CsvSource({"DELIVERED, 02", "READ, 03", "DELIVERED_AND_READ, 04"})
    void table3SdsNotificationFromTheUe(DispositionType type, String octet) throws Exception {
        bothWays(SdsNotification.builder(type, TIME, ONES, ONES).build(), "05" + octet + TIME_HEX + SS_IDS);
    }

    @ParameterizedTest
    @CsvSource({"DELIVERED, 02", "READ, 03", "DELIVERED_AND_READ, 04"})
    void table4SdsNotificationFromTheSs(DispositionType type, String octet) throws Exception {
        bothWays(SdsNotification.builder(type, TIME, CONVERSATION, MESSAGE).build(), "05" + octet + TIME_HEX + UE_IDS);
    }

    @Test
    void table5FdSignallingFromTheUe() throws Exception {
        bothWays(
                FdSignallingPayload.builder(TIME, CONVERSATION, MESSAGE)
                        .requestCompletion()
                        .fileUrl(URL)
                        .build(),
                "02" + TIME_HEX + UE_IDS + "91 78 0018 04" + hexOf(URL));
        bothWays(
                FdSignallingPayload.builder(TIME, CONVERSATION, MESSAGE)
                        .requestCompletion()
                        .mandatoryDownload()
                        .build(),
                "02" + TIME_HEX + UE_IDS + "91 a1");
    }

    @Test
    void table6FdSignallingFromTheSs() throws Exception {
        FileMetadata metadata = FileMetadata.builder()
                .description("Test file")
                .availableUntil(OffsetDateTime.parse("2050-12-30T23:59:59+01:00"))
                .created(OffsetDateTime.parse("2021-12-20T15:01:31+01:00"))
                .hash("sha-1", Octets.copyOf(hex("640ab2bae07bedc4c163f679a746f7ab7fb5d1fa")))
                .type("text/plain")
                .size(4)
                .name("TestFile.txt")
                .build();
        String text = "file-selector:name:\"TestFile.txt\" size:4 type:text/plain"
                + " hash:sha-1:64:0A:B2:BA:E0:7B:ED:C4:C1:63:F6:79:A7:46:F7:AB:7F:B5:D1:FA\r\n"
                + "file-date:creation:\"Mon, 20 Dec 2021 15:01:31 +0100\"\r\n"
                + "file-availability:Fri, 30 Dec 2050 23:59:59 +0100\r\n"
                + "file-description:Test file";
        bothWays(
                FdSignallingPayload.builder(TIME, ONES, ONES)
                        .requestCompletion()
                        .fileUrl(URL)
                        .metadata(metadata)
                        .build(),
                "02" + TIME_HEX + SS_IDS + "91 78 0018 04" + hexOf(URL) + "79 %04x".formatted(text.length())
                        + hexOf(text));
    }

    @ParameterizedTest
    @CsvSource({"FILE_ACCEPTED, 01", "FILE_REJECTED, 02", "FILE_COMPLETED, 03", "FILE_DEFERRED, 04"})
    void table7FdNotificationFromTheUe(DispositionType kind, String octet) throws Exception {
        bothWays(FdNotification.builder(kind, TIME, ONES, ONES).build(), "06" + octet + TIME_HEX + SS_IDS);
    }

    @ParameterizedTest
    @CsvSource({"FILE_ACCEPTED, 01", "FILE_REJECTED, 02", "FILE_COMPLETED, 03", "FILE_DEFERRED, 04"})
    void table8FdNotificationFromTheSs(DispositionType kind, String octet) throws Exception {
        bothWays(FdNotification.builder(kind, TIME, CONVERSATION, MESSAGE).build(), "06" + octet + TIME_HEX + UE_IDS);
    }

    @ParameterizedTest
    @CsvSource({"DELIVERY, 81", "READ, 82", "DELIVERY_AND_READ, 83"})
    void table9OffNetworkMessageFromTheUe(DispositionRequest request, String octet) throws Exception {
        DataPayload content = DataPayload.of(List.of(Payload.text("abcdEFGH")));
        String head = "07" + TIME_HEX + "01" + UE_IDS + "0011" + hexOf(USER_A) + octet;
        String payload = "78 0009 01" + hexOf("abcdEFGH");
        Supplier<SdsOffNetworkMessage.Builder> message =
                () -> SdsOffNetworkMessage.builder(TIME, CONVERSATION, MESSAGE, USER_A, content)
                        .dispositionRequest(request);
        bothWays(message.get().group(GROUP).build(), head + "7b 0011" + hexOf(GROUP) + payload);
        bothWays(message.get().recipient(USER_B).build(), head + "7c 0011" + hexOf(USER_B) + payload);
        bothWays(content, "03 01" + payload);
    }

    @ParameterizedTest
    @CsvSource({"DELIVERY, 81", "READ, 82", "DELIVERY_AND_READ, 83"})
    void table10OffNetworkMessageFromTheSs(DispositionRequest request, String octet) throws Exception {
        DataPayload content = DataPayload.of(List.of(Payload.text("Test")));
        String head = "07" + TIME_HEX + "01" + SS_IDS + "0011" + hexOf(USER_B) + octet;
        Supplier<SdsOffNetworkMessage.Builder> message = () ->
                SdsOffNetworkMessage.builder(TIME, ONES, ONES, USER_B, content).dispositionRequest(request);
        bothWays(message.get().group(GROUP).build(), head + "7b 0011" + hexOf(GROUP) + "78 0005 01 54657374");
        bothWays(message.get().recipient(USER_A).build(), head + "7c 0011" + hexOf(USER_A) + "78 0005 01 54657374");
    }

    @ParameterizedTest
    @CsvSource({"DELIVERED, 02", "READ, 03", "DELIVERED_AND_READ, 04"})
    void table11OffNetworkNotificationFromTheUe(DispositionType type, String octet) throws Exception {
        bothWays(
                SdsOffNetworkNotification.builder(type, TIME, ONES, ONES, USER_A)
                        .build(),
                "08" + octet + TIME_HEX + SS_IDS + "0011" + hexOf(USER_A));
    }

    @ParameterizedTest
    @CsvSource({"DELIVERED, 02", "READ, 03", "DELIVERED_AND_READ, 04"})
    void table12OffNetworkNotificationFromTheSs(DispositionType type, String octet) throws Exception {
        bothWays(
                SdsOffNetworkNotification.builder(type, TIME, CONVERSATION, MESSAGE, USER_B)
                        .build(),
                "08" + octet + TIME_HEX + UE_IDS + "0011" + hexOf(USER_B));
    }

    private static void bothWays(McDataMessage message, String octets) throws MalformedMessageException {
        assertThat(message.encode()).asHexString().isEqualToIgnoringCase(octets.replace(" ", ""));
        assertThat(McDataMessage.decode(hex(octets))).isEqualTo(message).hasSameHashCodeAs(message);
    }
}
