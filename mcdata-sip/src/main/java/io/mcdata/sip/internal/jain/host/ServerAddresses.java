package io.mcdata.sip.internal.jain.host;

import gov.nist.javax.sip.stack.HopImpl;
import gov.nist.javax.sip.stack.SIPTransactionStack;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import javax.sip.SipProvider;
import javax.sip.address.Hop;
import org.jspecify.annotations.Nullable;

/**
 * The addresses from which an attached client takes new requests. The addresses of earlier look-ups stay valid, since
 * the host's connection may outlive a change in DNS.
 */
public final class ServerAddresses {
    private static final int MAX_ADDRESSES = 64;

    private final Map<InetAddress, Boolean> known = Collections.synchronizedMap(new BoundedMap<>(MAX_ADDRESSES));
    private final SIPTransactionStack stack;
    private final InetSocketAddress server;
    private final Transport transport;
    private @Nullable CompletableFuture<Void> running;

    public ServerAddresses(SipProvider provider, InetSocketAddress server, Transport transport) {
        stack = (SIPTransactionStack) provider.getSipStack();
        this.server = server;
        this.transport = transport;
    }

    /** Any thread may ask. */
    public boolean contains(InetSocketAddress source) {
        return known.containsKey(source.getAddress());
    }

    /**
     * Looks the server up in the background, unless a look-up is running. The result fails only if no address has ever
     * been found. Loop only, and the result completes on the loop.
     */
    public CompletableFuture<Void> lookUp(ClientRuntime core) {
        if (running != null && !running.isDone()) {
            return running;
        }
        CompletableFuture<Void> result = new CompletableFuture<>();
        running = result;
        core.threads.start("resolve", () -> {
            resolve().forEach(address -> known.put(address, true));
            core.loop.offer(() -> {
                if (known.isEmpty()) {
                    result.completeExceptionally(new UnknownHostException("the name is not known"));
                } else {
                    result.complete(null);
                }
            });
        });
        return result;
    }

    /** Asks the host's own resolver first, as the stack does when it sends. That resolver may throw anything. */
    private List<InetAddress> resolve() {
        try {
            Hop named = new HopImpl(HeaderSyntax.host(server.getHostString()), server.getPort(), transport.name());
            return List.of(InetAddress.getAllByName(
                    stack.getAddressResolver().resolveAddress(named).getHost()));
        } catch (UnknownHostException | RuntimeException e) {
            return List.of();
        }
    }
}
