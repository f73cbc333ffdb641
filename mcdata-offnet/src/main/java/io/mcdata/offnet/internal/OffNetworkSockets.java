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
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/** Owns the UDP sockets (TS 24.282 9.3.1): one on the local address, which also sends, and one for each group. */
final class OffNetworkSockets {
    static final int TTL = 255;

    private static final int RECEIVE_BUFFER = 4 << 20;

    /** The most datagrams read from one socket in a row, so that a flood on that socket does not starve the others. */
    private static final int READS_IN_TURN = 64;

    /** How often the reading thread looks whether the groups' network adapters are still the same. */
    private static final long ADAPTER_CHECK_MILLIS = 2_000;

    private final Selector selector;
    private final List<InetSocketAddress> groups;
    private final List<DatagramChannel> channels = new ArrayList<>();
    private volatile InetSocketAddress address;

    /** The index of the adapter on which each group was joined. Empty while the groups are not joined. */
    private List<Integer> joinedOn = List.of();

    private OffNetworkSockets(InetSocketAddress local, List<InetSocketAddress> groups) throws IOException {
        address = local;
        this.groups = List.copyOf(groups);
        selector = Selector.open();
    }

    static OffNetworkSockets open(InetSocketAddress local, List<InetSocketAddress> groups) throws IOException {
        OffNetworkSockets sockets = new OffNetworkSockets(local, groups);
        try {
            if (!sockets.bindAndJoin()) {
                LoggerFactory.getLogger(OffNetworkSockets.class)
                        .warn("Unicast has the system's TTL. For 255, start Java "
                                + "with --add-opens java.base/sun.nio.ch=ALL-UNNAMED");
            }
            return sockets;
        } catch (IOException e) {
            sockets.close();
            throw e;
        }
    }

    /** Binds the local address and joins the groups. Returns whether the TTL of unicast could be set. */
    private synchronized boolean bindAndJoin() throws IOException {
        InetSocketAddress failing = address;
        try {
            DatagramChannel mainChannel =
                    channel().bind(address).setOption(StandardSocketOptions.IP_MULTICAST_TTL, TTL);
            boolean ttlSet = UnicastTtl.set(mainChannel, family() == StandardProtocolFamily.INET6, TTL);
            address = (InetSocketAddress) mainChannel.getLocalAddress();
            List<Integer> adapters = new ArrayList<>();
            for (InetSocketAddress group : groups) {
                failing = group;
                NetworkInterface adapter = adapterFor(group);
                join(mainChannel, group, adapter);
                adapters.add(adapter.getIndex());
            }
            joinedOn = adapters;
            return ttlSet;
        } catch (IOException | UnsupportedOperationException e) {
            throw new IOException(
                    "cannot " + (groups.contains(failing) ? "join " : "bind ")
                            + failing.getAddress().getHostAddress() + " port " + failing.getPort() + ": "
                            + e.getMessage(),
                    e);
        }
    }

