package io.mcdata.tests.fuzz;

import static io.mcdata.testing.Bytes.hex;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;

import io.mcdata.codec.DataPayload;
import io.mcdata.codec.Payload;
import io.mcdata.mime.Body;
import io.mcdata.mime.MultipartCodec;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import io.mcdata.security.internal.payload.ProtectedPayload;
import io.mcdata.sip.internal.wire.Framer;
import io.mcdata.testing.RawMsrp;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabKms;
import io.mcdata.testkit.Scenario;
import io.mcdata.testkit.ServerCheck;
import io.mcdata.tests.analysis.Frames;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** Valid input for each of {@link Fuzz}'s targets, mostly from a check of the lab. The argument is a folder for it. */
public final class FuzzSeeds {
    static final Dppk KEY = new Dppk(new KeyId(0x10000001), new byte[16]);

    private static final String ANN = "sip:ann@example.org";

    private final Map<String, List<byte[]>> seeds = new TreeMap<>();

    private FuzzSeeds() {}

    public static void main(String[] args) throws Exception {
        for (Map.Entry<String, List<byte[]>> target : from(Scenario.values()).entrySet()) {
            Path folder = Files.createDirectories(Path.of(args[0], target.getKey()));
            for (int n = 0; n < target.getValue().size(); n++) {
                Files.write(folder.resolve("seed-" + n), target.getValue().get(n));
            }
        }
    }

    static Map<String, List<byte[]>> from(Scenario... scenarios) throws Exception {
        FuzzSeeds all = new FuzzSeeds();
        List<byte[]> sip = new CopyOnWriteArrayList<>();
        try (LabKms kms = LabKms.start();
                Lab lab = Lab.builder()
                        .kms(kms)
                        .password("secret")
                        .trace(packet -> sip.add(packet.bytes().toByteArray()))
                        .start();
                ServerCheck check = ServerCheck.builder(
                                () -> lab.client(ANN).keys(kms.keySource()).accessToken(() -> "token"),
                                () -> lab.client("sip:bob@example.org").keys(kms.keySource()))
                        .group(Lab.EVERYONE)
                        .enable(scenarios)
                        .build()) {
            Arrays.stream(scenarios).forEach(check::run);
            all.add("keys", kms.response(ANN).getBytes(ISO_8859_1));
            all.add("mikey", kms.groupKeyMessage(Lab.EVERYONE, ANN));
        }
        for (byte[] message : sip) {
            all.addSip(message);
        }
        all.addWritten();
        return all.seeds;
    }

    private void add(String target, byte[]... inputs) {
        seeds.computeIfAbsent(target, unused -> new ArrayList<>()).addAll(List.of(inputs));
    }

    private void addSip(byte[] message) throws Exception {
        add("sip", message);
        add("captures", message, Frames.pcap(101, List.of(Frames.ipv4(17, 0, Frames.udp(5060, message)))));
        Body body = Framer.whole(message, 0, message.length).message().body().orElse(null);
        for (Body part :
                body == null ? List.<Body>of() : MultipartCodec.create().unpack(body)) {
            byte[] content = part.content().toByteArray();
            switch (part.mediaType()) {
                case Body.SIGNALLING, Body.PAYLOAD ->
                    add((content[0] & ProtectedPayload.PROTECTED) == 0 ? "codec" : "protected", content);
                case Body.MIKEY -> add("mikey", content);
                case Body.MCDATA_INFO, Body.RESOURCE_LISTS, Body.PIDF -> add("xml", content);
                default -> {}
            }
        }
    }

    private void addWritten() {
        byte[] data = DataPayload.of(List.of(Payload.text("Hello"))).encode();
        byte[] offNetwork = hex("07 006ab66240 01" + "11".repeat(32) + "0005 7369703a61 81 780003014869");
        add("codec", offNetwork);
        add("mikey", hex("00 00000001 0000000000 0000000000 0001 78 0005 01 7b 0001 67"));
        add(
                "protected",
                ProtectedPayload.seal(
                                0x43, Instant.EPOCH, KEY, data, ProtectedPayload.Framing.USUAL, new SecureRandom())
                        .encode());
        String keys = "10000001 " + "00".repeat(16) + " sip:bob@example.org # Bob\n00000001 " + "ff".repeat(32);
        add("keys", keys.getBytes(ISO_8859_1), keys.getBytes(UTF_16));

        String to = "msrp://127.0.0.1:9/us;tcp";
        byte[] msrp = (RawMsrp.send("tid1", to, "m1", "4-6/6", Body.PAYLOAD, "def", '$')
                        + RawMsrp.send("tid2", to, "m2", "1-*/*", "text/plain", "x", '#', "Success-Report: yes")
                        + RawMsrp.send("tid3", to, "m1", "1-3/6", Body.PAYLOAD, "abc", '+'))
                .getBytes(ISO_8859_1);
        add("msrp", msrp);

        byte[] udp = Frames.udp(8809, offNetwork);
        byte[] packet = Frames.ipv4(17, 0, udp);
        byte[] padded = Arrays.copyOf(packet, (packet.length + 3) / 4 * 4);
        String length = "%08x".formatted(32 + padded.length);
        add(
                "captures",
                HexFormat.ofDelimiter(":").formatHex(data).getBytes(ISO_8859_1),
                ("00000000: " + HexFormat.of().formatHex(data) + "  ..x...Hello\n").getBytes(UTF_16),
                Base64.getEncoder().encode(data),
                Frames.pcap(1, List.of(Frames.join(hex("00".repeat(12) + "8100 0001 86dd"), Frames.ipv6(17, udp)))),
                Frames.pcap(
                        101,
                        List.of(
                                Frames.ipv4(17, 2, Arrays.copyOfRange(udp, 16, udp.length)),
                                Frames.ipv4(17, 0x2000, Arrays.copyOf(udp, 16)),
                                Frames.ipv4(6, 0, Frames.tcp(0, 2, new byte[0])),
                                Frames.ipv4(6, 0, Frames.tcp(41, 16, Arrays.copyOfRange(msrp, 40, msrp.length))),
                                Frames.ipv4(6, 0, Frames.tcp(1, 16, Arrays.copyOf(msrp, 50))))),
                Frames.join(
                        hex("0a0d0d0a 0000001c 1a2b3c4d 00010000 ffffffffffffffff 0000001c"),
                        hex("00000001 00000020 00650000 00040000 0009 0001 09000000 00000000 00000020"),
                        hex("00000006" + length + "00".repeat(12)
                                + "%08x".formatted(packet.length).repeat(2)),
                        padded,
                        hex(length)));
    }
}
