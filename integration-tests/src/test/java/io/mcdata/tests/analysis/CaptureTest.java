package io.mcdata.tests.analysis;

import static io.mcdata.testing.Bytes.hex;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.mcdata.mime.Body;
import io.mcdata.testing.Bytes;
import io.mcdata.testing.Child;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.RawMsrp;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.CommandRun;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Captures that Wireshark's tools wrote, and some that only a network would. */
class CaptureTest {
    private static final byte[] HELLO = RawSip.sds("Hello", "").getBytes(ISO_8859_1);

    @TempDir
    private Path folder;

    private static CommandRun decode(byte[] input, String... flags) {
        return new CommandRun(
                input,
                Map.of(),
                Stream.concat(Stream.of("decode", "-"), Stream.of(flags)).toArray(String[]::new));
    }

    private static List<String> texts(CommandRun run) throws IOException {
        return run.json().stream()
                .map(line -> line.at("/payloads/0/text").asText(""))
                .filter(text -> !text.isEmpty())
                .toList();
    }

    private String tool(String command) throws Exception {
        List<String> words = new ArrayList<>(List.of(command.split(" ")));
        words.set(0, Prerequisites.program(words.get(0)));
        try (Child child = new Child(folder, Map.of(), words)) {
            return child.succeeded();
        }
    }

