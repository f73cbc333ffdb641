package io.mcdata.cli.internal.capture;

import io.mcdata.codec.Explanation;
import io.mcdata.codec.SdsOffNetworkMessage;
import io.mcdata.codec.SdsOffNetworkNotification;
import io.mcdata.codec.internal.Monp;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** Strips a packet's link, IP and transport headers, and passes the content on for reassembly. */
public final class Layers {
    /** Wireshark's "upper PDU": a message with its protocol's name and its addresses, and no headers. */
    static final int EXPORTED_PDU = 252;

    private static final int ETHERNET = 1;
    private static final int RAW_IP = 101;
    private static final int COOKED = 113;
    private static final int COOKED_2 = 276;
    private static final int LOOPBACK = 0;
    private static final int TCP = 6;
    private static final int UDP = 17;
    private static final int MONP_PORT = 8_809;
    private static final int MAX_REMARKS = 64;

    private final Traffic traffic;
    private final Fragments fragments;
    private final TcpStreams streams;

    /** Counts each kind of packet that is left out, for one warning of each kind at the end. */
    private final Map<String, Long> remarks = new LinkedHashMap<>();

    public Layers(Traffic traffic) {
        this.traffic = traffic;
        fragments = new Fragments(this::remark);
        streams = new TcpStreams(traffic, this::remark);
    }

    private void remark(String what) {
        if (remarks.size() < MAX_REMARKS || remarks.containsKey(what)) {
            remarks.merge(what, 1L, Long::sum);
        }
    }

    /** Guesses the link type of a frame copied from a capture, by where an IP header of the right length stands. */
    public static OptionalInt linkTypeOf(byte[] frame) {
        return IntStream.of(ETHERNET, COOKED, COOKED_2, LOOPBACK, RAW_IP)
                .filter(type -> {
                    ByteBuffer bytes = ByteBuffer.wrap(frame);
                    int at = frame.length < 40 ? -1 : ipStart(type, bytes);
                    if (at < 0 || at + 28 > frame.length) {
                        return false;
                    }
                    int length =
                            frame[at] == 0x45 ? u16(bytes, at + 2) : frame[at] >> 4 == 6 ? 40 + u16(bytes, at + 4) : 0;
                    // Ethernet pads a short frame, and may keep its checksum.
                    return at + length == frame.length
                            || (type == ETHERNET
                                    && length > 0
                                    && (frame.length == 60 || at + length + 4 == frame.length));
                })
                .findFirst();
    }

    private static int u16(ByteBuffer bytes, int at) {
        return bytes.getShort(at) & 0xFFFF;
    }

    /** Returns the IP header's offset: -1 for a packet that is not IP, and -2 for an unknown link type. */
    private static int ipStart(int linkType, ByteBuffer frame) {
        return switch (linkType) {
            case ETHERNET -> afterTags(frame, 12, 14);
            case COOKED -> afterTags(frame, 14, 16);
            case COOKED_2 -> afterTags(frame, 0, 20);
            case LOOPBACK, 108 -> List.of(2, 24, 28, 30).contains(frame.get(0) + frame.get(3)) ? 4 : -1;
            case RAW_IP, 12, 14, 228, 229 -> 0;
            default -> -2;
        };
    }

    private static int afterTags(ByteBuffer frame, int typeAt, int start) {
        int type = u16(frame, typeAt);
        int at = start;
        for (; (type == 0x8100 || type == 0x88A8 || type == 0x9100) && at + 4 <= frame.limit(); at += 4) {
            type = u16(frame, at + 2);
        }
        return type == 0x0800 || type == 0x86DD ? at : -1;
    }

    public void frame(long number, Instant time, int linkType, ByteBuffer frame) {
        try {
            if (linkType == EXPORTED_PDU) {
                exported(number, time, frame);
                return;
            }
            int start = ipStart(linkType, frame);
            if (start >= 0) {
                ip(number, time, frame.slice(start, frame.limit() - start));
            } else if (start == -2) {
                remark("packets of link type " + linkType + ", which is not supported");
            }
        } catch (IndexOutOfBoundsException e) {
            remark("packets whose headers are cut short or damaged");
        }
    }

