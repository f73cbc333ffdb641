package io.mcdata.offnet.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.mcdata.core.Dialect;
import io.mcdata.core.Problem;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.core.internal.SdsService;
import io.mcdata.core.internal.config.CoreSettings;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.core.internal.util.Printable;
import io.mcdata.offnet.Drop;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Joins one off-network client's parts, and starts and ends them. */
public final class OffNetworkClientAssembly {
    public final ClientRuntime core;

    private final OffNetworkSettings settings;
    private final SdsService service;
    private final DatagramSender sender;
    private final DatagramReceiver receiver;
    private final Object opening = new Object();
    private volatile @Nullable OffNetworkSockets sockets;
    private boolean closed;

    public OffNetworkClientAssembly(OffNetworkSettings settings, CoreSettings given) {
        this.settings = settings;
        core = new ClientRuntime(
                new CoreSettings(given.sds(), withoutServer(given.security()), given.callbacks(), given.scheduler()));
        sender = new DatagramSender(
                settings, core.loop, (bytes, to) -> requireNonNull(sockets).send(bytes, to));
        service = core.serve(sender);
        receiver = new DatagramReceiver(settings, core);
        core.listeners.limitReports(receiver::mayReport);
    }

    /** Removes the CSKs, since there is no server to share one with, and the switches that need a MIME part. */
    private static SecuritySettings withoutServer(SecuritySettings given) {
        return new SecuritySettings(
                given.self(),
                given.dialect()
                        .without(Dialect.Switch.WHOLE_MESSAGE)
                        .without(Dialect.Switch.SIGNED_PAYLOADS)
                        .without(Dialect.Switch.BASE64_MIKEY),
                given.keys().withoutCsks(),
                given.required(),
                given.pckLifetime(),
                given.timeout());
    }

    public void open() throws IOException {
        synchronized (opening) {
            if (sockets != null) {
                core.onLoopOrThrow(() -> {});
                return;
            }
            onLoop(core.security::start);
            OffNetworkSockets opened = OffNetworkSockets.open(settings.local(), settings.groupAddresses());
            synchronized (this) {
                if (closed) {
                    opened.close();
                    throw new IllegalStateException("the client is closed");
                }
                sockets = opened;
            }
            onLoop(() -> {
                service.start();
                service.setOnline(true, false);
                core.threads.start(
                        "read",
                        () -> opened.read(
                                receiver::take, detail -> core.listeners.report(Problem.Kind.OFFLINE, detail)));
                return CompletableFuture.completedFuture(null);
            });
        }
    }

    private void onLoop(ClientRuntime.Step step) throws IOException {
        if (core.loop.isCurrent()) {
            throw new IllegalStateException("a listener cannot wait to open the client");
        }
        try {
            CompletableFuture.supplyAsync(step::run, core::onLoopOrThrow)
                    .thenCompose(Function.identity())
                    .get();
        } catch (ExecutionException e) {
            throw new IOException(
                    Printable.line("cannot get the keys: "
                            + requireNonNullElse(e.getCause(), e).getMessage()),
                    e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("opening was interrupted");
        }
    }

    public Optional<InetSocketAddress> address() {
        return Optional.ofNullable(sockets).map(OffNetworkSockets::address);
    }

    public long dropped(Drop reason) {
        return receiver.dropped(reason);
    }

    public void close() {
        core.close(Duration.ofSeconds(5), List.of(service::flush), sender::close, this::closeSockets);
    }

    private synchronized void closeSockets() {
        closed = true;
        Optional.ofNullable(sockets).ifPresent(OffNetworkSockets::close);
    }
}
