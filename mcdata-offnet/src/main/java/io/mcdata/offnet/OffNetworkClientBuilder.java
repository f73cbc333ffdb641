package io.mcdata.offnet;

import io.mcdata.core.McDataId;
import io.mcdata.core.SdsClientBuilder;
import io.mcdata.core.internal.config.SdsSettings;
import io.mcdata.core.internal.util.Checks;
import io.mcdata.core.internal.util.Printable;
import io.mcdata.offnet.internal.OffNetworkClientAssembly;
import io.mcdata.offnet.internal.OffNetworkSettings;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The settings of an {@link OffNetworkClient}. The ID and the local address are required. It is not thread-safe. */
public final class OffNetworkClientBuilder extends SdsClientBuilder<OffNetworkClientBuilder> {
    private static final int MAX_PEERS = 100_000;
    private static final int MAX_GROUP_ADDRESSES = 64;
    private static final Duration KMS_TIMEOUT = Duration.ofSeconds(32);

    private final Map<McDataId, InetSocketAddress> peers = new HashMap<>();
    private final Set<McDataId> barred = new HashSet<>();
    private @Nullable McDataId id;
    private @Nullable InetSocketAddress local;
    private OffNetworkSettings.Repeats messages = OffNetworkSettings.Repeats.USUAL;
    private OffNetworkSettings.Repeats notifications = OffNetworkSettings.Repeats.USUAL;
    private Duration tfs3 = Duration.ofMillis(120);

    private boolean sendQueuedDirect;

    OffNetworkClientBuilder() {}

    /** Sets the MCData ID of this client's user. */
    public OffNetworkClientBuilder id(String mcdataId) {
        id = McDataId.of(mcdataId);
        return this;
    }

    /**
     * Sets the client's own address, on port 8809. The address chooses the interface for multicast; with a wildcard
     * address, the system's routes choose.
     */
    public OffNetworkClientBuilder localAddress(InetAddress address) {
        return localAddress(new InetSocketAddress(address, OffNetworkClient.PORT));
    }

    /** Like {@link #localAddress(InetAddress)}, with a port other than 8809. */
    public OffNetworkClientBuilder localAddress(InetSocketAddress address) {
        Checks.check(
                !resolved(address).getAddress().isMulticastAddress(),
                "the local address cannot be a multicast address");
        local = address;
        return this;
    }

    /**
     * Sets the address of a user or a group, on port 8809. The client sends only to addresses that are set here, and
     * joins each multicast address among them.
     */
    public OffNetworkClientBuilder peer(String id, InetAddress address) {
        return peer(id, new InetSocketAddress(address, OffNetworkClient.PORT));
    }

    /** Like {@link #peer(String, InetAddress)}, with a port other than 8809. */
    public OffNetworkClientBuilder peer(String id, InetSocketAddress address) {
        Checks.check(
                !resolved(address).getAddress().isAnyLocalAddress() && address.getPort() != 0,
                "a peer's address cannot be a wildcard, or have port 0");
        Checks.check(peers.size() < MAX_PEERS, "the map holds at most " + MAX_PEERS + " IDs");
        peers.put(McDataId.of(id), address);
        return this;
    }

    private static InetSocketAddress resolved(InetSocketAddress address) {
        Checks.check(
                !address.isUnresolved(), "the address '" + Printable.line(address.getHostString()) + "' is not known");
        return address;
    }

    /** Sets the group's AllowedSDS (TS 24.483). With false the client sends nothing to the group, but still listens. */
    public OffNetworkClientBuilder allowedSds(String group, boolean allowed) {
        if (allowed) {
            barred.remove(McDataId.of(group));
        } else {
            barred.add(McDataId.of(group));
        }
        return this;
    }

    /**
     * Sets the gap between a message's copies (timer TFS1) and their number (the limit of counter CFS1). The defaults
     * are 40 ms and 5.
     */
    public OffNetworkClientBuilder messageCopies(Duration tfs1, int cfs1) {
        messages = repeats("TFS1", tfs1, cfs1);
        return this;
    }

    /** Sets the gap between a notification's copies (TFS2) and their number (CFS2). The defaults are 40 ms and 5. */
    public OffNetworkClientBuilder notificationCopies(Duration tfs2, int cfs2) {
        notifications = repeats("TFS2", tfs2, cfs2);
        return this;
    }

    private static OffNetworkSettings.Repeats repeats(String timer, Duration gap, int copies) {
        Checks.check(copies >= 1 && copies <= 100, "there must be 1 to 100 copies, not " + copies);
        return new OffNetworkSettings.Repeats(Checks.checked(timer, gap), copies);
    }

    /**
     * True also sends the messages that an earlier run queued in the store for a server. They then count as accepted
     * once they have left, whether or not anybody listens. By default they wait for a client on the network.
     */
    public OffNetworkClientBuilder sendQueuedDirect(boolean send) {
        sendQueuedDirect = send;
        return this;
    }

    /**
     * Sets how long the client delays DELIVERED (timer TFS3). If the message is marked read within that time, one
     * DELIVERED AND READ goes instead of two notifications. The default is 120 ms.
     */
    public OffNetworkClientBuilder tfs3(Duration duration) {
        tfs3 = Checks.checked("TFS3", duration);
        return this;
    }

    /**
     * Makes a client that is not yet open.
     *
     * @throws IllegalStateException if a required setting is missing, IPv4 and IPv6 are mixed, or the store is
     * another user's
     */
    public OffNetworkClient build() {
        if (id == null || local == null) {
            throw new IllegalStateException("set the " + (id == null ? "id" : "local address") + " first");
        }
        boolean ipv4 = local.getAddress() instanceof Inet4Address;
        peers.forEach((peer, address) -> {
            if ((address.getAddress() instanceof Inet4Address) != ipv4) {
                throw new IllegalStateException(
                        "the local address is " + (ipv4 ? "IPv4" : "IPv6") + ", and that of " + peer + " is not");
            }
        });
        OffNetworkSettings settings = new OffNetworkSettings(
                local, Map.copyOf(peers), Set.copyOf(barred), messages, notifications, sendQueuedDirect);
        if (settings.groupAddresses().size() > MAX_GROUP_ADDRESSES) {
            throw new IllegalStateException("a client joins at most " + MAX_GROUP_ADDRESSES + " multicast addresses");
        }
        return new OffNetworkClient(new OffNetworkClientAssembly(
                settings, settings(id, tfs3, Duration.ZERO, SdsSettings.MAX_MESSAGE_SIZE, KMS_TIMEOUT)));
    }
}
