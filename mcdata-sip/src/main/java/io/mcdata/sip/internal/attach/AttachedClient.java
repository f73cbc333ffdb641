package io.mcdata.sip.internal.attach;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.Problem;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.config.HostRegistration;
import io.mcdata.sip.internal.jain.JainEvents;
import io.mcdata.sip.internal.jain.JainProvider;
import io.mcdata.sip.internal.jain.host.ServerAddresses;
import io.mcdata.sip.internal.link.ServerLink;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.signon.HostRegistrationMonitor;
import io.mcdata.sip.internal.ua.UserAgent;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import javax.sip.ClientTransaction;
import javax.sip.Dialog;
import javax.sip.RequestEvent;
import javax.sip.ResponseEvent;
import javax.sip.ServerTransaction;
import javax.sip.SipException;
import javax.sip.SipProvider;
import javax.sip.TimeoutEvent;
import javax.sip.message.Request;
import javax.sip.message.Response;
import org.jspecify.annotations.Nullable;

/**
 * One client's place on an attachment. It takes the client's calls from the loop to the provider's thread, and the
 * provider's events from the host's threads to the loop.
 */
public final class AttachedClient implements JainProvider {
    static final int MAX_WAITING_EVENTS = 256;

    /** New requests are refused first. A session whose ACK was dropped would end, and a refused BYE is not repeated. */
    private static final int MAX_WAITING_EVENTS_IN_CALLS = 1_024;

    private static final Duration FOREIGN_REPORT_GAP = Duration.ofSeconds(1);

    /** What the attachment calls in the client. */
    private record Parts(ClientRuntime core, JainEvents events, HostRegistrationMonitor registration) {}

    private final ProviderAttachment attachment;
    private final ClientSettings settings;
    private final ListeningPoints points;
    private final EventOwner owner;
    private final NextHopRoute nextHop = new NextHopRoute();
    private final AtomicLong eventCount = new AtomicLong();
    private final AtomicInteger waitingEvents = new AtomicInteger();
    private final ServerAddresses serverAddresses;
    private final Set<Problem.Kind> beingReported = ConcurrentHashMap.newKeySet();
    private @Nullable Duration nextForeignReport;
    private volatile @Nullable Parts parts;
    private volatile boolean receiving;

    AttachedClient(ProviderAttachment attachment, ClientSettings settings) {
        this.attachment = attachment;
        this.settings = settings;
        points = new ListeningPoints(attachment.provider(), settings, eventCount::get);
        serverAddresses = new ServerAddresses(
                attachment.provider(), settings.signOn().servers().get(0), settings.transport());
        owner = new EventOwner(attachment.owners());
    }

    public ServerLink newLink(UserAgent agent, ClientRuntime core) {
        return new AttachedLink(this, settings, agent, core.loop);
    }

    /** Completes the attaching, once the client's parts exist. */
    public void bind(ClientRuntime core, JainEvents events, HostRegistrationMonitor registration) {
        parts = new Parts(core, events, registration);
        owner.set(this);
        attachment.clients().bound(this);
    }

    /** Leaves the attachment, which refuses this user's requests from now on and swallows the client's late events. */
    public void detach() {
        owner.set(null);
        attachment.clients().remove(this);
        attachment.refuseUnanswered(owner);
    }

    ClientSettings settings() {
        return settings;
    }

    ListeningPoints points() {
        return points;
    }

    EventOwner owner() {
        return owner;
    }

    /** The client has its keys and its store, so requests may come once the server's addresses are known. Loop only. */
    CompletableFuture<Void> startReceiving() {
        if (receiving) {
            lookUpServer();
            return CompletableFuture.completedFuture(null);
        }
        return serverAddresses.lookUp(requireNonNull(parts).core).thenRun(() -> receiving = true);
    }

    /** Learns of any address that the server has got since the last look-up. Loop only. */
    private void lookUpServer() {
        if (receiving) {
            serverAddresses.lookUp(requireNonNull(parts).core);
        }
    }

    boolean isReceiving() {
        return receiving;
    }

    boolean hasRoomForRequest() {
        return attachment.thread().hasRoomForRequest();
    }

    /** What stands in for the host's report when the client is to work without a registration. */
    HostRegistration withoutRegistration() {
        String user = HostReports.userPart(settings.user().toString());
        return new HostRegistration("sip:" + (user.isEmpty() ? "" : user + "@") + points.contact(), List.of());
    }

    /** The host may have registered at a new address of the server, even if the report is the same as the last. */
    void registered(HostRegistration registration) {
        report(monitor -> {
            lookUpServer();
            monitor.registered(registration);
        });
    }