    private byte[] text2pcap(String options) throws Exception {
        Files.writeString(
                folder.resolve("dump.txt"),
                "000000 " + HexFormat.ofDelimiter(" ").formatHex(HELLO) + "\n");
        tool("text2pcap " + options + " dump.txt made");
        return Files.readAllBytes(folder.resolve("made"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "-F pcap -u 5060,5060",
                "-F nsecpcap -T 40000,7777",
                "-F pcapng -6 2001:db8::1,2001:db8::2 -T 1,2",
                "-F pcapng -l 101 -u 9,9",
                "-F pcapng -P sip"
            })
    void readsWhatText2pcapWrites(String options) throws Exception {
        assertThat(texts(decode(text2pcap(options), "--json"))).containsExactly("Hello");
    }

    @Test
    void readsWhatTsharkWritesAndPrints() throws Exception {
        text2pcap("-T 5060,5060");
        tool("tshark -r made -w again.pcapng.gz");
        String time = tool("tshark -r made -T fields -e frame.time_epoch").strip();

        JsonNode line = CommandRun.of(
                        "decode", "--json", folder.resolve("again.pcapng.gz").toString())
                .json()
                .get(0);

        assertThat(Instant.parse(line.get("time").asText()))
                .isEqualTo(Instant.ofEpochSecond(
                        0, new BigDecimal(time).movePointRight(9).longValueExact()));
        assertThat(texts(decode(tool("tshark -r made -x -Q").getBytes(UTF_16LE), "--json")))
                .containsExactly("Hello");
    }

    @ParameterizedTest
    @CsvSource({
        "1, 020000000002 020000000001 88a8 0001 8100 0002 0800",
        "113, 0000 0001 0006 0200000000010000 0800",
        "276, 0800 0000 00000002 0001 00 06 0200000000010000",
        "0, 02000000",
        "108, 00000002",
        "101, ''",
        "228, ''"
    })
    void readsEachLinkAsTsharkDoes(int type, String header) throws Exception {
        byte[] capture =
                Frames.pcap(type, List.of(Frames.join(hex(header), Frames.ipv4(17, 0, Frames.udp(5060, HELLO)))));

        assertThat(texts(decode(capture, "--json"))).containsExactly("Hello");
        Files.write(folder.resolve("made"), capture);
        assertThat(tool("tshark -r made -T fields -e sip.Method")).isEqualToIgnoringWhitespace("MESSAGE");
    }

    @Test
    void putsFragmentsTogetherInAnyOrder() throws Exception {
        byte[] whole = Frames.udp(5060, HELLO);
        byte[] first = Arrays.copyOf(whole, 400);
        byte[] rest = Arrays.copyOfRange(whole, 400, whole.length);
        List<byte[]> packets = List.of(
                Frames.ipv4(17, 50, rest),
                Frames.ipv6(44, Frames.join(hex("11 00 0190 00000009"), rest)),
                Frames.ipv4(17, 50, rest),
                Frames.ipv4(17, 0x2000, first),
                Frames.ipv6(0, Frames.join(hex("2c 00 0104 00000000 11 00 0001 00000009"), first)),
                Frames.ipv4(17, 0x2000, first));

        CommandRun run = decode(Frames.pcap(101, packets), "--json");

        assertThat(texts(run)).containsExactly("Hello", "Hello");
        assertThat(run.json().get(1).get("source").asText()).isEqualTo("[2001:db8::1]:40000");
        assertThat(run.errSoFar()).contains("datagrams that lack an IP fragment: 1");
    }

    private static List<byte[]> segments(byte[] stream, int start, IntSupplier size) {
        List<byte[]> packets = new ArrayList<>();
        for (int at = 0, length; at < stream.length; at += length) {
            length = Math.min(stream.length - at, size.getAsInt());
            packets.add(Frames.ipv4(6, 0, Frames.tcp(start + at, 0x18, Arrays.copyOfRange(stream, at, at + length))));
        }
        return packets;
    }

    private static byte[] numbered(int count) {
        return IntStream.range(0, count)
                .mapToObj(n -> RawSip.sds("number " + n, "") + "\r\n\r\n".repeat(n % 2))
                .collect(Collectors.joining())
                .getBytes(ISO_8859_1);
    }

    @Property(tries = 40, seed = "1")
    void anyCuttingRepeatingAndReorderingOfSegmentsYieldsEachMessageOnce(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        byte[] stream = numbered(6);
        int start = -1_500;
        List<byte[]> packets = segments(stream, start, () -> 1 + random.nextInt(900));
        segments(stream, start, () -> 1 + random.nextInt(900)).stream()
                .filter(any -> random.nextBoolean())
                .forEach(packets::add);
        Collections.shuffle(packets, random);
        packets.add(0, Frames.ipv4(6, 0, Frames.tcp(start - 1, 0x02, new byte[0])));

        assertThat(texts(decode(Frames.pcap(101, packets), "--json")))
                .containsExactly("number 0", "number 1", "number 2", "number 3", "number 4", "number 5");
    }

    @Test
    void aCaptureThatStartsLateOrLacksASegmentYieldsTheRestAndBlamesNobody() throws IOException {
        int size = numbered(1).length;
        byte[] stream = IntStream.range(0, 5)
                .mapToObj(n -> RawSip.sds("number " + n, ""))
                .collect(Collectors.joining())
                .getBytes(ISO_8859_1);
        List<byte[]> whole = segments(stream, 0, () -> size);
        Collections.swap(whole, 0, 1);
        assertThat(texts(decode(Frames.pcap(101, whole), "--json")))
                .containsExactlyInAnyOrder("number 0", "number 1", "number 2", "number 3", "number 4");

        List<byte[]> small = segments(stream, 0, () -> 100);
        small.remove((2 * size + size / 2) / 100);
        CommandRun run = decode(Frames.pcap(101, small.subList(1, small.size())), "--json");

        assertThat(texts(run)).containsExactly("number 1", "number 3", "number 4");
        assertThat(run.errSoFar()).contains("lacks TCP segments: 1", "lacks a part: 1");
        assertThat(run.out()).doesNotContain("malformed");
    }

    @Test
    void aFileThatIsCutOrDamagedAnywhereEndsInAWarningOrAClearError() throws Exception {
        byte[] two = Frames.pcap(101, Collections.nCopies(2, Frames.ipv4(17, 0, Frames.udp(5060, HELLO))));
        CommandRun cut = decode(Arrays.copyOf(two, two.length - 9), "--json");
        assertThat(texts(cut)).containsExactly("Hello");
        assertThat(cut.errSoFar()).contains("cut off after packet 1");

        byte[] made = text2pcap("-F pcapng -T 1,2");
        Random random = new Random(1);
        for (int round = 0; round < 150; round++) {
            byte[] damaged = Arrays.copyOf(made, round % 5 == 0 ? 13 + random.nextInt(made.length - 13) : made.length);
            damaged[12 + random.nextInt(Math.min(damaged.length - 12, 450))] = (byte) random.nextInt();
            CommandRun run = decode(damaged);
            assertThat(run.code()).isBetween(0, 1);
            assertThat(run.errSoFar()).doesNotContain("unexpected");
        }
    }

    private static byte[] datagram(String digits) {
        return Frames.ipv4(17, 0, Frames.udp(8809, hex(digits)));
    }

    @Test
    void sumsUpWhatCameHowLateAndWhatNeverDid() throws IOException {
        String ids = "11".repeat(32);
        byte[] message = datagram("15 07 006ab66240 01" + ids + "0005" + Bytes.hexOf("sip:a") + "83 7c 0005"
                + Bytes.hexOf("sip:b") + "78 0005 01 54657374");
        byte[] capture = Frames.pcap(
                101,
                List.of(
                        message,
                        message,
                        datagram("07 0000"),
                        datagram("15 08 02 006ab66240" + ids + "0005" + Bytes.hexOf("sip:b"))));

        assertThat(decode(capture, "--summary", "--strict").out())
                .containsSubsequence(
                        "conversation 1111",
                        "sip:a to sip:b: TEXT \"Test\"",
                        "DELIVERED from sip:b after 30 ms",
                        "READ never came from sip:b",
                        "3 messages, no findings");
    }

    @Test
    void readsMsrpChunksWithThePartiesOfTheirInvite() throws IOException {
        RawSip sds = new RawSip(RawSip.sds("in\r\n-------one1 two chunks", ""), "TCP");
        String invite = RawSip.message(
                        Body.SDP,
                        "m=message 1 TCP/MSRP *\r\na=path:msrp://192.0.2.2:1/ours;tcp",
                        Body.MCDATA_INFO,
                        sds.parts(Body.MCDATA_INFO).get(0))
                .replace("MESSAGE", "INVITE");
        String body = sds.body().substring(sds.body().indexOf("--part", 1));
        int half = body.length() - 15;
        String chunks = RawMsrp.send(
                        "one1",
                        "msrp://192.0.2.2:1/ours;tcp",
                        "m",
                        "1-*/*",
                        sds.header("Content-Type"),
                        body.substring(0, half),
                        '+')
                + RawMsrp.send(
                        "two2",
                        "msrp://192.0.2.2:1/ours;tcp",
                        "m",
                        (half + 1) + "-*/*",
                        sds.header("Content-Type"),
                        body.substring(half),
                        '$');
        List<byte[]> packets = segments(chunks.getBytes(ISO_8859_1), 0, () -> 9);
        packets.add(0, Frames.ipv4(6, 0, Frames.tcp(-1, 0x02, new byte[0])));
        packets.add(0, Frames.ipv4(17, 0, Frames.udp(5060, invite.getBytes(ISO_8859_1))));

        CommandRun run = decode(Frames.pcap(101, packets), "--json");

        assertThat(texts(run)).containsExactly("in\r\n-------one1 two chunks");
        assertThat(run.json().get(2).get("to").isNull()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "00000000: 0301 7800 2302 6162 6364 6162 6364 6162  ..x.#.abcdabcdab\n00000010: 6364 6162 6364 6162 "
                        + "6364 6162 6364 6162  cdabcdabcdabcdab\n00000020: "
                        + "6364 6162 6364 6162                      cdabcdab",
                "00000000  03 01 78 00 23 02 61 62  63 64 61 62 63 64 61 62  "
                        + "|..x.#.abcdabcdab|\r\n00000010  63 64 61 62 63 64 61 62  63 64 "
                        + "61 62 63 64 61 62  |cdabcdabcdabcdab|\r\n00000020  63 64 61 62 "
                        + "63 64 61 62                           |cdabcdab|\r\n00000028",
                "0000   03 01 78 00 23 02 61 62 63 64 61 62 63 64 61 62 "
                        + "  ..x.#.abcdabcdab\n0010   63 64 61 62 63 64 61 62 63 "
                        + "64 61 62 63 64 61 62   cdabcdabcdabcdab\n0020   63 64 "
                        + "61 62 63 64 61 62                           cd ab cd",
                "\t0x0000:  0301 7800 2302 6162 6364 6162\n\t0x000c:  "
                        + "6364 6162\n\t0x0010:  6364 6162\n*\n\t0x0024:  6364 6162",
                "AwF4ACMCYWJjZGFiY2RhYmNkYWJjZGFi\nY2RhYmNkYWJjZGFiY2RhYg=="
            })
    void readsDumpsAndBase64(String pasted) throws IOException {
        assertThat(decode(pasted.getBytes(UTF_8), "--json")
                        .json()
                        .get(0)
                        .at("/payloads/0/base64")
                        .binaryValue())
                .asString(UTF_8)
                .isEqualTo("abcd".repeat(8) + "ab");
    }

    @Test
    void aDumpWithALineMissingIsRefused() {
        CommandRun.of("decode", "--hex", "0000  03 01\n0010  78 00").assertFails(1, "lacks bytes before offset 0010");
    }

    @Test
    void saysWhenAnEditorHasDamagedABinaryBody() {
        String text = new String(HELLO, ISO_8859_1);
        for (byte[] saved : List.of(
                text.replace("\r\n", "\n").getBytes(ISO_8859_1),
                text.replace('\0', ' ').getBytes(ISO_8859_1),
                new String(HELLO, UTF_8).getBytes(UTF_8),
                text.getBytes(UTF_8),
                ("\uFEFF" + text).getBytes(UTF_16LE))) {
            CommandRun run = decode(saved);
            run.assertFails(1, "an editor has damaged the binary body");
            assertThat(run.outSoFar()).contains("Call-ID").doesNotContain("Conversation ID");
        }
    }

    @Test
    void aGapCostsOneMessageAlsoWhereBodiesEndWithoutALineEnd() throws IOException {
        String one = RawSip.request("MESSAGE", "x".repeat(300), "Content-Type: text/plain");
        List<byte[]> packets = segments(one.repeat(4).getBytes(ISO_8859_1), 0, () -> 100);
        packets.remove(one.length() / 100 - 2);

        assertThat(decode(Frames.pcap(101, packets)).out()).contains("4 messages, no findings");
    }

    @Test
    void interleavedChunksAreGatheredAndAMissingOneIsReported() throws IOException {
        StringBuilder stream = new StringBuilder();
        for (int chunk = 0; chunk < 41; chunk++) {
            stream.append(RawMsrp.send(
                    "send" + chunk,
                    "msrp://h:1/s;tcp",
                    "m" + chunk % 21,
                    chunk < 21 ? "1-*/*" : "3-*/*",
                    "text/plain",
                    chunk < 21 ? "wh" : "ole",
                    chunk < 21 ? '+' : '$'));
        }
        CommandRun run = decode(Frames.pcap(101, segments(stream.toString().getBytes(ISO_8859_1), 0, () -> 999)));

        assertThat(run.out().lines().filter("  | whole"::equals)).hasSize(20);
        assertThat(run.errSoFar()).contains("lack a chunk: 1");
    }

    @Test
    void sipAndMsrpTextIsReadWithEitherLineEndAndInUtf16() {
        String sip = RawSip.request("MESSAGE", "one\r\ntwo\r\nthree\r\n", "Content-Type: text/plain")
                .repeat(2);
        String msrp = RawMsrp.send("send", "msrp://h:1/s;tcp", "m", "1-*/*", "text/plain", "one\r\nthree", '$')
                .repeat(2);
        for (String text : List.of(sip, msrp)) {
            for (byte[] saved : List.of(text.replace("\r", "").getBytes(UTF_8), ("\uFEFF" + text).getBytes(UTF_16LE))) {
                assertThat(decode(saved, "--strict").out().lines().filter("  | three"::equals))
                        .hasSize(2);
            }
        }
    }

    @Test
    void readsTcpdumpWithItsSummaryLines() throws IOException {
        String packet = "12:00:00.1 IP a.5060 > b.5060: SIP: MESSAGE\n\t0x0000:  "
                + HexFormat.of().formatHex(Frames.ipv4(17, 0, Frames.udp(5060, HELLO))) + "\n";

        assertThat(texts(decode(packet.repeat(2).getBytes(UTF_8), "--json"))).containsExactly("Hello", "Hello");
    }

    @Test
    void aMessageOverOurLimitIsNotThePeersError() {
        byte[] large = RawSip.request("NOTIFY", "x".repeat(300_000), "Content-Type: text/plain")
                .getBytes(ISO_8859_1);

        assertThat(decode(Frames.pcap(101, segments(large, 0, () -> 60_000)), "--strict")
                        .out())
                .contains("too large to explain", "no findings");
    }

    @Test
    void theSecretsOfOtherServicesAreMaskedToo() {
        String secret = "5ec7e75ec7e75ec7e75ec7e75ec7e7";
        String sip = RawSip.request(
                "PUBLISH",
                "<mcptt-access-token><mcpttString><![CDATA[%s]]></mcpttString>\r\na=crypto:1 X inline:%<s\r\n"
                        .formatted(secret),
                "Content-Type: application/x+xml",
                "WWW-Authenticate: Digest realm=\"r\",ck=\"%s\", ik=%<s".formatted(secret));
        String msrp = "MSRP auth AUTH\r\nTo-Path: msrp://h;tcp\r\nFrom-Path: "
                + "msrp://h;tcp\r\nAuthorization: Digest response=\"" + secret + "\"\r\n-------auth$\r\n";

        assertThat(List.of(sip, msrp))
                .allSatisfy(text -> assertThat(decode(text.getBytes(UTF_8)).out())
                        .contains("***")
                        .doesNotContain("5ec7"));
    }
}
