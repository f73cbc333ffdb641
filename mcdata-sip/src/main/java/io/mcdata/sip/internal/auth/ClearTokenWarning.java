package io.mcdata.sip.internal.auth;

import io.mcdata.sip.Transport;
import io.mcdata.sip.XmlProtection;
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

    /** Whether a token in clear XML would show the network what that XML protection hides in every other request. */
    public static boolean defeats(XmlProtection protection, Transport transport, InetAddress localAddress) {
        return protection.encrypts() && isExposed(transport, localAddress);
    }

    private static boolean isExposed(Transport transport, InetAddress localAddress) {
        return transport != Transport.TLS && !localAddress.isLoopbackAddress();
    }

    /** Warns if this is the first token to leave without TLS. A token sent from a loopback address gets no warning. */
    public void beforeSending(InetAddress localAddress, String server) {
        if (!warned && isExposed(transport.get(), localAddress)) {
            warned = true;
            warnings.accept("the access token goes to " + server
                    + " without TLS, so anybody on the path can read and use it; use the transport TLS");
        }
    }
}
