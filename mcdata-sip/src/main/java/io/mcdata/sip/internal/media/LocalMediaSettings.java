package io.mcdata.sip.internal.media;

import io.mcdata.sip.internal.net.SipServerIdentity;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.SipRequest;
import java.net.InetAddress;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Our end of a dialog. {@code server} marks the side that prefers to listen, and whose {@code tls} holds a certificate.
 */
public record LocalMediaSettings(
        InetAddress address,
        String contact,
        boolean server,
        boolean requireTls,
        @Nullable SSLContext tls,
        Sip sip,
        @Nullable SipServerIdentity sipServer) {
    public LocalMediaSettings(
            InetAddress address,
            String contact,
            boolean server,
            boolean requireTls,
            @Nullable SSLContext tls,
            Sip sip) {
        this(address, contact, server, requireTls, tls, sip, null);
    }

    /** An MSRP peer at that server's address may prove the server's name in place of the host in its path. */
    public LocalMediaSettings withSipServer(@Nullable SipServerIdentity identity) {
        return new LocalMediaSettings(address, contact, server, requireTls, tls, sip, identity);
    }

    /** Sends a request of the call, adding its identifiers. */
    public interface Sip {
        void send(Call call, SipRequest request, Consumer<Outcome> then);
    }

    boolean canListen(boolean secure) {
        return !secure || (server && tls != null);
    }
}
