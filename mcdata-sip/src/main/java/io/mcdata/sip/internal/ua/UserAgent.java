package io.mcdata.sip.internal.ua;

import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.loop.ThreadEventLoop;
import io.mcdata.sip.SipPacket;
import io.mcdata.sip.internal.jain.JainDialogs;
import io.mcdata.sip.internal.jain.JainEvents;
import io.mcdata.sip.internal.jain.JainProvider;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.net.Network;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import java.time.Duration;
import java.util.function.Consumer;
import javax.sip.ResponseEvent;
import javax.sip.ServerTransaction;
import javax.sip.TimeoutEvent;
import javax.sip.message.Request;
import org.jspecify.annotations.Nullable;

/** Sends requests and hands over received ones, through a JAIN-SIP provider: our own, or a host's. Loop only. */
public final class UserAgent {
    /** The user of the agent. */
    public interface Handler {
        void request(Incoming incoming);

        void problem(Problem.Kind kind, String detail);

        void closed(Flow flow, String cause);
    }

    private final JainEvents events = new Events();
    private final @Nullable OwnTransport transport;
    private final JainDialogs dialogs;
    private final ClientTransactions clients;
    private final ServerTransactions servers;

    /** On our own provider and sockets. */
    public UserAgent(
            ClientThreads threads, ThreadEventLoop loop, Handler handler, @Nullable Consumer<SipPacket> trace) {
        transport = new OwnTransport(threads, loop, handler, trace, events, this::abandon);
        dialogs = new JainDialogs(loop, transport.provider);
        clients = new ClientTransactions(loop, transport.provider, dialogs, handler);
        servers = new ServerTransactions(transport.provider, dialogs, handler);
    }

    /** On a host's provider, whose events the caller passes to {@link #events}. */
    public UserAgent(Scheduler loop, Handler handler, JainProvider provider) {
        transport = null;
        dialogs = new JainDialogs(loop, provider);
        clients = new ClientTransactions(loop, provider, dialogs, handler);
        servers = new ServerTransactions(provider, dialogs, handler);
    }

    public JainEvents events() {
        return events;
    }

    /** Our own sockets. An agent on a host's provider has none. */
    public Network network() {
        if (transport == null) {
            throw new IllegalStateException("the sockets belong to the host's SIP stack");
        }
        return transport.network;
    }

    public int liveTransactions() {
        return (transport == null ? 0 : transport.provider.transactionCount())
                + clients.lingering()
                + dialogs.missingAcks();
    }

    /** The octets that the request will have on that flow, with its Via. */
    public static int sizeOn(Flow flow, SipRequest request) {
        String via = "SIP/2.0/" + flow.transport() + " " + HeaderSyntax.hostPort(flow.local()) + ";branch=z9hG4bK"
                + "0".repeat(HeaderSyntax.TOKEN_LENGTH) + ";rport";
        return request.with("Via", via).encode().length;
    }

    /** Adds the Via, sends, and calls {@code then} once. */
    public void send(SipRequest request, Flow flow, Duration timeout, Consumer<Outcome> then) {
        clients.send(request, flow, timeout, then);
    }

    /** Runs the task once no 2xx of ours in that call waits for its ACK, as a BYE must (RFC 3261 clause 15). */
    public void afterAck(Call call, Runnable task) {
        call.afterAck(task);
    }

    /** Withdraws the call's INVITE, if it still waits for its answer. */
    public void cancel(Call call) {
        clients.giveUp(pending -> pending.isInviteOf(call.callId()), "it was cancelled");
    }

    /** Ends every request on that flow that still waits for its answer. */
    public void abandon(Flow flow, String cause) {
        clients.giveUp(pending -> pending.flow.equals(flow), cause);
    }

    /** Ends every request that still waits for its answer. */
    public void abandonAll(String cause) {
        clients.giveUp(pending -> true, cause);
    }

    /** Takes our dialogs and INVITE transactions out of a stack that outlives this agent. Sends nothing. */
    public void close() {
        clients.close();
        dialogs.endAll();
    }

    private final class Events implements JainEvents {
        @Override
        public void request(Request request, @Nullable ServerTransaction transaction, Flow flow) {
            servers.received(request, transaction, flow);
        }

        @Override
        public void response(ResponseEvent event) {
            clients.received(event);
        }

        @Override
        public void timeout(TimeoutEvent event) {
            if (!event.isServerTransaction()) {
                clients.timedOut(event.getClientTransaction());
            }
        }
    }
}
