package io.mcdata.sip.internal.attach;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.Problem;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.config.HostRegistration;
import io.mcdata.sip.internal.jain.JainEvents;
import io.mcdata.sip.internal.jain.JainProvider;
import io.mcdata.sip.internal.link.ServerLink;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.signon.HostRegistrationMonitor;
import io.mcdata.sip.internal.ua.UserAgent;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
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

    /** What the attachment calls in the client. */
    private record Parts(ClientRuntime core, JainEvents events, HostRegistrationMonitor registration) {}

    private final ProviderAttachment attachment;
    private final ClientSettings settings;
    private final ListeningPoints points;
    private final EventOwner owner;
    private final NextHopRoute nextHop = new NextHopRoute();
    private final AtomicLong eventCount = new AtomicLong();
    private final AtomicInteger waitingEvents = new AtomicInteger();
    private final AtomicBoolean overloadBeingReported = new AtomicBoolean();
    private volatile @Nullable Parts parts;
    private volatile boolean receiving;

    AttachedClient(ProviderAttachment attachment, ClientSettings settings) {
        this.attachment = attachment;
        this.settings = settings;
        points = new ListeningPoints(attachment.provider(), settings, eventCount::get);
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

    /** The client has its keys and its store, so requests may come. */
    void startReceiving() {
        receiving = true;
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

    /** Passes a request to the loop. Returns false if the loop is too far behind, or has ended. */
    boolean receive(RequestEvent event, @Nullable ServerTransaction transaction) {
        if (waitingEvents.get() >= MAX_WAITING_EVENTS) {
            reportOverload();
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

    private void reportOverload() {
        ClientRuntime core = requireNonNull(parts).core;
        if (!overloadBeingReported.getAndSet(true)) {
            core.loop.offer(() -> {
                overloadBeingReported.set(false);
                core.listeners.report(
                        Problem.Kind.TURNED_AWAY,
                        "requests were refused with 503, because " + MAX_WAITING_EVENTS
                                + " events of the host's SIP stack were waiting for this client");
            });
        }
    }
}
