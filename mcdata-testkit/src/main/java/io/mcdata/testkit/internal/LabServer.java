package io.mcdata.testkit.internal;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.loop.ThreadEventLoop;
import io.mcdata.core.internal.util.Printable;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.MultipartCodec;
import io.mcdata.mime.internal.GroupDocuments.CommandList;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.media.LargeMessages;
import io.mcdata.sip.internal.media.LocalMediaSettings;
import io.mcdata.sip.internal.media.MediaPlane;
import io.mcdata.sip.internal.media.MediaPurpose;
import io.mcdata.sip.internal.net.Acceptor;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.net.Network;
import io.mcdata.sip.internal.request.McDataService;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.ua.UserAgent;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabFault;
import io.mcdata.testkit.internal.access.AuthorisationFunction;
import io.mcdata.testkit.internal.access.CskDownloads;
import io.mcdata.testkit.internal.access.DigestAuthenticator;
import io.mcdata.testkit.internal.access.EntityTags;
import io.mcdata.testkit.internal.access.LabXmlProtection;
import io.mcdata.testkit.internal.access.Refusal;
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
import io.mcdata.testkit.internal.group.AdHocGroups;
import io.mcdata.testkit.internal.group.Regroups;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Owns the lab's sockets and event loop, and routes each request to its function. */
public final class LabServer {
    private static final int PORT_TRIES = 16;
    private static final String ALLOW =
            "REGISTER, MESSAGE, PUBLISH, SUBSCRIBE, OPTIONS, INVITE, ACK, CANCEL, BYE, UPDATE, INFO";

    private final LabSettings settings;
    private final ClientThreads threads = new ClientThreads("mcdata-lab");
    private final ThreadEventLoop loop;
    private final UserAgent agent;
    private final DigestAuthenticator authenticator;
    private final Registrar registrar;
    private final EntityTags tags = new EntityTags();
    private final MultipartCodec multipart = MultipartCodec.create();
    private final AuthorisationFunction authorisation;
    private final LabXmlProtection xml;
    private final PresenceFunction presence;
    private final XcapDiffNotifier documents;
    private final DataFunction data;
    private final LocationFunction location;
    private final AlertFunction alerts;
    private final List<MessageFunction> messageFunctions = new ArrayList<>();
    private final ContentServer content;
    private final LargeMessages large;
    private final MediaPlane media;
    private final Downlink downlink;
    private final InetSocketAddress address;
    private final @Nullable InetSocketAddress tlsAddress;

