package io.mcdata.benchmarks;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.cli.internal.Main;
import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.Message;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.SipPacket;
import io.mcdata.testkit.Lab;
import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * Times {@code decode} on captures of 50 and 500 MB, each in a JVM of its own with a 128 MiB heap. The argument is a
 * folder for them.
 */
public final class CaptureScaling {
    private static final int CONNECTIONS = 500;
    private static final int SEGMENT = 700;
    private static final double TARGET = 12;

    private final DataOutputStream out;
    private final Map<Integer, Integer> sequences = new HashMap<>();
    private long packets;

    private CaptureScaling(DataOutputStream out) {
        this.out = out;
    }

    public static void main(String[] args) throws Exception {
        Path file = Files.createTempFile(
                Path.of(args.length > 0 ? args[0] : System.getProperty("java.io.tmpdir")), "capture", ".pcap");
        List<SipPacket> exchange = new CopyOnWriteArrayList<>();
        Message sent = record(exchange);
        double small = decode(file, write(file, 50_000_000, exchange, sent));
        double large = decode(file, write(file, 500_000_000, exchange, sent));
        Files.delete(file);
        System.out.printf(
                Locale.ROOT,
                "decode, 128 MiB heap: 50 MB in %.1f s, 500 MB in %.1f s: ratio %.1f, target about 10%n",
                small,
                large,
                large / small);
        System.exit(large / small <= TARGET ? 0 : 1);
    }

    /** One message and its notification, on both sides of the lab. */
    private static Message record(List<SipPacket> exchange) throws Exception {
        try (Lab lab = Lab.builder()
                        .trace(packet -> {
                            if (packet.bytes().toUtf8().contains(" MESSAGE\r\n")) {
                                exchange.add(packet);
                            }
                        })
                        .start();
                McDataClient ann = lab.client("sip:ann@example.org").build();
                McDataClient bob = lab.client("sip:bob@example.org").build()) {
            bob.onMessage(bob::markRead);
            bob.connect();
            ann.connect();
            SentMessage sent = ann.send(ShortData.to(bob.id())
                    .text("x".repeat(100))
                    .request(DispositionRequest.DELIVERY)
                    .build());
            sent.delivered().get();
            return sent.message();
        }
    }

    private static String octets(UUID id) {
        return new String(HexFormat.of().parseHex(id.toString().replace("-", "")), ISO_8859_1);
    }

    /** Each repeat is a new conversation. Returns how many SIP messages it wrote. */
    private static long write(Path file, int size, List<SipPacket> exchange, Message sent) throws IOException {
        long messages = 0;
        try (DataOutputStream out = new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
            out.write(HexFormat.of().parseHex("a1b2c3d40002000400000000000000000004000000000065"));
            CaptureScaling capture = new CaptureScaling(out);
            for (int round = 0; out.size() < size; round++) {
                for (SipPacket packet : exchange) {
                    String text = new String(packet.bytes().toByteArray(), ISO_8859_1)
                            .replace(octets(sent.conversationId()), octets(new UUID(1, round)))
                            .replace("Call-ID: ", "Call-ID: " + round);
                    capture.send(10_000 + round % CONNECTIONS, packet.isSent(), text.getBytes(ISO_8859_1));
                    messages++;
                }
            }
        }
        return messages;
    }

    private void send(int port, boolean fromServer, byte[] bytes) throws IOException {
        for (int at = 0; at < bytes.length; at += SEGMENT) {
            int length = Math.min(SEGMENT, bytes.length - at);
            int sequence = sequences.merge(fromServer ? -port : port, length, Integer::sum) - length;
            packets++;
            out.write(ByteBuffer.allocate(56 + length)
                    .putInt((int) (1_800_000_000 + packets / 1_000))
                    .putInt((int) (packets % 1_000 * 1_000))
                    .putInt(40 + length)
                    .putInt(40 + length)
                    .putInt(0x4500_0000 | (40 + length))
                    .putInt(0)
                    .putInt(0x4006_0000)
                    .putInt(0xC000_0201)
                    .putInt(0xC000_0201)
                    .putInt(fromServer ? 5060 << 16 | port : port << 16 | 5060)
                    .putInt(sequence)
                    .putInt(0)
                    .putInt(0x5018_FFFF)
                    .putInt(0)
                    .put(bytes, at, length)
                    .array());
        }
    }

    /** It prints every tree, and the last line shows that every message was read. */
    private static double decode(Path file, long messages) throws IOException, InterruptedException {
        long start = System.nanoTime();
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx128m",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Main.class.getName(),
                        "decode",
                        file.toString())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        String last;
        try (BufferedReader lines = process.inputReader(UTF_8)) {
            last = lines.lines().reduce("", (before, line) -> line);
        }
        if (process.waitFor() != 0 || !last.equals(messages + " messages, no findings")) {
            throw new IllegalStateException("decode ended with: " + last);
        }
        return (System.nanoTime() - start) / 1e9;
    }
}
