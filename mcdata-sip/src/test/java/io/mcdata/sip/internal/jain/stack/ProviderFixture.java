package io.mcdata.sip.internal.jain.stack;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.jain.JainEvents;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.ua.UserAgent;
import io.mcdata.sip.internal.wire.Framer;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testing.RawSip;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.text.ParseException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import javax.sip.ResponseEvent;
import javax.sip.ServerTransaction;
import javax.sip.TimeoutEvent;
import javax.sip.message.Request;

/** A user agent on our own provider, in the test's thread, with a manual clock and a flow that has no socket. */
abstract class ProviderFixture implements Scheduler, UserAgent.Handler, JainEvents {
    static final Flow UDP = new MemoryFlow(Transport.UDP, 5060);
    static final Flow TCP = new MemoryFlow(Transport.TCP, 5060);

    private record Due(Duration at, int order, Runnable task) {}

    record MemoryFlow(Transport transport, int port) implements Flow {
        @Override
        public InetSocketAddress local() {
            return new InetSocketAddress(InetAddress.getLoopbackAddress(), 5062);
        }

        @Override
        public InetSocketAddress remote() {
            return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
        }

        @Override
        public void send(byte[] bytes) {
            throw new AssertionError("the provider writes through its wire");
        }

        @Override
        public long heard() {
            return 0;
        }

        @Override
        public boolean isOpen() {
            return true;
        }

        @Override
        public void close() {}
    }

    final List<Incoming> received = new ArrayList<>();
    final List<Outcome> outcomes = new ArrayList<>();
    final List<Flow> flowsUsed = new ArrayList<>();
    final Call call = new Call("sip:ann@example.org", "sip:bob@example.org");

    private final List<RawSip> sent = new ArrayList<>();
    private final PriorityQueue<Due> timers =
            new PriorityQueue<>(Comparator.comparing(Due::at).thenComparing(Due::order));
    private Duration time = Duration.ZERO;
    private int scheduled;

    /** While this is set, nothing can be written. */
    boolean congested;

    int responseEvents;

    final OwnProvider provider = new OwnProvider(
            this,
            (flow, bytes) -> {
                if (congested) {
                    throw new Flow.Congested("the peer is not reading");
                }
                flowsUsed.add(flow);
                sent.add(new RawSip(
                        new String(bytes, ISO_8859_1), flow.transport().name()));
            },
            this);
    final UserAgent agent = new UserAgent(this, this, provider);

    /** Returns what has been sent since the last call. */
    List<RawSip> sent() {
        List<RawSip> all = List.copyOf(sent);
        sent.clear();
        return all;
    }

    /** Gives the provider a message, and returns what was sent on account of it. */
    List<RawSip> feed(String text, Flow flow) throws ParseException {
        byte[] bytes = text.getBytes(ISO_8859_1);
        SipMessage message = Framer.whole(bytes, 0, bytes.length).message();
        if (message instanceof SipRequest request) {
            provider.receive(request, flow, bytes.length);
        } else {
            provider.receive((SipResponse) message, flow);
        }
        return sent();
    }

    /** Answers the latest request, and returns the response. */
    RawSip respond(SipResponse response) {
        received.get(received.size() - 1).respond(response);
        return sent().get(0);
    }

    /** Sends the request in {@link #call}, which takes the dialog of a 2xx. */
    RawSip send(SipRequest request, Flow flow) {
        agent.send(call.next(request), flow, Duration.ofSeconds(20), outcome -> {
            outcomes.add(outcome);
            if (outcome instanceof Outcome.Answered answered && answered.isSuccess()) {
                call.establish(answered.response());
            }
        });
        return sent().get(0);
    }

    List<RawSip> after(Duration wait) {
        Duration end = time.plus(wait);
        while (!timers.isEmpty() && timers.peek().at().compareTo(end) <= 0) {
            Due due = timers.remove();
            time = due.at();
            due.task().run();
        }
        time = end;
        return sent();
    }

    int timerCount() {
        return timers.size();
    }

    @Override
    public Instant now() {
        return Instant.EPOCH.plus(time);
    }

    @Override
    public Timer schedule(Duration delay, Runnable task) {
        Due due = new Due(time.plus(delay), scheduled++, task);
        timers.add(due);
        return () -> timers.remove(due);
    }

    @Override
    public void request(Incoming incoming) {
        received.add(incoming);
    }

    @Override
    public void problem(Problem.Kind kind, String detail) {
        throw new AssertionError(detail);
    }

    @Override
    public void closed(Flow flow, String cause) {}

    @Override
    public void request(Request request, ServerTransaction transaction, Flow flow) {
        agent.events().request(request, transaction, flow);
    }

    @Override
    public void response(ResponseEvent event) {
        responseEvents++;
        agent.events().response(event);
    }

    @Override
    public void timeout(TimeoutEvent event) {
        agent.events().timeout(event);
    }
}
