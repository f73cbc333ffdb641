package io.mcdata.sip.internal.auth;

import io.mcdata.sip.Transport;
import java.net.InetAddress;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Warns once that the access token crosses a network without TLS, which RFC 6750 5.3 forbids. */
public final class ClearTokenWarning {
    private final Supplier<Transport> transport;
    private final Consumer<String> warnings;
    private boolean warned;

    public ClearTokenWarning(Supplier<Transport> transport, Consumer<String> warnings) {
        this.transport = transport;
        this.warnings = warnings;
    }

    /** Warns if this is the first token to leave without TLS. A token sent from a loopback address gets no warning. */
    public void beforeSending(InetAddress localAddress, String server) {
        if (!warned && transport.get() != Transport.TLS && !localAddress.isLoopbackAddress()) {
            warned = true;
            warnings.accept("the access token goes to " + server
                    + " without TLS, so anybody on the path can read and use it; use the transport TLS");
        }
    }
}
