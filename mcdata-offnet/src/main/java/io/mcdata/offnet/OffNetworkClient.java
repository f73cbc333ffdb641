package io.mcdata.offnet;

import io.mcdata.core.SdsClient;
import io.mcdata.offnet.internal.OffNetworkClientAssembly;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Optional;

/**
 * One MCData user who exchanges short data directly with other units. Build it, add listeners, then {@link #open()}.
 *
 * <p>No server answers, so a message is accepted once its last copy has left. Only a notification shows that it
 * arrived.
 */
public final class OffNetworkClient extends SdsClient {
    /** The port of TS 24.282 9.3.1, for sending and for listening. */
    public static final int PORT = 8_809;

    private final OffNetworkClientAssembly station;

    OffNetworkClient(OffNetworkClientAssembly station) {
        super(station.core);
        this.station = station;
    }

    public static OffNetworkClientBuilder builder() {
        return new OffNetworkClientBuilder();
    }

    /**
     * Gets any keys, binds the sockets and joins the groups. What was sent before waits for this.
     *
     * @throws IOException if an address cannot be used, or a KMS gives no keys; it may then be called again
     * @throws IllegalStateException if the client is closed
     */
    public void open() throws IOException {
        station.open();
    }

    /** Where it listens. Empty until it is open. */
    public Optional<InetSocketAddress> address() {
        return station.address();
    }

    /** How many datagrams it has dropped for that reason. */
    public long dropped(Drop reason) {
        return station.dropped(reason);
    }

    @Override
    public void close() {
        station.close();
    }

    @Override
    public String toString() {
        return "OffNetworkClient[" + id() + "]";
    }
}