    /**
     * Opens all sockets afresh if a group's network adapter has changed, once every group has an adapter again. The
     * system silently drops a membership when its adapter is unplugged, and the JDK can neither leave nor join such a
     * group again on the same socket.
     */
    private synchronized void checkAdapters(Consumer<String> problems) {
        boolean wasJoined = !joinedOn.isEmpty();
        try {
            List<Integer> adapters = new ArrayList<>();
            for (InetSocketAddress group : groups) {
                adapters.add(adapterFor(group).getIndex());
            }
            if (!adapters.equals(joinedOn) && selector.isOpen()) {
                closeChannels();
                // A channel's port is free only once the selector has let go of the channel.
                selector.selectNow(key -> {});
                if (address.getAddress() instanceof Inet6Address localAddress && localAddress.isLinkLocalAddress()) {
                    address = new InetSocketAddress(
                            Inet6Address.getByAddress(null, localAddress.getAddress(), adapters.get(0)),
                            address.getPort());
                }
                bindAndJoin();
            }
        } catch (IOException e) {
            joinedOn = List.of();
            if (wasJoined) {
                problems.accept("group messages cannot be heard until the network adapter is back: " + e.getMessage());
            }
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

    private void join(DatagramChannel mainChannel, InetSocketAddress group, NetworkInterface adapter)
            throws IOException {
        if (!address.getAddress().isAnyLocalAddress()) {
            mainChannel.setOption(StandardSocketOptions.IP_MULTICAST_IF, adapter);
        }
        if (address.getAddress().isAnyLocalAddress() && address.getPort() == group.getPort()) {
            mainChannel.join(group.getAddress(), adapter);
            return;
        }
        // Other units on this machine bind the group's port too.
        DatagramChannel member = channel().setOption(StandardSocketOptions.SO_REUSEADDR, true);
        InetAddress scoped = group.getAddress() instanceof Inet6Address
                ? Inet6Address.getByAddress(null, group.getAddress().getAddress(), adapter.getIndex())
                : group.getAddress();
        try {
            member.bind(new InetSocketAddress(scoped, group.getPort()));
        } catch (BindException windows) {
            member.bind(new InetSocketAddress(group.getPort()));
        }
        member.join(group.getAddress(), adapter);
    }

    /**
     * Finds the adapter on which to join a group. For a wildcard local address it connects a UDP socket, which sends
     * nothing but makes the system choose the route.
     */
    private NetworkInterface adapterFor(InetSocketAddress group) throws IOException {
        InetAddress localAddress = address.getAddress();
        if (localAddress.isAnyLocalAddress()) {
            try (DatagramChannel probe = DatagramChannel.open()) {
                localAddress = ((InetSocketAddress) probe.connect(group).getLocalAddress()).getAddress();
            }
        }
        NetworkInterface adapter = NetworkInterface.getByInetAddress(
                localAddress instanceof Inet4Address && localAddress.isLoopbackAddress()
                        ? InetAddress.getLoopbackAddress()
                        : localAddress);
        if (adapter == null) {
            throw new IOException("no interface has the address " + localAddress.getHostAddress());
        }
        return adapter;
    }

    InetSocketAddress address() {
        return address;
    }

    /**
     * Sends a datagram without waiting. Datagrams queued for a unit that is switched off can fill the socket's buffer,
     * so a spare socket is tried when the buffer is full.
     */
    synchronized void send(byte[] datagram, InetSocketAddress to) throws IOException {
        if (channels.isEmpty()) {
            throw new IOException("the socket is closed");
        }
        DatagramChannel mainChannel = channels.get(0);
        if (mainChannel.send(ByteBuffer.wrap(datagram), to) > 0) {
            return;
        }
        try (DatagramChannel spare = DatagramChannel.open(family())) {
            spare.bind(new InetSocketAddress(address.getAddress(), 0))
                    .setOption(StandardSocketOptions.IP_MULTICAST_TTL, TTL)
                    .configureBlocking(false);
            UnicastTtl.set(spare, family() == StandardProtocolFamily.INET6, TTL);
            if (mainChannel.getOption(StandardSocketOptions.IP_MULTICAST_IF) != null) {
                spare.setOption(
                        StandardSocketOptions.IP_MULTICAST_IF,
                        mainChannel.getOption(StandardSocketOptions.IP_MULTICAST_IF));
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

    /** Passes each datagram to the receiver, on the calling thread, until the sockets are closed. */
    void read(BiConsumer<byte[], InetSocketAddress> receiver, Consumer<String> problems) {
        ByteBuffer buffer = ByteBuffer.allocate(0xFFFF);
        long checkedAt = System.nanoTime();
        try {
            while (true) {
                List<DatagramChannel> ready = new ArrayList<>();
                selector.select(
                        key -> ready.add((DatagramChannel) key.channel()), groups.isEmpty() ? 0 : ADAPTER_CHECK_MILLIS);
                for (DatagramChannel channel : ready) {
                    for (int n = 0;
                            n < READS_IN_TURN && channel.receive(buffer.clear()) instanceof InetSocketAddress source;
                            n++) {
                        receiver.accept(Arrays.copyOf(buffer.array(), buffer.position()), source);
                    }
                }
                if (System.nanoTime() - checkedAt >= TimeUnit.MILLISECONDS.toNanos(ADAPTER_CHECK_MILLIS)) {
                    checkedAt = System.nanoTime();
                    checkAdapters(problems);
                }
            }
        } catch (ClosedSelectorException | ClosedChannelException closed) {
            LoggerFactory.getLogger(OffNetworkSockets.class).debug("The sockets are closed");
        } catch (IOException e) {
            problems.accept("cannot receive: " + e.getMessage());
        }
    }

    synchronized void close() {
        close(selector);
        closeChannels();
    }

    private void closeChannels() {
        channels.forEach(OffNetworkSockets::close);
        channels.clear();
    }

    private static void close(Closeable socket) {
        try {
            socket.close();
        } catch (IOException e) {
            LoggerFactory.getLogger(OffNetworkSockets.class).debug("Closing a socket failed", e);
        }
    }
}