    void report(Consumer<HostRegistrationMonitor> change) {
        Parts client = parts;
        if (client != null) {
            client.core.loop.offer(() -> change.accept(client.registration));
        }
    }

    @Override
    public SipProvider sipProvider() {
        return attachment.provider();
    }

    @Override
    public void run(Flow flow, Step step, Consumer<Exception> failed) {
        boolean queued = attachment.thread().offer(() -> {
            try {
                step.run();
            } catch (SipException | RuntimeException e) {
                IOException failure = withoutContent(e, flow);
                requireNonNull(parts).core.loop.offer(() -> failed.accept(failure));
            }
        });
        if (!queued) {
            failed.accept(
                    attachment.thread().isClosed()
                            ? new IOException(AttachedClients.CLOSED)
                            : new Flow.Congested(
                                    ProviderThread.MAX_WAITING + " messages wait for the host's SIP stack"));
        }
    }

    /** The stack's own exceptions may quote the whole SIP message, so only the cause's class is named. */
    private static IOException withoutContent(Exception thrown, Flow flow) {
        Throwable cause = thrown.getCause() == null ? thrown : thrown.getCause();
        return new IOException("the host's SIP stack could not send to " + HeaderSyntax.hostPort(flow.remote()) + " ("
                + cause.getClass().getSimpleName() + ")");
    }

    @Override
    public void prepare(Request request, Flow flow) throws SipException {
        nextHop.applyTo(request, flow.remote(), flow.transport());
    }

    @Override
    public void created(ClientTransaction transaction) {
        attachment.owners().claim(transaction, owner);
    }

    @Override
    public void created(Dialog dialog) {
        dialog.setApplicationData(owner);
    }

    /**
     * Whether a new request comes from the server. Any other is reported and gets no answer, since a stranger who does
     * not read an answer would block the attachment's thread.
     */
    boolean admits(RequestEvent event) {
        InetSocketAddress source = points.of(event).remote();
        if (serverAddresses.contains(source)) {
            return true;
        }
        reportOnLoop(Problem.Kind.FOREIGN_SOURCE, core -> {
            if (nextForeignReport == null || core.loop.elapsed().compareTo(nextForeignReport) >= 0) {
                nextForeignReport = core.loop.elapsed().plus(FOREIGN_REPORT_GAP);
                core.listeners.report(
                        Problem.Kind.FOREIGN_SOURCE, HeaderSyntax.hostPort(source) + " is not the server");
                lookUpServer();
            }
        });
        return false;
    }

    /** Passes a request to the loop. Returns false if the loop is too far behind, or has ended. */
    boolean receive(RequestEvent event, @Nullable ServerTransaction transaction, boolean isNew) {
        int limit = isNew ? MAX_WAITING_EVENTS : MAX_WAITING_EVENTS_IN_CALLS;
        if (waitingEvents.get() >= limit) {
            reportProblem(
                    Problem.Kind.TURNED_AWAY,
                    "requests were refused with 503, because " + limit
                            + " events of the host's SIP stack were waiting for this client");
            return false;
        }
        Flow flow = points.of(event);
        return pass(events -> events.request(event.getRequest(), transaction, flow));
    }

    /** A transaction's final response always passes, since the client's own requests bound their number. */
    void receive(ResponseEvent event) {
        boolean ends =
                event.getClientTransaction() != null && event.getResponse().getStatusCode() >= Response.OK;
        if (ends || waitingEvents.get() < MAX_WAITING_EVENTS) {
            pass(events -> events.response(event));
        }
    }

    void receive(TimeoutEvent event) {
        Parts client = requireNonNull(parts);
        client.core.loop.offer(() -> client.events.timeout(event));
    }

    private boolean pass(Consumer<JainEvents> delivery) {
        Parts client = requireNonNull(parts);
        eventCount.incrementAndGet();
        waitingEvents.incrementAndGet();
        return client.core.loop.offer(() -> {
            waitingEvents.decrementAndGet();
            delivery.accept(client.events);
        });
    }

    void reportIncomplete() {
        reportProblem(
                Problem.Kind.MALFORMED, "the host's SIP stack cannot answer a request that lacks a mandatory header");
    }

    private void reportProblem(Problem.Kind kind, String detail) {
        reportOnLoop(kind, core -> core.listeners.report(kind, detail));
    }

    /** At most one report of each kind waits for the loop, however many requests cause that report. */
    private void reportOnLoop(Problem.Kind kind, Consumer<ClientRuntime> report) {
        ClientRuntime core = requireNonNull(parts).core;
        if (beingReported.add(kind)) {
            core.loop.offer(() -> {
                beingReported.remove(kind);
                report.accept(core);
            });
        }
    }
}
