package io.mcdata.sip.internal;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.core.internal.SdsService;
import io.mcdata.core.internal.carrier.Carrier;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.loop.ThreadEventLoop;
import io.mcdata.sip.Alerts;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.Documents;
import io.mcdata.sip.Groups;
import io.mcdata.sip.Setting;
import io.mcdata.sip.SipPacket;
import io.mcdata.sip.internal.attach.AttachedClient;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.emergency.AlertService;
import io.mcdata.sip.internal.fd.ContentServers;
import io.mcdata.sip.internal.fd.DiscoveryHandler;
import io.mcdata.sip.internal.fd.FileSender;
import io.mcdata.sip.internal.fd.FileTerminations;
import io.mcdata.sip.internal.fd.HttpDownloads;
import io.mcdata.sip.internal.fd.TransferQueue;
import io.mcdata.sip.internal.group.GroupNoticeHandler;
import io.mcdata.sip.internal.link.RequestSender;
import io.mcdata.sip.internal.link.ServerLink;
import io.mcdata.sip.internal.link.SocketLink;
import io.mcdata.sip.internal.location.LocationService;
import io.mcdata.sip.internal.media.LargeMessages;
import io.mcdata.sip.internal.media.MediaPlane;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.policy.OperatorPolicy;
import io.mcdata.sip.internal.presence.Memberships;
import io.mcdata.sip.internal.procedure.BinaryMessageHandler;
import io.mcdata.sip.internal.procedure.CskDownloadHandler;
import io.mcdata.sip.internal.procedure.MessageHandler;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import io.mcdata.sip.internal.procedure.RegroupTable;
import io.mcdata.sip.internal.procedure.RequestComposer;
import io.mcdata.sip.internal.session.InviteIndications;
import io.mcdata.sip.internal.session.SdsSessions;
import io.mcdata.sip.internal.signon.ClientStateHolder;
import io.mcdata.sip.internal.signon.MainServerProbe;
import io.mcdata.sip.internal.signon.SignOn;
import io.mcdata.sip.internal.signon.SignOnAttempt;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.ua.UserAgent;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Joins one client's parts, routes requests to their procedures, and starts and ends it all in order. */
public final class SipClientAssembly {

    private static final String ALLOW = "MESSAGE, NOTIFY, OPTIONS, INVITE, ACK, CANCEL, BYE, UPDATE, INFO";

    public final ClientRuntime core;

    private final ClientSettings settings;
    private final ThreadEventLoop loop;
    private final EventDispatcher listeners;
    private final @Nullable AttachedClient attached;
    private final UserAgent agent;
    private final SignOn signOn;
    private final MediaPlane media;
    private final SdsSessions sessions;
    private final ContentServers contentServers;
    private final List<TransferQueue> fileJobs;
    private final FileSender files;
    private final FileTerminations fileTerminations;
    private final LocationService locations;
    private final AlertService alerts;
    private final InboundRouter inbound;
    private final SdsService service;
    private final RegroupTable regroups;
    private final OperatorPolicy policy;
    private final GroupNoticeHandler groupNotices;
    private @Nullable MainServerProbe probe;

