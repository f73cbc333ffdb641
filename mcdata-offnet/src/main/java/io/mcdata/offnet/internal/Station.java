package io.mcdata.offnet.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.mcdata.core.Dialect;
import io.mcdata.core.Problem;
import io.mcdata.core.internal.ClientCore;
import io.mcdata.core.internal.CoreSettings;
import io.mcdata.core.internal.Printable;
import io.mcdata.core.internal.SdsService;
import io.mcdata.core.internal.secure.SecuritySettings;
import io.mcdata.offnet.Drop;
import io.mcdata.security.internal.KeyId;
import io.mcdata.security.internal.KeyMaterial;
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
public final class Station {
    public final ClientCore core;

    private final OffNetworkSettings settings;
    private final SdsService service;
    private final Transmitter transmitter;
    private final Reception reception;
    private final Object opening = new Object();
    private volatile @Nullable Sockets sockets;
    private boolean closed;

    public Station(OffNetworkSettings settings, CoreSettings given) {
        this.settings = settings;
        core = new ClientCore(
                new CoreSettings(given.sds(), withoutServer(given.security()), given.callbacks(), given.scheduler()));
        transmitter = new Transmitter(
                settings, core.loop, (bytes, to) -> requireNonNull(sockets).send(bytes, to));
        service = core.serve(transmitter);
        reception = new Reception(settings, core);
        core.listeners.limitReports(reception::mayReport);
    }

    /** There is no hop for a CSK to protect, and no MIME part to hold a whole protected message. */
    private static SecuritySettings withoutServer(SecuritySettings given) {
        KeyMaterial keys = given.keys();
        return new SecuritySettings(
                given.self(),
                given.dialect()
                        .without(Dialect.Switch.WHOLE_MESSAGE)
                        .without(Dialect.Switch.SIGNED_PAYLOADS)
                        .without(Dialect.Switch.BASE64_MIKEY),
                new KeyMaterial(
                        keys.shared().stream()
                                .filter(each -> each.key().id().purpose() != KeyId.Purpose.CSK)
                                .toList(),
                        keys.issued(),
                        keys.servers(),
                        keys.groupKeys(),
                        keys.groupKeyServers()),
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
            Sockets opened = Sockets.open(settings.local(), settings.groupAddresses());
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
                                reception::take, detail -> core.listeners.report(Problem.Kind.OFFLINE, detail)));
                return CompletableFuture.completedFuture(null);
            });
        }
    }

    private void onLoop(ClientCore.Step step) throws IOException {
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
        return Optional.ofNullable(sockets).map(Sockets::address);
    }

    public long dropped(Drop reason) {
        return reception.dropped(reason);
    }

    public void close() {
        core.close(Duration.ofSeconds(5), List.of(service::flush), transmitter::close, this::closeSockets);
    }

    private synchronized void closeSockets() {
        closed = true;
        Optional.ofNullable(sockets).ifPresent(Sockets::close);
    }
}
