package io.mcdata.sip.internal.ua;

import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.loop.ThreadEventLoop;
import io.mcdata.sip.SipPacket;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.jain.Transactions;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.net.Network;
import io.mcdata.sip.internal.wire.Frame;
import io.mcdata.sip.internal.wire.Header;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.sip.internal.wire.TransactionId;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.text.ParseException;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends requests and hands over received ones, whatever the transport. Loop only. */
public final class UserAgent {
    /** The user of the agent. */
    public interface Handler {
        void request(Incoming incoming);

        void problem(Problem.Kind kind, String detail);

        void closed(Flow flow, String cause);
    }

    /** How long a person has to answer an INVITE. */
    private static final Duration MAX_RINGING = Duration.ofMinutes(3);

    private static final Duration FOREIGN_REPORT_GAP = Duration.ofSeconds(1);
    private static final Logger LOG = LoggerFactory.getLogger(UserAgent.class);

    private final ThreadEventLoop loop;
    private final Handler handler;
    private final @Nullable Consumer<SipPacket> trace;
    private final Network network;
    private final Transactions transactions;
    private final Set<Pending> pending = new LinkedHashSet<>();
    private final Map<String, Invitation> invitations = new HashMap<>();
    private final Acceptances acceptances;
    private Duration nextForeignReport;

    public UserAgent(
            ClientThreads threads, ThreadEventLoop loop, Handler handler, @Nullable Consumer<SipPacket> trace) {
        this.loop = loop;
        this.handler = handler;
        this.trace = trace;
        network = new Network(threads, loop, new Receiver());
        transactions = new Transactions(loop, this::transmit);
        acceptances = new Acceptances(loop);
        nextForeignReport = loop.elapsed();
    }

    public Network network() {
        return network;
    }

    public int liveTransactions() {
        return transactions.size() + invitations.size() + acceptances.size();
    }

    /** The octets that the request will have on that flow, with its Via. */
    public static int sizeOn(Flow flow, SipRequest request) {
        return withVia(request, flow).encode().length;
    }

    static SipRequest withVia(SipRequest request, Flow flow) {
        String via = "SIP/2.0/" + flow.transport() + " " + HeaderSyntax.hostPort(flow.local()) + ";branch=z9hG4bK"
                + HeaderSyntax.token() + ";rport";
        return request.withOnTop(List.of(new Header("Via", via)));
    }

    /** Adds the Via, sends, and calls {@code then} once. */
    public void send(SipRequest request, Flow flow, Duration timeout, Consumer<Outcome> then) {
        sendAsItIs(withVia(request, flow), flow, timeout, then);
    }

    void sendAsItIs(SipRequest whole, Flow flow, Duration timeout, Consumer<Outcome> then) {
        Pending entry = new Pending(whole, flow, timeout, then);
        try {
            entry.abandon = whole.method().equals("INVITE")
                    ? invite(whole, flow, entry)
                    : transactions.send(whole, whole.encode(), flow, entry);
        } catch (Flow.Congested e) {
            entry.finish(new Outcome.Unsent(SendResult.Obstacle.QUEUE_FULL, String.valueOf(e.getMessage())));
        } catch (IOException | ParseException e) {
            entry.finish(new Outcome.Unsent(SendResult.Obstacle.OFFLINE, String.valueOf(e.getMessage())));
        }
    }

    private Runnable invite(SipRequest whole, Flow flow, Pending entry) throws IOException, ParseException {
        String branch = TransactionId.of(whole).branch();
        Invitation invitation = new Invitation(this, loop, whole, flow, entry::ringing, entry::answered);
        invitation.start();
        invitations.put(branch, invitation);
        entry.afterwards = () -> loop.schedule(Invitation.LINGER, () -> invitations.remove(branch));
        return invitation::abandon;
    }

    /** Runs the task once no 2xx of ours in that call waits for its ACK, as a BYE must (RFC 3261 clause 15). */
    public void afterAck(Call call, Runnable task) {
        acceptances.afterAck(call.callId(), task);
    }

    /** Withdraws the call's INVITE, if it still waits for its answer. */
    public void cancel(Call call) {
        pending.stream()
                .filter(entry -> call.callId().equals(entry.inviteOf))
                .toList()
                .forEach(entry -> entry.giveUp("it was cancelled"));
    }

    /** Ends every request on that flow that still waits for its answer. */
    public void abandon(Flow flow, String cause) {
        pending.stream().filter(entry -> entry.flow.equals(flow)).toList().forEach(entry -> entry.giveUp(cause));
    }

    /** Ends every request that still waits for its answer. */
    public void abandonAll(String cause) {
        List.copyOf(pending).forEach(entry -> entry.giveUp(cause));
    }

    void transmitIfPossible(Flow flow, SipMessage message) {
        try {
            transmit(flow, message.encode());
        } catch (IOException e) {
            LOG.warn("{} could not be sent: {}", message, e.getMessage());
        }
    }

    void transmit(Flow flow, byte[] bytes) throws IOException {
        flow.send(bytes);
        trace(true, flow, bytes);
    }

    private void trace(boolean sent, Flow flow, byte[] bytes) {
        if (trace != null) {
            trace.accept(SipPacket.of(loop.now(), flow.transport(), sent, flow.local(), flow.remote(), bytes));
        }
    }

