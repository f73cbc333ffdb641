package io.mcdata.sip.internal.net;

import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.wire.Frame;
import io.mcdata.sip.internal.wire.Framer;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.util.concurrent.atomic.AtomicLong;

/** A UDP socket and its reader. */
final class UdpSocket {
    private static final int BUFFER_SIZE = 2 << 20;

    private record Path(UdpSocket udp, InetSocketAddress local, InetSocketAddress remote) implements Flow {
        @Override
        public Transport transport() {
            return Transport.UDP;
        }

        @Override
        public void send(byte[] bytes) throws IOException {
            udp.socket.send(new DatagramPacket(bytes, bytes.length, remote));
        }

        @Override
        public Flow towards(InetSocketAddress peer) {
            return new Path(udp, local, peer);
        }

        @Override
        public long heard() {
            return udp.heard.get();
        }

        @Override
        public boolean isOpen() {
            return !udp.socket.isClosed();
        }

        @Override
        public void close() {
            udp.network.release(udp.socket);
        }
    }

    private final AtomicLong heard = new AtomicLong();
    private final Network network;
    private final DatagramSocket socket;

    private UdpSocket(Network network, DatagramSocket socket) {
        this.network = network;
        this.socket = socket;
    }

    static Flow open(Network network, InetSocketAddress local) throws IOException {
        UdpSocket udp = new UdpSocket(network, new DatagramSocket(local));
        network.own(udp.socket);
        udp.socket.setReceiveBufferSize(BUFFER_SIZE);
        udp.socket.setSendBufferSize(BUFFER_SIZE);
        InetSocketAddress bound = new InetSocketAddress(local.getAddress(), udp.socket.getLocalPort());
        Flow flow = new Path(udp, bound, bound);
        network.threads.start("udp", () -> udp.read(flow));
        return flow;
    }

    private void read(Flow flow) {
        byte[] buffer = new byte[0xFFFF];
        while (!socket.isClosed()) {
            try {
                DatagramPacket packet = new DatagramPacket(buffer, buffer.length);
                socket.receive(packet);
                InetSocketAddress source = (InetSocketAddress) packet.getSocketAddress();
                if (!network.admits(source)) {
                    continue;
                }
                heard.incrementAndGet();
                Frame frame = Framer.isKeepAlive(buffer, packet.getLength())
                        ? null
                        : Framer.whole(buffer, 0, packet.getLength());
                if (frame != null) {
                    network.received(flow.towards(source), frame);
                }
            } catch (IOException e) {
                flow.close();
                network.ended(flow, String.valueOf(e.getMessage()));
            }
        }
    }
}
