package io.mcdata.offnet.internal;

import java.io.Closeable;
import java.io.IOException;
import java.net.BindException;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** One socket on our own address, which also sends, and one for each group's (9.3.1). */
final class Sockets {
    static final int TTL = 255;

    private static final int RECEIVE_BUFFER = 4 << 20;

    /** So that a flood on one socket does not starve the others. */
    private static final int READS_IN_TURN = 64;

    private final Selector selector;
    private final List<DatagramChannel> channels = new ArrayList<>();
    private InetSocketAddress address;

    private Sockets(InetSocketAddress local) throws IOException {
        address = local;
        selector = Selector.open();
    }

    static Sockets open(InetSocketAddress local, List<InetSocketAddress> groups) throws IOException {
        Sockets sockets = new Sockets(local);
        InetSocketAddress failing = local;
        try {
            DatagramChannel own = sockets.channel().bind(local).setOption(StandardSocketOptions.IP_MULTICAST_TTL, TTL);
            sockets.address = (InetSocketAddress) own.getLocalAddress();
            if (!UnicastTtl.set(own, local.getAddress() instanceof Inet6Address, TTL)) {
                LoggerFactory.getLogger(Sockets.class)
                        .warn("Unicast has the system's TTL. For 255, start Java "
                                + "with --add-opens java.base/sun.nio.ch=ALL-UNNAMED");
            }
            for (InetSocketAddress group : groups) {
                failing = group;
                sockets.join(own, group);
            }
            return sockets;
        } catch (IOException | UnsupportedOperationException e) {
            sockets.close();
            throw new IOException(
                    "cannot " + (failing.equals(local) ? "bind " : "join ")
                            + failing.getAddress().getHostAddress() + " port " + failing.getPort() + ": "
                            + e.getMessage(),
                    e);
        }
    }

    private DatagramChannel channel() throws IOException {
        DatagramChannel channel = DatagramChannel.open(family());
        channels.add(channel);
        channel.setOption(StandardSocketOptions.SO_RCVBUF, RECEIVE_BUFFER)
                .configureBlocking(false)
                .register(selector, SelectionKey.OP_READ);
        return channel;
    }

    private void join(DatagramChannel own, InetSocketAddress group) throws IOException {
        NetworkInterface link = linkFor(group);
        if (!address.getAddress().isAnyLocalAddress()) {
            own.setOption(StandardSocketOptions.IP_MULTICAST_IF, link);
        }
        if (address.getAddress().isAnyLocalAddress() && address.getPort() == group.getPort()) {
            own.join(group.getAddress(), link);
            return;
        }
        // Other units on this machine bind it too.
        DatagramChannel member = channel().setOption(StandardSocketOptions.SO_REUSEADDR, true);
        InetAddress scoped = group.getAddress() instanceof Inet6Address
                ? Inet6Address.getByAddress(null, group.getAddress().getAddress(), link.getIndex())
                : group.getAddress();
        try {
            member.bind(new InetSocketAddress(scoped, group.getPort()));
        } catch (BindException windows) {
            member.bind(new InetSocketAddress(group.getPort()));
        }
        member.join(group.getAddress(), link);
    }

    /** Connecting a UDP socket sends nothing, but makes the system choose the route. */
    private NetworkInterface linkFor(InetSocketAddress group) throws IOException {
        InetAddress ours = address.getAddress();
        if (ours.isAnyLocalAddress()) {
            try (DatagramChannel probe = DatagramChannel.open()) {
                ours = ((InetSocketAddress) probe.connect(group).getLocalAddress()).getAddress();
            }
        }
        NetworkInterface link = NetworkInterface.getByInetAddress(
                ours instanceof Inet4Address && ours.isLoopbackAddress() ? InetAddress.getLoopbackAddress() : ours);
        if (link == null) {
            throw new IOException("no interface has the address " + ours.getHostAddress());
        }
        return link;
    }

    InetSocketAddress address() {
        return address;
    }

    /**
     * It never waits. What is queued for a unit that is switched off can fill a socket, so another one is tried then.
     */
    void send(byte[] datagram, InetSocketAddress to) throws IOException {
        DatagramChannel own = channels.get(0);
        if (own.send(ByteBuffer.wrap(datagram), to) > 0) {
            return;
        }
        try (DatagramChannel spare = DatagramChannel.open(family())) {
            spare.bind(new InetSocketAddress(address.getAddress(), 0))
                    .setOption(StandardSocketOptions.IP_MULTICAST_TTL, TTL)
                    .configureBlocking(false);
            UnicastTtl.set(spare, family() == StandardProtocolFamily.INET6, TTL);
            if (own.getOption(StandardSocketOptions.IP_MULTICAST_IF) != null) {
                spare.setOption(
                        StandardSocketOptions.IP_MULTICAST_IF, own.getOption(StandardSocketOptions.IP_MULTICAST_IF));
            }
            if (spare.send(ByteBuffer.wrap(datagram), to) == 0) {
                throw new IOException("the link is congested");
            }
        }
    }

    private StandardProtocolFamily family() {
        return address.getAddress() instanceof Inet6Address
                ? StandardProtocolFamily.INET6
                : StandardProtocolFamily.INET;
    }

    /** Until it is closed. */
    void read(BiConsumer<byte[], InetSocketAddress> receiver, Consumer<IOException> failed) {
        ByteBuffer buffer = ByteBuffer.allocate(0xFFFF);
        try {
            while (true) {
                List<DatagramChannel> ready = new ArrayList<>();
                selector.select(key -> ready.add((DatagramChannel) key.channel()));
                for (DatagramChannel channel : ready) {
                    for (int n = 0;
                            n < READS_IN_TURN && channel.receive(buffer.clear()) instanceof InetSocketAddress source;
                            n++) {
                        receiver.accept(Arrays.copyOf(buffer.array(), buffer.position()), source);
                    }
                }
            }
        } catch (ClosedSelectorException | ClosedChannelException closed) {
            LoggerFactory.getLogger(Sockets.class).debug("The sockets are closed");
        } catch (IOException e) {
            failed.accept(e);
        }
    }

    void close() {
        for (Closeable each :
                Stream.<Closeable>concat(Stream.of(selector), channels.stream()).toList()) {
            try {
                each.close();
            } catch (IOException e) {
                LoggerFactory.getLogger(Sockets.class).debug("Closing a socket failed", e);
            }
        }
    }
}
