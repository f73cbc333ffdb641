package io.mcdata.tests.analysis;

import static io.mcdata.testing.Bytes.hex;

import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Packets and capture files, spelled out from their RFCs. Checksums are left at zero. */
public final class Frames {
    private Frames() {}

    public static byte[] join(byte[]... parts) {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        Stream.of(parts).forEach(all::writeBytes);
        return all.toByteArray();
    }

    public static byte[] udp(int port, byte[] data) {
        return join(hex("9c40 %04x %04x 0000".formatted(port, 8 + data.length)), data);
    }

    public static byte[] tcp(int sequence, int flags, byte[] data) {
        return join(hex("9c40 1f91 %08x 00000000 50%02x ffff 00000000".formatted(sequence, flags)), data);
    }

    public static byte[] ipv4(int protocol, int fragment, byte[] data) {
        return join(
                hex("4500 %04x 0007 %04x ff%02x 0000 c0000201 c0000202"
                        .formatted(20 + data.length, fragment, protocol)),
                data);
    }

    public static byte[] ipv6(int next, byte[] data) {
        return join(
                hex("60000000 %04x %02x ff".formatted(data.length, next)
                        + "20010db8%024x20010db8%024x".formatted(1, 2)),
                data);
    }

    /** One packet every 10 ms. */
    public static byte[] pcap(int linkType, List<byte[]> packets) {
        return join(
                hex("a1b2c3d4 0002 0004 00000000 00000000 00040000 %08x".formatted(linkType)),
                join(IntStream.range(0, packets.size())
                        .mapToObj(n -> join(
                                hex("%08x %08x %08x %08x"
                                        .formatted(
                                                0x6ab66240 + n / 100,
                                                n % 100 * 10_000,
                                                packets.get(n).length,
                                                packets.get(n).length)),
                                packets.get(n)))
                        .toArray(byte[][]::new)));
    }
}
