package io.mcdata.sip.internal.config;

import io.mcdata.core.SipHeader;
import io.mcdata.sip.ImsOptions;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The finer settings of the link to the SIP core.
 *
 * @param udpSizeLimit the most octets in a request on UDP before it moves to TCP
 * @param acceptsConnections whether the client listens on a TCP port of its own
 * @param tlsServerName the name that the server's certificate must have, if not the server's host
 * @param digestRealms the realms whose challenges are answered; empty for any
 * @param instanceId the SIP instance ID, if the application sets it
 * @param headers the headers that the application adds to every request
 * @param resourcePriorities the Resource-Priority values for INVITEs
 * @param attached whether the client runs on a host application's SIP provider, and has no socket of its own for SIP
 * @param hostRegisters whether an attached client waits for the host to report a registration
 * @param discovery how to find the core in the DNS, or null if the first server is to be used as it is
 * @param ims the settings for an IMS core
 */
public record LinkSettings(
        int udpSizeLimit,
        boolean acceptsConnections,
        @Nullable String tlsServerName,
        Set<String> digestRealms,
        @Nullable UUID instanceId,
        List<SipHeader> headers,
        ResourcePriorities resourcePriorities,
        boolean attached,
        boolean hostRegisters,
        @Nullable CoreDiscovery discovery,
        ImsOptions ims) {}
