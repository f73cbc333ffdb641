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
 * The settings of our end of a dialog.
 *
 * @param server whether we prefer to listen for MSRP; only then does {@code tls} hold a certificate of our own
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

    /** Lets an MSRP peer at the SIP server's address show a certificate for the SIP server's name. */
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
