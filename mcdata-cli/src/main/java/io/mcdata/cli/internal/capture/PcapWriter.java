package io.mcdata.cli.internal.capture;

import io.mcdata.sip.SipPacket;
import io.mcdata.sip.Transport;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.temporal.ChronoField;
import org.jspecify.annotations.Nullable;

/** Records SIP as Wireshark's exported PDUs, which it dissects as SIP on any port, also where the wire had TLS. */
public final class PcapWriter implements AutoCloseable {
    private final OutputStream out;
    private @Nullable IOException failure;

    public PcapWriter(OutputStream out) throws IOException {
        this.out = out;
        out.write(ByteBuffer.allocate(24)
                .putInt(0xA1B2_C3D4)
                .putShort((short) 2)
                .putShort((short) 4)
                .putLong(0)
                .putInt(1 << 19)
                .putInt(Layers.EXPORTED_PDU)
                .array());
    }

    /** Writes one packet, whole and at once, so that the file can be read while it grows. */
    public synchronized void write(SipPacket packet) {
        InetSocketAddress from = packet.isSent() ? packet.local() : packet.remote();
        InetSocketAddress to = packet.isSent() ? packet.remote() : packet.local();
        ByteBuffer record = ByteBuffer.allocate(128 + packet.bytes().length()).position(16);
        tag(record, 12, new byte[] {'s', 'i', 'p', 0});
        tag(
                record,
                from.getAddress() instanceof Inet6Address ? 22 : 20,
                from.getAddress().getAddress());
        tag(
                record,
                to.getAddress() instanceof Inet6Address ? 23 : 21,
                to.getAddress().getAddress());
        record.putInt(24 << 16 | 4).putInt(packet.transport() == Transport.UDP ? 3 : 2);
        record.putInt(25 << 16 | 4)
                .putInt(from.getPort())
                .putInt(26 << 16 | 4)
                .putInt(to.getPort())
                .putInt(0)
                .put(packet.bytes().toByteArray());
        int size = record.position() - 16;
        record.putInt(0, (int) packet.time().getEpochSecond())
                .putInt(4, packet.time().get(ChronoField.MICRO_OF_SECOND))
                .putInt(8, size)
                .putInt(12, size);
        try {
            out.write(record.array(), 0, record.position());
        } catch (IOException e) {
            failure = e;
        }
    }

    private static void tag(ByteBuffer record, int tag, byte[] value) {
        record.putInt(tag << 16 | value.length).put(value);
    }

    /** Closes the file, and throws if any packet could not be written. */
    @Override
    public synchronized void close() throws IOException {
        out.close();
        if (failure != null) {
            throw failure;
        }
    }
}