    public SipClientAssembly(ClientSettings settings, ClientRuntime core, @Nullable AttachedClient attached) {
        this.settings = settings;
        this.core = core;
        this.attached = attached;
        loop = core.loop;
        listeners = core.listeners;
        ClientThreads threads = core.threads;
        agent = attached == null ? newAgent(new Router()) : new UserAgent(loop, new Router(), attached);
        ServerLink link = attached == null ? new SocketLink(settings, agent, loop) : attached.newLink(agent, core);
        signOn = new SignOn(settings, link, core, new SignOnHost());
        media = new MediaPlane(
                loop,
                threads,
                agent,
                settings.timeout(),
                signOn.steps.requests::pack,
                detail -> core.listeners.report(Problem.Kind.TRANSFER_FAILED, detail));
        media.checkXmlWith(signOn.steps.xml::refusalOfMsrpMessage);
        regroups = new RegroupTable(loop, listeners, settings.sds().store());
        core.security.borrowGroupKeys(regroups::keyGroup);
        policy = new OperatorPolicy(
                settings, core, signOn, group -> !regroups.addressed(group).equals(group));
        ProcedureContext context = new ProcedureContext(
                settings,
                loop,
                threads,
                core.futures,
                listeners,
                signOn,
                media,
                policy,
                new RequestComposer(settings, signOn, listeners, regroups, policy));
        groupNotices = new GroupNoticeHandler(context::originOf, regroups, listeners, this::setAffiliation);
        locations = new LocationService(context);
        alerts = new AlertService(context, core, locations::latest, locations::setEmergency);
        ServiceDelivery delivery = new ServiceDelivery(core);
        LargeMessages large = new LargeMessages(media);
        InviteIndications indications =
                new InviteIndications(alerts.indications(), settings.sds().self());
        context.composer().resourcePriority().followGroups(alerts.indications()::level);
        sessions = new SdsSessions(context, core.security.outbound, delivery, core::service, indications);
        contentServers = new ContentServers(context);
        TransferQueue uploads = new TransferQueue(context, contentServers);
        TransferQueue downloads = new TransferQueue(context, contentServers);
        fileJobs = List.of(uploads, downloads);
        Carrier carrier =
                new SipCarrier(context, large, sessions, new HttpDownloads(context, contentServers, downloads));
        service = core.serve(carrier);
        service.lease().afterReplacement(signOn::leaseReplaced);
        alerts.restoreFromStore(service.lease());
        files = new FileSender(context, service, core.security.outbound, contentServers, uploads);
        policy.start(files::signedOn);
        fileTerminations = new FileTerminations(context, core.security, contentServers);
        List<MessageHandler> handlers = new ArrayList<>();
        handlers.add(alerts.handler());
        handlers.add(new DiscoveryHandler(contentServers));
        handlers.add(fileTerminations);
        handlers.add(locations);
        handlers.add(groupNotices);
        handlers.add(new CskDownloadHandler(settings, core.security.cskDownload, listeners::report));
        handlers.add(new BinaryMessageHandler(context, delivery));
        inbound = new InboundRouter(
                context, delivery, new InviteRouter(context, delivery, large, sessions, indications), handlers);
        if (attached != null) {
            attached.bind(core, agent.events(), signOn.hostRegistration);
        }
    }

    private UserAgent newAgent(UserAgent.Handler handler) {
        Consumer<SipPacket> trace = settings.trace();
        return new UserAgent(
                core.threads,
                core.loop,
                handler,
                trace == null
                        ? null
                        : packet -> core.listeners.offer(packet, packet.bytes().length(), List.of(trace)));
    }

    public SdsSessions sessions() {
        return sessions;
    }

    public List<Setting> settingsInForce() {
        return policy.settings().list();
    }

    public Alerts alerts() {
        return alerts;
    }

    public Documents documents() {
        return signOn.steps.documents;
    }

    public Groups groups() {
        return groupNotices;
    }

    public LocationService locations() {
        return locations;
    }

    public FileTerminations fileTerminations() {
        return fileTerminations;
    }

    public FileSender files() {
        return files;
    }

    public void startInBackground() {
        core.onLoopOrThrow(() -> signOn.connect(true, failure -> {}));
    }

    public ClientStateHolder stateHolder() {
        return signOn.stateHolder;
    }

    public void setAffiliation(McDataId group, boolean wanted) {
        change(signOn.steps.groups, group, wanted, false);
        loop.offer(
                () -> signOn.steps.documents.follower().ifPresent(follower -> follower.setOtherGroup(group, wanted)));
    }

    public void setAlias(McDataId alias, boolean wanted, boolean takeOver) {
        change(signOn.steps.aliases, alias, wanted, takeOver);
    }

    private void change(Memberships memberships, McDataId id, boolean wanted, boolean takeOver) {
        core.onLoopOrThrow(wanted ? () -> memberships.want(id, takeOver) : () -> memberships.drop(id));
    }

