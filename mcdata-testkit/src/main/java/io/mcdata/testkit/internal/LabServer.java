package io.mcdata.testkit.internal;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.loop.ThreadEventLoop;
import io.mcdata.core.internal.util.Printable;
import io.mcdata.mime.Body;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.MultipartCodec;
import io.mcdata.mime.internal.GroupDocuments.CommandList;
import io.mcdata.sip.internal.media.LargeMessages;
import io.mcdata.sip.internal.media.MediaPlane;
import io.mcdata.sip.internal.net.Acceptor;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.net.Network;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.ua.UserAgent;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.testkit.internal.access.AuthorisationFunction;
import io.mcdata.testkit.internal.access.CskDownloads;
import io.mcdata.testkit.internal.access.DigestAuthenticator;
import io.mcdata.testkit.internal.access.EntityTags;
import io.mcdata.testkit.internal.access.LabXmlProtection;
import io.mcdata.testkit.internal.access.Registrar;
import io.mcdata.testkit.internal.access.SignallingKeys;
import io.mcdata.testkit.internal.config.LabSettings;
import io.mcdata.testkit.internal.delivery.Downlink;
import io.mcdata.testkit.internal.delivery.MessageFunction;
import io.mcdata.testkit.internal.documents.XcapDiffNotifier;
import io.mcdata.testkit.internal.emergency.AlertFunction;
import io.mcdata.testkit.internal.function.ContentServer;
import io.mcdata.testkit.internal.function.DataFunction;
import io.mcdata.testkit.internal.function.FileFunction;
import io.mcdata.testkit.internal.function.FileTerminationFunction;
import io.mcdata.testkit.internal.function.LocationFunction;
import io.mcdata.testkit.internal.function.NotificationFunction;
import io.mcdata.testkit.internal.function.PresenceFunction;
import io.mcdata.testkit.internal.function.SharedFunctions;
import io.mcdata.testkit.internal.group.Regroups;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Owns the lab's sockets and event loop, and wires its functions together. */
public final class LabServer {
    private static final int PORT_TRIES = 16;

    private final LabSettings settings;
    private final ClientThreads threads = new ClientThreads("mcdata-lab");
    private final ThreadEventLoop loop;
    private final UserAgent agent;
    private final Registrar registrar;
    private final EntityTags tags = new EntityTags();
    private final MultipartCodec multipart = MultipartCodec.create();
    private final AuthorisationFunction authorisation;
    private final PresenceFunction presence;
    private final XcapDiffNotifier documents;
    private final DataFunction data;
    private final ContentServer content;
    private final MediaPlane media;
    private final Downlink downlink;
    private final LabRouter router;
    private final InetSocketAddress address;
    private final @Nullable InetSocketAddress tlsAddress;

    public LabServer(LabSettings settings) {
        this.settings = settings;
        loop = new ThreadEventLoop(threads, settings.scheduler());
        agent = new UserAgent(threads, loop, new ToRouter(), settings.trace());
        DigestAuthenticator authenticator = new DigestAuthenticator(settings, loop);
        registrar = new Registrar(loop, settings.core() != null);
        authorisation = new AuthorisationFunction(settings, loop, tags);
        SignallingKeys signallingKeys = new SignallingKeys(settings.keys(), authorisation, loop);
        media = new MediaPlane(
                loop,
                threads,
                agent,
                Duration.ofSeconds(32),
                multipart::pack,
                detail -> settings.log().accept(Printable.line(detail)));
        LargeMessages large = new LargeMessages(media);
        LabXmlProtection xml = new LabXmlProtection(settings, authorisation, signallingKeys);
        downlink = new Downlink(settings, agent, loop, registrar, signallingKeys, xml, media, large);
        presence = new PresenceFunction(settings, registrar, downlink, tags);
        documents = new XcapDiffNotifier(downlink);
        AlertFunction alerts = new AlertFunction(settings, registrar, presence, downlink);
        content = new ContentServer(settings, loop, threads);
        SharedFunctions functions = new SharedFunctions(
                settings,
                loop,
                signallingKeys,
                downlink,
                media,
                new NotificationFunction(settings, loop, downlink),
                alerts::indicated);
        FileFunction files = new FileFunction(functions, content);
        MessageFunction terminations = new FileTerminationFunction(functions, files);
        data = new DataFunction(functions, registrar, presence, files);
        LocationFunction location = new LocationFunction(settings.location(), downlink);
        router = new LabRouter(
                settings,
                authenticator,
                registrar,
                authorisation,
                xml,
                presence,
                documents,
                data,
                location,
                List.of(alerts, terminations, location),
                multipart,
                large,
                media,
                downlink);
        Ports ports = listen();
        address = ports.plain();
        tlsAddress = ports.tls();
    }

