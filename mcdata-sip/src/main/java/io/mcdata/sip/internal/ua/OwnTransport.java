package io.mcdata.sip.internal.ua;

import io.mcdata.core.Problem;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.loop.ThreadEventLoop;
import io.mcdata.sip.SipPacket;
import io.mcdata.sip.internal.jain.JainEvents;
import io.mcdata.sip.internal.jain.stack.OwnProvider;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.net.Network;
import io.mcdata.sip.internal.wire.Frame;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.text.ParseException;
import java.time.Duration;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Joins our sockets to our own provider, traces what passes, and refuses what the stack must not see. Loop only. */
final class OwnTransport implements Network.Receiver {
    private static final Duration FOREIGN_REPORT_GAP = Duration.ofSeconds(1);
    private static final Logger LOG = LoggerFactory.getLogger(OwnTransport.class);

    final Network network;
    final OwnProvider provider;

    private final ThreadEventLoop loop;
    private final UserAgent.Handler handler;
    private final @Nullable Consumer<SipPacket> trace;
    private final BiConsumer<Flow, String> lost;
    private Duration nextForeignReport;

    OwnTransport(
            ClientThreads threads,
            ThreadEventLoop loop,
            UserAgent.Handler handler,
            @Nullable Consumer<SipPacket> trace,
            JainEvents events,
            BiConsumer<Flow, String> lost) {
        this.loop = loop;
        this.handler = handler;
        this.trace = trace;
        this.lost = lost;
        nextForeignReport = loop.elapsed();
        provider = new OwnProvider(loop, this::transmit, events);
        network = new Network(threads, loop, this);
    }

    private void transmit(Flow flow, byte[] bytes) throws IOException {
        flow.send(bytes);
        trace(true, flow, bytes);
    }

    private void trace(boolean sent, Flow flow, byte[] bytes) {
        if (trace != null) {
            trace.accept(SipPacket.of(loop.now(), flow.transport(), sent, flow.local(), flow.remote(), bytes));
        }
    }

    @Override
    public void received(Flow flow, Frame frame) {
        if (trace != null) {
            trace(false, flow, frame.bytes().toByteArray());
        }
        Frame.Fault fault = frame.fault();
        try {
            if (fault != null) {
                malformed(frame.message(), flow, fault.status(), fault.text());
            } else if (frame.message() instanceof SipResponse response) {
                provider.receive(response, flow);
            } else if (frame.message() instanceof SipRequest request
                    && !provider.receive(request, flow, frame.bytes().length())) {
                refuse(request, flow, SipResponse.of(503).with("Retry-After", "5"));
                handler.problem(
                        Problem.Kind.TURNED_AWAY,
                        "open SIP transactions hold " + OwnProvider.MAX_HELD_MIB + " MiB, which is the limit");
            }
        } catch (ParseException e) {
            malformed(frame.message(), flow, 400, String.valueOf(e.getMessage()));
        }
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
        try {
            transmit(flow, response.answering(request, flow.remote()).encode());
        } catch (IOException e) {
            LOG.warn("{} could not be sent: {}", response, e.getMessage());
        }
    }

    @Override
    public void closed(Flow flow, String cause) {
        handler.closed(flow, cause);
        lost.accept(flow, cause);
    }

    @Override
    public void foreign(InetSocketAddress source) {
        if (loop.elapsed().compareTo(nextForeignReport) >= 0) {
            nextForeignReport = loop.elapsed().plus(FOREIGN_REPORT_GAP);
            handler.problem(Problem.Kind.FOREIGN_SOURCE, HeaderSyntax.hostPort(source) + " is not the server");
        }
    }
}
