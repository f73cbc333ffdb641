package io.mcdata.testkit;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.mcdata.sip.Transport;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;

/**
 * A DNS server for tests, on loopback, which leads one domain to one SIP server by NAPTR, SRV and an address record. It
 * knows no other name and forwards nothing.
 */
public final class LabDns implements AutoCloseable {
    private static final int TYPE_A = 1;
    private static final int TYPE_AAAA = 28;
    private static final int TYPE_SRV = 33;
    private static final int TYPE_NAPTR = 35;
    private static final int HEADER_LENGTH = 12;
    private static final int MAX_DOMAIN_LENGTH = 200;

    private record Question(String name, int type) {}

    private final Map<Question, byte[]> records = new HashMap<>();
    private final DatagramSocket socket;
    private final Thread thread = new Thread(this::serve, "mcdata-lab-dns");

    private LabDns(String domain, InetSocketAddress sipServer, Transport transport) throws IOException {
        String service = transport == Transport.TLS ? "SIPS+D2T" : transport == Transport.TCP ? "SIP+D2T" : "SIP+D2U";
        String srvName = (transport == Transport.TLS ? "_sips" : "_sip")
                + (transport == Transport.UDP ? "._udp." : "._tcp.")
                + domain;
        String host = "lab." + domain;
        InetAddress address =
                sipServer.getAddress().isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : sipServer.getAddress();
        // An order and a preference, then the flag, the service, an empty expression and the replacement.
        ByteBuffer naptr = ByteBuffer.allocate(512).putShort((short) 10).putShort((short) 10);
        records.put(new Question(domain, TYPE_NAPTR), written(putName(putName(naptr, "s." + service), srvName)));
        ByteBuffer srv = ByteBuffer.allocate(512).putInt(0).putShort((short) sipServer.getPort());
        records.put(new Question(srvName, TYPE_SRV), written(putName(srv, host)));
        records.put(new Question(host, address.getAddress().length == 4 ? TYPE_A : TYPE_AAAA), address.getAddress());
        socket = new DatagramSocket(0, InetAddress.getLoopbackAddress());
    }

    /**
     * Starts a server that leads the domain to the lab, by TLS if the lab has TLS and otherwise by TCP.
     *
     * @throws UncheckedIOException if no port can be opened
     */
    public static LabDns start(String domain, Lab lab) {
        return start(
                domain,
                lab.tlsAddress().orElse(lab.address()),
                lab.tlsAddress().isPresent() ? Transport.TLS : Transport.TCP);
    }

    /**
     * Starts a server that leads the domain to that address and transport.
     *
     * @throws IllegalArgumentException if the domain is not a name of at most 200 characters
     * @throws UncheckedIOException if no port can be opened
     */
    public static LabDns start(String domain, InetSocketAddress sipServer, Transport transport) {
        if (domain.length() > MAX_DOMAIN_LENGTH || !domain.matches("[\\w-]{1,63}(\\.[\\w-]{1,63})*")) {
            throw new IllegalArgumentException("the domain must be a name such as example.org");
        }
        try {
            LabDns dns = new LabDns(domain.toLowerCase(Locale.ROOT), sipServer, transport);
            dns.thread.setDaemon(true);
            dns.thread.start();
            return dns;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns the address to give to {@link io.mcdata.sip.ImsOptions#withDnsServer}. */
    public InetSocketAddress address() {
        return new InetSocketAddress(InetAddress.getLoopbackAddress(), socket.getLocalPort());
    }

    /** Writes each label after its length, and then a zero octet (RFC 1035 3.1). */
    private static ByteBuffer putName(ByteBuffer out, String name) {
        Arrays.stream(name.split("\\.", -1))
                .forEach(label -> out.put((byte) label.length()).put(label.getBytes(US_ASCII)));
        return out.put((byte) 0);
    }

    private static byte[] written(ByteBuffer out) {
        byte[] octets = new byte[out.position()];
        out.get(0, octets);
        return octets;
    }

    private void serve() {
        while (!socket.isClosed()) {
            try {
                DatagramPacket query = new DatagramPacket(new byte[512], 512);
                socket.receive(query);
                byte[] answer = answer(ByteBuffer.wrap(query.getData(), 0, query.getLength()));
                socket.send(new DatagramPacket(answer, answer.length, query.getSocketAddress()));
            } catch (IOException | BufferUnderflowException ignored) {
                // The socket has been closed, or the datagram is no query and gets no answer.
            }
        }
    }

    private byte[] answer(ByteBuffer query) {
        query.get(new byte[HEADER_LENGTH]);
        StringJoiner labels = new StringJoiner(".");
        for (int length = query.get() & 0xFF; length > 0; length = query.get() & 0xFF) {
            byte[] label = new byte[length];
            query.get(label);
            labels.add(new String(label, US_ASCII).toLowerCase(Locale.ROOT));
        }
        String name = labels.toString();
        int type = query.getInt() >>> 16;
        byte[] data = records.get(new Question(name, type));
        boolean known = records.keySet().stream().anyMatch(each -> each.name().equals(name));
        // The flags say "an authoritative answer", and for an unknown name also "no such name".
        ByteBuffer out = ByteBuffer.allocate(1_024).putShort(query.getShort(0));
        out.putShort((short) (known ? 0x8580 : 0x8583)).putShort((short) 1);
        out.putShort((short) (data == null ? 0 : 1)).putInt(0);
        out.put(query.slice(HEADER_LENGTH, query.position() - HEADER_LENGTH));
        if (data != null) {
            // The record's name points to the question's. The class is IN, and the time to live is 0.
            out.putShort((short) 0xC00C)
                    .putShort((short) type)
                    .putShort((short) 1)
                    .putInt(0);
            out.putShort((short) data.length).put(data);
        }
        return written(out);
    }

    @Override
    public void close() {
        socket.close();
        try {
            thread.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