    private record Ports(InetSocketAddress plain, @Nullable InetSocketAddress tls) {}

    private Ports listen() {
        Network network = agent.network();
        InetSocketAddress core = settings.core();
        if (core != null) {
            network.acceptOnly(core.getAddress()::equals);
        }
        InetSocketAddress binding = settings.address();
        try {
            InetSocketAddress plain = bind(network, binding);
            binding = new InetSocketAddress(plain.getAddress(), settings.tlsPort());
            InetSocketAddress tls = settings.tls() == null
                    ? null
                    : new InetSocketAddress(
                            plain.getAddress(),
                            network.listen(binding, settings.tls()).port());
            return new Ports(plain, tls);
        } catch (IOException e) {
            close(network, loop, threads);
            throw new UncheckedIOException(
                    "cannot listen on " + HeaderSyntax.hostPort(binding) + ": " + e.getMessage(), e);
        }
    }

    /** Binds TCP and UDP to one port. A port that is free for TCP may be taken for UDP, so several are tried. */
    private static InetSocketAddress bind(Network network, InetSocketAddress wanted) throws IOException {
        for (int tries = 1; ; tries++) {
            Acceptor tcp = network.listen(wanted, null);
            try {
                return network.bindUdp(new InetSocketAddress(wanted.getAddress(), tcp.port()))
                        .local();
            } catch (BindException e) {
                tcp.close();
                if (wanted.getPort() != 0 || tries == PORT_TRIES) {
                    throw e;
                }
            }
        }
    }

    public InetSocketAddress address() {
        return address;
    }

    public Optional<InetSocketAddress> tlsAddress() {
        return Optional.ofNullable(tlsAddress);
    }

    public URI contentServer() {
        return content.url(address.getAddress());
    }

    public Set<McDataId> registered() {
        CompletableFuture<Set<McDataId>> users = new CompletableFuture<>();
        Runnable read = () -> users.complete(Set.copyOf(registrar.everyone()));
        if (loop.isCurrent()) {
            read.run();
        } else if (!loop.offer(read)) {
            return Set.of();
        }
        return users.join();
    }

    public void forget(McDataId user) {
        loop.offer(() -> {
            authorisation.forget(user);
            presence.forget(user);
            documents.forget(user);
            tags.forget(user);
        });
    }

    public void loseCsk(McDataId user) {
        loop.offer(() -> authorisation.loseCsks(user));
    }

    public CompletableFuture<Boolean> sendCsk(McDataId user) {
        CskDownloads downloads = new CskDownloads(settings, loop, authorisation, downlink::request);
        return CompletableFuture.completedFuture(user).thenComposeAsync(downloads::send, loop);
    }

    /** Changes the regroups on the event loop, waits for that, and throws what the change throws. */
    public void changeRegroups(Consumer<Regroups> change) {
        Runnable task = () -> change.accept(data.regroups());
        try {
            CompletableFuture.runAsync(task, loop.isCurrent() ? Runnable::run : loop)
                    .join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    public void withDocumentNotifier(Consumer<XcapDiffNotifier> task) {
        loop.offer(() -> task.accept(documents));
    }

    public void commandAffiliation(McDataId user, CommandList command) {
        Body part = command.toBody();
        loop.offer(() -> downlink.deliver(user, McDataInfo.builder().build(), List.of(part), null, answer -> {}));
    }

    public void announceRelease(McDataId user, String reason) {
        loop.offer(() -> downlink.openLegs.of(user).forEach(dialog -> dialog.signalling.announceRelease(reason)));
    }

    public void release(McDataId user, String reason) {
        loop.offer(() -> downlink.openLegs.of(user).forEach(dialog -> dialog.release(reason)));
    }

    public void close() {
        content.close();
        loop.offer(media::close);
        close(agent.network(), loop, threads);
    }

    private static void close(Network network, ThreadEventLoop loop, ClientThreads threads) {
        network.close();
        loop.close();
        try {
            threads.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Lets the user agent be made before the router, whose functions need the user agent. */
    private final class ToRouter implements UserAgent.Handler {
        @Override
        public void request(Incoming received) {
            router.request(received);
        }

        @Override
        public void problem(Problem.Kind kind, String detail) {
            router.problem(kind, detail);
        }

        @Override
        public void closed(Flow flow, String cause) {
            router.closed(flow, cause);
        }
    }
}
