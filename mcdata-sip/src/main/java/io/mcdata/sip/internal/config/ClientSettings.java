package io.mcdata.sip.internal.config;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.config.SdsSettings;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.SipPacket;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Set;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** What the builder collected.  {@code tls} is set exactly when the transport is TLS. */
public record ClientSettings(
        SignOnSettings signOn,
        LinkSettings link,
        GivenSettings given,
        Transport transport,
        @Nullable SSLContext tls,
        InetSocketAddress local,
        McDataId user,
        McDataId psi,
        Set<McDataId> serverIdentities,
        String authUser,
        @Nullable String password,
        boolean register,
        Duration timeout,
        SdsSettings sds,
        SecuritySettings security,
        FileOptions files,
        XmlSettings xml,

        @Nullable Consumer<SipPacket> trace) {

    /** A server as people name it. */
    public String where(InetSocketAddress server) {
        return HeaderSyntax.hostPort(server) + " (" + transport + ")";
    }

    /** The same settings for a second link, which cannot share a fixed port with the first. */
    public ClientSettings withAnyLocalPort() {
        InetSocketAddress anyPort = new InetSocketAddress(local.getAddress(), 0);
        return new ClientSettings(
                signOn,
                link,
                given,
                transport,
                tls,
                anyPort,
                user,
                psi,
                serverIdentities,
                authUser,
                password,
                register,
                timeout,
                sds,
                security,
                files,
                xml,
                trace);
    }

    /** Leaves out the password. */
    @Override
    public String toString() {
        return user + " at " + where(signOn.servers().get(0));
    }
}