    public void connect() throws ConnectFailedException {
        CompletableFuture<Optional<ConnectFailedException>> result = new CompletableFuture<>();
        if (loop.isCurrent()) {
            throw new IllegalStateException("a listener cannot wait to connect");
        }
        core.onLoopOrThrow(() -> {
            try {
                signOn.connect(false, result::complete);
            } catch (RuntimeException | Error e) {
                result.complete(Optional.of(SignOnAttempt.failure(e).failure));
            }
        });
        try {
            ConnectFailedException failure = result.get().orElse(null);
            if (failure != null) {
                ConnectFailedException here =
                        new ConnectFailedException(failure.reason(), String.valueOf(failure.getMessage()));
                here.initCause(failure.getCause());
                throw here;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new ConnectFailedException(ConnectFailedException.Reason.INTERRUPTED, "connecting was interrupted");
        } catch (ExecutionException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The second flush is for the notification that a file earns if it ends during the drain. */
    public void close() {
        core.close(
                settings.timeout(),
                List.of(
                        alerts::flush,
                        regroups::close,
                        policy::close,
                        this::stopFiles,
                        service::flush,
                        media::drain,
                        service::flush,
                        () -> CompletableFuture.allOf(media.close(), signOn.signOff()),
                        alerts::save),
                () -> {
                    Optional.ofNullable(probe).ifPresent(MainServerProbe::close);
                    alerts.close();
                    locations.close();
                    signOn.steps.link.close();
                    agent.abandonAll("the client closed before the answer came");
                    if (attached != null) {
                        attached.detach();
                        agent.close();
                    }
                },
                attached == null ? agent.network()::close : () -> {});
    }

    private CompletableFuture<Void> stopFiles() {
        contentServers.close();
        fileTerminations.close();
        return CompletableFuture.allOf(
                fileJobs.stream().map(TransferQueue::close).toArray(CompletableFuture<?>[]::new));
    }

    private final class SignOnHost implements SignOn.Host {
        @Override
        public void signedOn() {
            media.refreshTargets(signOn.steps.requests.contact());
            policy.signedOn();
            files.signedOn();
        }

        @Override
        public boolean isIdle() {
            return media.isIdle();
        }

        @Override
        public CompletableFuture<Boolean> probeMainServer() {
            Optional.ofNullable(probe).ifPresent(MainServerProbe::close);
            probe = new MainServerProbe(settings, core, SipClientAssembly.this::newAgent);
            RequestSender requests = signOn.steps.requests;
            return probe.run(requests.newCall(), requests.toPsi("OPTIONS"));
        }
    }

    private final class Router implements UserAgent.Handler {
        @Override
        public void request(Incoming incoming) {
            signOn.steps.xml.receive(incoming, this::route);
        }

        private void route(Incoming incoming) {
            SipRequest request = incoming.request();
            List<String> required = request.values("Require").stream()
                    .filter(option -> !option.equalsIgnoreCase("timer"))
                    .toList();
            if (request.method().equals("OPTIONS")) {
                incoming.respond(SipResponse.of(200).with("Allow", ALLOW).with("Accept", InboundRouter.ACCEPT));
            } else if (request.method().equals("NOTIFY") && isCompressed(request)) {
                refuseCompressed(incoming);
            } else if (request.method().equals("NOTIFY")) {
                signOn.steps.subscriptions.receive(incoming);
            } else if (MediaPlane.isInDialog(request)) {
                media.inDialog(incoming);
            } else if (!List.of("MESSAGE", "INVITE").contains(request.method())) {
                unsupported(incoming, SipResponse.of(405).with("Allow", ALLOW), request.method() + " requests");
            } else if (signOn.steps.registration.isAnothersContact(request.uri())) {
                incoming.respond(SipResponse.of(404));
                listeners.report(Problem.Kind.TURNED_AWAY, "a request for " + request.uri() + ", who is not this user");
            } else if (!required.isEmpty()) {
                unsupported(
                        incoming,
                        SipResponse.of(420).with("Unsupported", String.join(", ", required)),
                        "the extensions " + required);
            } else if (isCompressed(request)) {
                refuseCompressed(incoming);
            } else {
                inbound.receive(incoming);
            }
        }

        private static boolean isCompressed(SipRequest request) {
            return !request.values("Content-Encoding").stream().allMatch("identity"::equalsIgnoreCase);
        }

        private void refuseCompressed(Incoming incoming) {
            unsupported(incoming, SipResponse.of(415).with("Accept-Encoding", "identity"), "compressed bodies");
        }

        private void unsupported(Incoming incoming, SipResponse response, String what) {
            incoming.respond(response);
            listeners.report(Problem.Kind.UNSUPPORTED, "this client does not handle " + what);
        }

        @Override
        public void problem(Problem.Kind kind, String detail) {
            listeners.report(kind, detail);
        }

        @Override
        public void closed(Flow flow, String cause) {
            signOn.closed(flow, cause);
        }
    }
}
