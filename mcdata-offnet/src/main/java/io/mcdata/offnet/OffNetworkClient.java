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

    private final OffNetworkClientAssembly assembly;

    OffNetworkClient(OffNetworkClientAssembly assembly) {
        super(assembly.core);
        this.assembly = assembly;
    }

    public static OffNetworkClientBuilder builder() {
        return new OffNetworkClientBuilder();
    }

    /**
     * Gets any keys, binds the sockets and joins the groups. Messages that were sent earlier leave now.
     *
     * @throws IOException if an address cannot be used, or a KMS gives no keys; this method may then be called
     *     again
     * @throws IllegalStateException if the client is closed
     */
    public void open() throws IOException {
        assembly.open();
    }

    /** The address on which the client listens. Empty until the client is open. */
    public Optional<InetSocketAddress> address() {
        return assembly.address();
    }

    /** How many datagrams the client has dropped for that reason. */
    public long dropped(Drop reason) {
        return assembly.dropped(reason);
    }

    @Override
    public void close() {
        assembly.close();
    }

    @Override
    public String toString() {
        return "OffNetworkClient[" + id() + "]";
    }
}