    private void request(SipRequest request, Flow flow) throws ParseException {
        if (acceptances.absorbs(request)) {
            return;
        }
        if (!transactions.hasRoomFor(request)) {
            refuse(request, flow, SipResponse.of(503).with("Retry-After", "5"));
            handler.problem(
                    Problem.Kind.TURNED_AWAY,
                    "open SIP transactions hold " + Transactions.MAX_HELD_MIB + " MiB, which is the limit");
            return;
        }
        Flow back = wayBack(request, flow);
        Transactions.Responder responder = transactions.received(request, back).orElse(null);
        if (responder == null) {
            return;
        }
        AtomicBoolean answered = new AtomicBoolean();
        Incoming incoming = new Incoming(request, flow, response -> {
            try {
                if (!answered.getAndSet(answered.get() || response.status() >= 200)) {
                    SipResponse whole = response.answering(request, flow.remote());
                    if (whole.isSuccess() && request.method().equals("INVITE")) {
                        acceptances.add(request, () -> transmitIfPossible(back, whole));
                    }
                    responder.respond(whole);
                }
            } catch (IOException e) {
                LOG.warn("A {} response could not be sent: {}", response.status(), e.getMessage());
            }
        });
        try {
            handler.request(incoming);
        } catch (RuntimeException e) {
            incoming.respond(SipResponse.of(500));
            throw e;
        }
    }

    /** RFC 3261 18.2.2 and RFC 3581. The host is always the request's source, so a Via cannot aim us elsewhere. */
    private static Flow wayBack(SipRequest request, Flow flow) throws ParseException {
        if (flow.transport() != Transport.UDP) {
            return flow;
        }
        int port = TransactionId.of(request).replyPort();
        return port == 0
                ? flow
                : flow.towards(new InetSocketAddress(flow.remote().getAddress(), port));
    }

    private void malformed(@Nullable SipMessage message, Flow flow, int status, String detail) {
        if (message instanceof SipRequest request && !request.method().equals("ACK")) {
            refuse(request, flow, SipResponse.of(status).withWarning("mcdata", detail));
        }
        String what = message instanceof SipRequest request ? request.method() + " from " : "from ";
        handler.problem(Problem.Kind.MALFORMED, what + HeaderSyntax.hostPort(flow.remote()) + ": " + detail);
    }

    /** Answers without a transaction, to the source: the Via may be what is wrong. */
    private void refuse(SipRequest request, Flow flow, SipResponse response) {
        transmitIfPossible(flow, response.answering(request, flow.remote()));
    }

    private void response(SipResponse response) throws ParseException {
        TransactionId id = TransactionId.of(response);
        Invitation invitation = id.method().equals("INVITE") ? invitations.get(id.branch()) : null;
        if (invitation == null) {
            transactions.received(response);
        } else {
            invitation.received(response);
        }
    }

    private final class Receiver implements Network.Receiver {
        @Override
        public void received(Flow flow, Frame frame) {
            if (trace != null) {
                trace(false, flow, frame.bytes().toByteArray());
            }
            try {
                if (frame.fault() != null) {
                    malformed(
                            frame.message(),
                            flow,
                            frame.fault().status(),
                            frame.fault().text());
                } else if (frame.message() instanceof SipRequest request) {
                    request(request, flow);
                } else if (frame.message() instanceof SipResponse response) {
                    response(response);
                }
            } catch (ParseException e) {
                malformed(frame.message(), flow, 400, String.valueOf(e.getMessage()));
            }
        }

        @Override
        public void closed(Flow flow, String cause) {
            handler.closed(flow, cause);
            abandon(flow, cause);
        }

        @Override
        public void foreign(InetSocketAddress source) {
            if (loop.elapsed().compareTo(nextForeignReport) >= 0) {
                nextForeignReport = loop.elapsed().plus(FOREIGN_REPORT_GAP);
                handler.problem(Problem.Kind.FOREIGN_SOURCE, HeaderSyntax.hostPort(source) + " is not the server");
            }
        }
    }

    private final class Pending implements Transactions.Requester {
        private final Flow flow;
        private final Consumer<Outcome> then;
        private final String inviteOf;
        private Scheduler.Timer deadline;
        private Runnable abandon = () -> {};
        private Runnable afterwards = () -> {};
        private boolean rang;

        Pending(SipRequest request, Flow flow, Duration timeout, Consumer<Outcome> then) {
            this.flow = flow;
            this.then = then;
            this.deadline = loop.schedule(timeout, this::timedOut);
            inviteOf = request.method().equals("INVITE")
                    ? request.header("Call-ID").orElse("")
                    : "";
            pending.add(this);
        }

        void ringing() {
            if (!rang && pending.contains(this)) {
                rang = true;
                deadline.cancel();
                deadline = loop.schedule(MAX_RINGING, this::timedOut);
            }
        }

        @Override
        public void answered(SipResponse finalResponse) {
            finish(new Outcome.Answered(finalResponse));
        }

        @Override
        public void timedOut() {
            abandon.run();
            finish(new Outcome.Unanswered("no answer from " + HeaderSyntax.hostPort(flow.remote()) + " in time", true));
        }

        void giveUp(String cause) {
            abandon.run();
            finish(new Outcome.Unanswered(cause));
        }

        void finish(Outcome outcome) {
            if (pending.remove(this)) {
                deadline.cancel();
                afterwards.run();
                then.accept(outcome);
            }
        }
    }
}