    public LabServer(LabSettings settings) {
        this.settings = settings;
        loop = new ThreadEventLoop(threads, settings.scheduler());
        agent = new UserAgent(threads, loop, new Router(), settings.trace());
        authenticator = new DigestAuthenticator(settings, loop);
        InetSocketAddress core = settings.core();
        registrar = new Registrar(loop, core != null);
        authorisation = new AuthorisationFunction(settings, loop, tags);
        SignallingKeys signallingKeys = new SignallingKeys(settings.keys(), authorisation, loop);
        media = new MediaPlane(
                loop,
                threads,
                agent,
                Duration.ofSeconds(32),
                multipart::pack,
                detail -> settings.log().accept(Printable.line(detail)));
        large = new LargeMessages(media);
        xml = new LabXmlProtection(settings, authorisation, signallingKeys);
        downlink = new Downlink(settings, agent, loop, registrar, signallingKeys, xml, media, large);
        presence = new PresenceFunction(settings, registrar, downlink, tags);
        documents = new XcapDiffNotifier(downlink);
        alerts = new AlertFunction(settings, registrar, presence, downlink);
        messageFunctions.add(alerts);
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
        messageFunctions.add(new FileTerminationFunction(functions, files));
        data = new DataFunction(functions, registrar, presence, files);
        location = new LocationFunction(settings.location(), downlink);
        messageFunctions.add(location);
        Network network = agent.network();
        if (core != null) {
            network.acceptOnly(core.getAddress()::equals);
        }
        InetSocketAddress binding = settings.address();
        try {
            address = bind(network, binding);
            binding = new InetSocketAddress(address.getAddress(), settings.tlsPort());
            tlsAddress = settings.tls() == null
                    ? null
                    : new InetSocketAddress(
                            address.getAddress(),
                            network.listen(binding, settings.tls()).port());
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

    private final class Router implements UserAgent.Handler {
        @Override
        public void request(Incoming received) {
            SipRequest request = received.request();
            Incoming incoming = new Incoming(request, received.flow(), response -> {
                boolean bare = settings.faults().contains(LabFault.OMIT_WARNINGS)
                        && response.header("Warning").isPresent();
                received.respond(bare ? SipResponse.of(response.status()) : response);
                log(request, response);
            });
            Refusal.answering(incoming::respond, () -> {
                switch (request.method()) {
                    case "REGISTER", "MESSAGE", "PUBLISH", "SUBSCRIBE", "INVITE", "BYE", "UPDATE", "INFO" ->
                        admit(incoming);
                    case "CANCEL" -> media.inDialog(incoming);
                    case "OPTIONS" -> incoming.respond(SipResponse.of(200).with("Allow", ALLOW));
                    default -> incoming.respond(SipResponse.of(405).with("Allow", ALLOW));
                }
            });
        }

        /** Checks the request's credentials and opens its XML. The XML of every later answer is protected. */
        private void admit(Incoming incoming) throws Refusal, MalformedBodyException {
            authenticator.check(incoming.request());
            Incoming clear = xml.open(incoming);
            Refusal.answering(
                    clear::respond,
                    clear.request().method().equals("REGISTER") ? () -> register(clear) : () -> serve(clear));
        }

        private void invited(Incoming invite, McDataId user, List<Body> given) throws Refusal, MalformedBodyException {
            RequestParts parts = data.checkInvite(user, RequestParts.of(given));
            List<Body> bodies = parts.content().bodies();
            if (large.isBacklogged()) {
                throw new Refusal(SipResponse.of(486).with("Retry-After", "1"));
            }
            LocalMediaSettings side = downlink.side(
                    invite.flow(),
                    invite.flow().transport() == Transport.TLS,
                    parts.requestType().endsWith("-fd") ? McDataService.FD : McDataService.SDS);
            media.offered(side, invite, bodies, parts.requestType()).ifPresent(caller -> {
                AdHocGroups.answerPart(parts).ifPresent(caller::answerWith);
                if (caller.purpose == MediaPurpose.MESSAGE) {
                    large.accept(
                            caller,
                            bodies,
                            (all, then) -> Refusal.answering(
                                    then,
                                    () -> data.receive(
                                            new Incoming(invite.request(), invite.flow(), then),
                                            user,
                                            RequestParts.of(all))));
                } else {
                    Refusal.answering(
                            refusal -> caller.decline(refusal, "refused"),
                            () -> data.invited(caller, invite.flow(), user, parts));
                }
            });
        }

        private List<Body> bodies(SipRequest request) throws MalformedBodyException {
            return request.body().isPresent() ? multipart.unpack(request.body().get()) : List.of();
        }

        private void register(Incoming incoming) throws Refusal, MalformedBodyException {
            SipRequest request = incoming.request();
            RequestParts parts = RequestParts.of(bodies(request));
            if (parts.info().accessToken().isPresent()) {
                authorisation.authorise(Registrar.user(request), parts, incoming.flow(), Lab.PSI);
            }
            incoming.respond(registrar.register(request, incoming.flow()));
            configureLocation(Registrar.user(request));
        }

        private void configureLocation(McDataId user) {
            if (authorisation.allows(user) && !registrar.bindings(user).isEmpty()) {
                location.configure(user);
            }
        }

        private void serve(Incoming incoming) throws Refusal, MalformedBodyException {
            SipRequest request = incoming.request();
            if (MediaPlane.isInDialog(request)) {
                media.inDialog(incoming);
                return;
            }
            McDataId user = RequestParts.sipSender(request).orElseThrow(() -> Refusal.of(400, "From is not a URI"));
            List<Body> bodies = bodies(request);
            String event =
                    request.header("Event").orElse("").replaceFirst(";.*", "").strip();
            if (request.method().equals("PUBLISH") && event.equals("poc-settings")) {
                incoming.respond(authorisation.publish(request, user, RequestParts.of(bodies), incoming.flow()));
                if (!EntityTags.removes(request)) {
                    configureLocation(user);
                }
                return;
            }
            authorisation.require(user);
            if (request.method().equals("MESSAGE")) {
                message(incoming, user, RequestParts.of(bodies));
            } else if (request.method().equals("INVITE")) {
                invited(incoming, user, bodies);
            } else if (event.equals("xcap-diff") && request.method().equals("SUBSCRIBE")) {
                documents.subscribe(incoming, user, bodies);
            } else if (!event.equals("presence")) {
                incoming.respond(SipResponse.of(489));
            } else if (request.method().equals("PUBLISH")) {
                presence.publish(incoming, user, bodies);
            } else {
                presence.subscribe(incoming, user, RequestParts.of(bodies));
            }
        }

        private void message(Incoming incoming, McDataId user, RequestParts parts)
                throws Refusal, MalformedBodyException {
            for (MessageFunction function : messageFunctions) {
                if (function.takes(parts)) {
                    function.receive(incoming, user, parts);
                    return;
                }
            }
            data.receive(incoming, user, parts);
        }

        private void log(SipRequest request, SipResponse response) {
            String who = request.header(request.method().equals("REGISTER") ? "To" : "From")
                    .map(HeaderSyntax::uri)
                    .orElse("");
            String leaving = request.header("Expires")
                    .filter("0"::equals)
                    .map(zero -> " (leaving)")
                    .orElse("");
            settings.log()
                    .accept(Printable.line(
                            request.method() + " " + who + leaving + ": " + response.status() + " " + response.reason()
                                    + response.header("Warning")
                                            .map(warning -> ", " + warning)
                                            .orElse("")));
        }

        @Override
        public void problem(Problem.Kind kind, String detail) {
            settings.log().accept(Problem.of(kind, detail).toString());
        }

        /** Does nothing, because a binding lapses by itself once its flow is closed. */
        @Override
        public void closed(Flow flow, String cause) {}
    }
}
