package io.mcdata.msrp.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;

/** Writes requests and responses (RFC 4975 clause 9). */
final class Frames {
    /**
     * A longer chunk must have "*" as the end of its Byte-Range, so that a relay may cut the chunk (RFC 4975 7.1.1).
     */
    private static final int MAX_CLOSED_CHUNK = 2_048;

    private static final SecureRandom RANDOM = new SecureRandom();

    /**
     * Whether the path has a relay. A relay's 200 says nothing of the far end, so we then ask for a success report (RFC
     * 4975 7.1.3).
     */
    final boolean relayed;

    private final MsrpUri local;
    private final String paths;

    Frames(MsrpUri local, List<MsrpUri> peer) {
        this.local = local;
        relayed = peer.size() > 1;
        paths = paths(peer);
    }

    private String paths(List<MsrpUri> to) {
        return "To-Path: " + to.stream().map(MsrpUri::toString).collect(Collectors.joining(" ")) + "\r\nFrom-Path: "
                + local + "\r\n";
    }

    /** Returns an identifier with 112 random bits, so that no content can be made to hold our end-line. */
    static String token() {
        byte[] bytes = new byte[14];
        RANDOM.nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }

    /**
     * Writes the start line and headers of a SEND. A SEND without a type has no content, and so no empty line either.
     */
    byte[] sendHead(String transaction, String messageId, String type, long offset, int length, long size) {
        String end = length > MAX_CLOSED_CHUNK ? "*" : Long.toString(offset + length);
        return ("MSRP " + transaction + " SEND\r\n" + paths + "Message-ID: " + messageId + "\r\nByte-Range: "
                        + (offset + 1) + "-" + end + "/" + size
                        + (relayed && size > 0 ? "\r\nSuccess-Report: yes" : "")
                        + (type.isEmpty() ? "" : "\r\nContent-Type: " + type + "\r\n\r\n"))
                .getBytes(UTF_8);
    }

    static byte[] endLine(String transaction, char flag) {
        return ("\r\n-------" + transaction + flag + "\r\n").getBytes(UTF_8);
    }

    /** Writes a response, which is addressed only to the previous hop (RFC 4975 7.2). */
    byte[] response(FrameHead request, int status) {
        List<MsrpUri> from = MsrpUri.path(request.header("from-path"));
        return ("MSRP " + request.transaction() + " " + status + (status == 200 ? " OK" : "") + "\r\n"
                        + (from.isEmpty() ? paths : paths(from.subList(0, 1))) + "-------" + request.transaction()
                        + "$\r\n")
                .getBytes(UTF_8);
    }

    byte[] successReport(FrameHead request, long size) {
        String transaction = token();
        List<MsrpUri> from = MsrpUri.path(request.header("from-path"));
        return ("MSRP " + transaction + " REPORT\r\n" + (from.isEmpty() ? paths : paths(from)) + "Message-ID: "
                        + request.header("message-id") + "\r\nByte-Range: 1-" + size + "/" + size
                        + "\r\nStatus: 000 200 OK\r\n-------" + transaction + "$\r\n")
                .getBytes(UTF_8);
    }
}