    private void ip(long number, Instant time, ByteBuffer packet) {
        boolean v6 = packet.get(0) >> 4 == 6;
        if (!v6 && packet.get(0) >> 4 != 4) {
            return;
        }
        int stated = u16(packet, v6 ? 4 : 2);
        // With segmentation offload, a capture on the sending host states an IP length of zero.
        int length = stated == 0 ? packet.limit() : stated + (v6 ? 40 : 0);
        String source = address(packet, v6 ? 8 : 12, v6);
        String destination = address(packet, v6 ? 24 : 16, v6);
        int protocol = packet.get(v6 ? 6 : 9) & 0xFF;
        int at = v6 ? 40 : 4 * (packet.get(0) & 0x0F);
        for (; v6 && (protocol == 0 || protocol == 43 || protocol == 60); at += 8 + 8 * (packet.get(at + 1) & 0xFF)) {
            protocol = packet.get(at) & 0xFF;
        }
        int offset = v6 ? 0 : 8 * (u16(packet, 6) & 0x1FFF);
        boolean more = !v6 && (packet.get(6) & 0x20) != 0;
        int id = u16(packet, 4);
        if (v6 && protocol == 44) {
            protocol = packet.get(at) & 0xFF;
            offset = u16(packet, at + 2) & 0xFFF8;
            more = (packet.get(at + 3) & 1) != 0;
            id = packet.getInt(at + 4);
            at += 8;
        }
        ByteBuffer payload = packet.slice(at, Math.min(length, packet.limit()) - at);
        int missing = Math.max(0, length - packet.limit());
        if (missing > 0) {
            remark("packets cut short by the capture's snapshot length");
        }
        if (more || offset > 0) {
            payload = missing > 0
                    ? null
                    : fragments.add(source + destination + protocol + " " + id, time, offset, more, payload);
        }
        if (protocol == 50) {
            remark("IPsec packets, which are not opened");
        }
        if (payload != null && (protocol == TCP || protocol == UDP)) {
            Place place = new Place(
                    number,
                    time,
                    protocol == TCP ? "TCP" : "UDP",
                    source + ":" + u16(payload, 0),
                    destination + ":" + u16(payload, 2),
                    packet.get(v6 ? 7 : 8) & 0xFF);
            byte[] content = from(payload, protocol == TCP ? (payload.get(12) & 0xF0) >> 2 : 8);
            if (protocol == TCP) {
                streams.segment(place, payload.getInt(4), payload.get(13), content, missing);
            } else {
                datagram(place, content, missing == 0);
            }
        }
    }

    private static byte[] from(ByteBuffer bytes, int start) {
        byte[] rest = new byte[bytes.slice(start, bytes.limit() - start).limit()];
        bytes.get(start, rest);
        return rest;
    }

    private static String address(ByteBuffer packet, int at, boolean v6) {
        byte[] octets = new byte[v6 ? 16 : 4];
        packet.get(at, octets);
        try {
            String text = InetAddress.getByAddress(octets).getHostAddress();
            return v6 ? "[" + text.replaceFirst("(^|:)0(:0)+(:|$)", "::") + "]" : text;
        } catch (UnknownHostException e) {
            throw new IllegalStateException(e);
        }
    }

    /**
     * Passes on a datagram that is SIP or off-network MCData. An off-network datagram needs both the MCData carrier and
     * port 8809, or one of the two and content that decodes, because MCPTT shares that port.
     */
    private void datagram(Place place, byte[] bytes, boolean whole) {
        boolean carried = Monp.start(bytes) > 0;
        boolean ownPort = place.hasPort(MONP_PORT);
        if (Splitter.startsAt(bytes, 0, bytes.length) == Traffic.Protocol.SIP) {
            traffic.message(place, Traffic.Protocol.SIP, bytes, whole);
        } else if ((carried && ownPort)
                || ((carried || ownPort)
                        && Explanation.ofDatagram(bytes, true)
                                .message()
                                .filter(message -> message instanceof SdsOffNetworkMessage
                                        || message instanceof SdsOffNetworkNotification)
                                .isPresent())) {
            traffic.message(place, Traffic.Protocol.OFF_NETWORK, bytes, whole);
        }
    }

    private void exported(long number, Instant time, ByteBuffer pdu) {
        String[] ends = {"?", "?", "", ""};
        String transport = "TCP";
        int at = 0;
        for (int tag = -1; tag != 0; at += 4 + u16(pdu, at + 2)) {
            tag = u16(pdu, at);
            switch (tag) {
                case 20, 21, 22, 23 -> ends[tag % 2] = address(pdu, at + 4, tag > 21);
                case 25, 26 -> ends[tag - 23] = ":" + pdu.getInt(at + 4);
                case 24 -> transport = pdu.getInt(at + 4) == 3 ? "UDP" : "TCP";
                default -> {}
            }
        }
        byte[] bytes = from(pdu, at);
        Place place = new Place(number, time, transport, ends[0] + ends[2], ends[1] + ends[3], 0);
        if (transport.equals("UDP")) {
            datagram(place, bytes, true);
        } else {
            streams.inOrder(place, bytes);
        }
    }

    /** Ends the capture: passes on the messages that are still held, and then the warnings. */
    public void end() {
        fragments.end();
        streams.end();
        remarks.forEach((what, count) -> traffic.warning(what + ": " + count));
    }
}
