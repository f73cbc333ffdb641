package io.mcdata.tests.analysis;

import static io.mcdata.testing.Bytes.hex;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.cli.internal.analysis.ConversationSummary;
import io.mcdata.cli.internal.analysis.ExplainedMessage;
import io.mcdata.cli.internal.analysis.HtmlReport;
import io.mcdata.cli.internal.capture.Place;
import io.mcdata.testing.RawMsrp;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.CommandRun;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Captures that go just past the limits of docs/limits.md. */
class CaptureLimitsTest {
    private static final byte[] HELLO = RawSip.sds("Hello", "").getBytes(ISO_8859_1);
    private static final byte[] DATAGRAM = Frames.udp(5060, HELLO);
    private static final byte[] PACKET = Frames.ipv4(17, 0, DATAGRAM);

    private static CommandRun decode(byte[] capture, String... flags) {
        CommandRun run = new CommandRun(
                capture,
                Map.of(),
                Stream.concat(Stream.of("decode", "-"), Stream.of(flags)).toArray(String[]::new));
        run.code();
        return run;
    }

    private static CommandRun decode(List<byte[]> packets, String... flags) {
        return decode(Frames.pcap(101, packets), flags);
    }

    @Test
    void aPacketOver1MibEndsTheCaptureWithAWarning() {
        CommandRun run = decode(List.of(new byte[1 << 20], PACKET, new byte[(1 << 20) + 1], PACKET));

        assertThat(run.out()).contains("\n1 messages");
        assertThat(run.errSoFar()).contains("after packet 2", "limit of 1048576 octets");
    }

    @Test
    void the4097thInterfaceEndsTheCaptureWithAWarning() {
        String section = "0a0d0d0a 0000001c 1a2b3c4d 0001 0000 ffffffffffffffff 0000001c";
        String link = "00000001 00000014 0065 0000 00040000 00000014";

        assertThat(decode(hex(section + link.repeat(4_096))).errSoFar()).doesNotContain("warning");
        assertThat(decode(hex(section + link.repeat(4_097))).errSoFar()).contains("limit of 4096 interfaces");
    }

    private static byte[] fragment(int id, boolean first) {
        byte[] packet = first
                ? Frames.ipv4(17, 0x2000, Arrays.copyOf(DATAGRAM, 400))
                : Frames.ipv4(17, 50, Arrays.copyOfRange(DATAGRAM, 400, DATAGRAM.length));
        return ByteBuffer.wrap(packet).putShort(4, (short) id).array();
    }

    @ParameterizedTest
    @CsvSource({"256, true", "257, false"})
    void theOldestOf257UnfinishedDatagramsIsDropped(int open, boolean kept) {
        List<byte[]> packets = new ArrayList<>();
        IntStream.range(0, open).forEach(id -> packets.add(fragment(id, true)));
        packets.add(fragment(0, false));

        CommandRun run = decode(packets);

        assertThat(run.outSoFar().contains("Hello")).isEqualTo(kept);
        assertThat(run.errSoFar()).contains("datagrams that lack an IP fragment");
    }

    private static byte[] chunk(int id, String range, char flag) {
        return RawMsrp.send("send", "msrp://h/s;tcp", "m" + id, range, "text/plain", "x", flag)
                .getBytes(ISO_8859_1);
    }

    /** The first message's last chunk comes at the end. If that message was dropped, each half counts as one. */
    @ParameterizedTest
    @CsvSource({"1000, 1, 999", "1001, 1, 1002", "16, 2097152, 15", "17, 2097152, 18"})
    void unfinishedMsrpMessagesAreBoundedByCountAndSize(int open, int size, int lacking) {
        List<byte[]> chunks = new ArrayList<>();
        for (int id = 0; id < open; id++) {
            chunks.add(chunk(id, "1-*/*", '+'));
            if (size > 1) {
                chunks.add(chunk(id, size + "-*/*", '+'));
            }
        }
        chunks.add(chunk(0, "2-*/*", '$'));

        assertThat(decode(Frames.join(chunks.toArray(byte[][]::new)), "--summary")
                        .errSoFar())
                .contains("MSRP messages that lack a chunk: " + lacking + "\n");
    }

    @Test
    void aPageSaysThatItLeavesOutThe5001stArrow(@TempDir Path folder) throws IOException {
        Path page = folder.resolve("page.html");
        byte[] response =
                "MSRP abcd 200\r\nTo-Path: x\r\n-------abcd$\r\n".repeat(5_001).getBytes(ISO_8859_1);

        decode(response, "--summary", "--html", page.toString());

        assertThat(Files.readString(page)).contains("leaves out the last 1 messages");
    }

    /** Each arrow has just under 400,000 characters, so the 16th passes the limit. */
    @Test
    void aPageTakesNoArrowOnceItHolds6Mib() {
        HtmlReport report = new HtmlReport();
        ExplainedMessage decoded = new ExplainedMessage("sip");
        decoded.lines.addAll(Collections.nCopies(399, "x".repeat(999)));

        IntStream.range(0, 17).forEach(n -> report.add(decoded));

        assertThat(report.page("title", Map.of())).contains("leaves out the last 1 messages");
    }

    @Test
    void aPageHasAtMost10ColumnsAnd400LinesAnArrow() {
        HtmlReport report = new HtmlReport();
        for (int host = 1; host <= 10; host++) {
            ExplainedMessage decoded =
                    new ExplainedMessage("sip").at(new Place(host, Instant.EPOCH, "UDP", "h" + host + ":1", "h0:1", 0));
            IntStream.rangeClosed(2, 401).forEach(n -> decoded.lines.add("line " + n));
            report.add(decoded);
        }

        assertThat(report.page("title", Map.of()))
                .contains("--n:10", "<b>others</b>", "line 400\n..")
                .doesNotContain("line 401");
    }

    @Test
    void theQuietestConversationIsSummedUpAtThe40001stMessage() {
        List<ConversationSummary.Summary> summaries = new ArrayList<>();
        ConversationSummary conversations = new ConversationSummary(summaries::add);
        IntFunction<ConversationSummary.Ids> ids = n -> new ConversationSummary.Ids(new UUID(0, n), new UUID(0, n));
        IntStream.rangeClosed(1, 40_000).forEach(n -> conversations.refused(ids.apply(n), "refused"));
        assertThat(summaries).isEmpty();

        conversations.refused(ids.apply(40_001), "refused");

        assertThat(summaries)
                .extracting(summary -> summary.lines().get(0))
                .containsExactly("conversation " + new UUID(0, 1));
    }

    /** Between the two halves of a message, that many other streams open and get these packets. */
    private static CommandRun decodeAround(int others, byte[]... packets) {
        byte[] syn = Frames.ipv4(6, 0, Frames.tcp(0, 0x02, new byte[0]));
        ByteArrayOutputStream capture = new ByteArrayOutputStream();
        capture.writeBytes(Frames.pcap(101, List.of(segment(1, Arrays.copyOf(HELLO, 400)))));
        for (int port = 1; port <= others; port++) {
            capture.writeBytes(fromPort(port, syn));
            for (byte[] packet : packets) {
                capture.writeBytes(fromPort(port, packet));
            }
        }
        capture.writeBytes(packetAfter(0, segment(401, Arrays.copyOfRange(HELLO, 400, HELLO.length))));
        return decode(capture.toByteArray());
    }

    private static byte[] fromPort(int port, byte[] packet) {
        return packetAfter(0, ByteBuffer.wrap(packet).putShort(20, (short) port).array());
    }

    @ParameterizedTest
    @CsvSource({"20000, true", "20001, false"})
    void theQuietestOf20001StreamsIsFinishedEarly(int streams, boolean kept) {
        CommandRun run = decodeAround(streams - 1);

        assertThat(run.outSoFar().contains("Hello")).isEqualTo(kept);
        assertThat(run.errSoFar().contains("the capture lacks a part")).isEqualTo(!kept);
    }

    /** Each of the others holds 60,000 octets behind a gap, and counts 400 more. */
    @ParameterizedTest
    @CsvSource({"400, true", "420, false"})
    void past24MibTheQuietestStreamIsFinishedEarly(int others, boolean kept) {
        CommandRun run = decodeAround(others, segment(100, new byte[60_000]));

        assertThat(run.outSoFar().contains("Hello")).isEqualTo(kept);
    }

    @ParameterizedTest
    @CsvSource({"60, 1, true", "61, 1, false", "0, 69, true", "0, 70, false"})
    void aGapIsAwaitedFor60SecondsOr4Mib(int seconds, int segments, boolean filled) {
        ByteArrayOutputStream capture = new ByteArrayOutputStream();
        capture.writeBytes(Frames.pcap(101, List.of(segment(0, HELLO), segment(2 * HELLO.length, new byte[] {'\n'}))));
        byte[] blank = new byte[60_000];
        for (int n = 0; n < segments; n++) {
            capture.writeBytes(packetAfter(seconds, segment(2 * HELLO.length + 1 + n * blank.length, blank)));
        }
        capture.writeBytes(packetAfter(seconds, segment(HELLO.length, HELLO)));

        assertThat(decode(capture.toByteArray(), "--summary").errSoFar().contains("lacks TCP segments"))
                .isEqualTo(!filled);
    }

    private static byte[] segment(int sequence, byte[] data) {
        return Frames.ipv4(6, 0, Frames.tcp(sequence, 0x18, data));
    }

    /** A further packet for a capture from {@link Frames#pcap}, that long after its first. */
    private static byte[] packetAfter(int seconds, byte[] packet) {
        return ByteBuffer.allocate(16 + packet.length)
                .putInt(0x6ab66240 + seconds)
                .putInt(0)
                .putInt(packet.length)
                .putInt(packet.length)
                .put(packet)
                .array();
    }
}
