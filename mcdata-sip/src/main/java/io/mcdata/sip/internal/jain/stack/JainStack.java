package io.mcdata.sip.internal.jain.stack;

import static java.util.Objects.requireNonNull;

import gov.nist.javax.sip.EventScanner;
import gov.nist.javax.sip.EventWrapper;
import gov.nist.javax.sip.ListeningPointImpl;
import gov.nist.javax.sip.SipProviderImpl;
import gov.nist.javax.sip.SipStackImpl;
import gov.nist.javax.sip.header.Route;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import gov.nist.javax.sip.stack.DefaultRouter;
import gov.nist.javax.sip.stack.MessageChannel;
import gov.nist.javax.sip.stack.MessageProcessor;
import gov.nist.javax.sip.stack.SIPClientTransaction;
import gov.nist.javax.sip.stack.SIPDialog;
import gov.nist.javax.sip.stack.SIPServerTransaction;
import gov.nist.javax.sip.stack.SIPTransaction;
import gov.nist.javax.sip.stack.ServerResponseInterface;
import io.mcdata.core.Scheduler;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.jain.JainDialogs;
import io.mcdata.sip.internal.jain.JainHeaders;
import io.mcdata.sip.internal.jain.JainLogger;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import java.io.IOException;
import java.util.EnumMap;
import java.util.EventObject;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import javax.sip.address.Hop;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A JAIN-SIP stack with no thread and no socket. It reads no system property, and must never be stopped: the library's
 * {@code stop} sleeps for a second, and ends a thread pool that a host's stack shares. Loop only.
 */
final class JainStack extends SipStackImpl {
    private static final Logger LOG = LoggerFactory.getLogger(JainStack.class);

    /** The flow that the link has chosen, in place of a hop that the stack would work out from the request. */
    record FlowHop(Flow flow) implements Hop {
        @Override
        public String getHost() {
            return flow.remote().getAddress().getHostAddress();
        }

        @Override
        public int getPort() {
            return flow.remote().getPort();
        }

        @Override
        public String getTransport() {
            return flow.transport().name();
        }
    }

    final AnsweredRequests answered;
    final OwnProvider.Wire wire;

    private final Map<Transport, MessageProcessor> processors = new EnumMap<>(Transport.class);
    private final Scheduler loop;

    /** The latest INVITE of each call, by Call-ID and From tag, until 32 s after its transaction has ended. */
    private final Map<String, SIPClientTransaction> forkable = new HashMap<>();

    private @Nullable Flow outgoing;

    private JainStack(Scheduler loop, OwnProvider.Wire wire, Runnable afterTimer) {
        this.loop = loop;
        this.wire = wire;
        answered = new AnsweredRequests(loop);
        setTimer(new JainTimer(loop, afterTimer));
        messageProcessorFactory = (stack, address, port, transport) -> {
            MessageProcessor processor = new FlowProcessor(stack, address, port, transport);
            processors.put(Transport.valueOf(transport), processor);
            return processor;
        };
        // Without this, a second device's 2xx gets no dialog, and so no ACK or BYE.
        maxForkTime = (int) JainDialogs.LINGER.toSeconds();
        // Without this, the ACK of a re-INVITE that repeats the last CSeq is taken for a repeat.
        deliverRetransmittedAckToListener = true;
    }

    static JainStack create(Scheduler loop, OwnProvider.Wire wire, Runnable afterTimer) {
        JainLogger.install();
        JainStack stack = new JainStack(loop, wire, afterTimer);
        endThreadOf(stack.getEventScanner());
        return stack;
    }

    /** The constructor starts a thread that is no daemon and outlives stop(). The thread ends on the first event. */
    private static void endThreadOf(EventScanner scanner) {
        CompletableFuture<Thread> thread = new CompletableFuture<>();
        scanner.addEvent(new EventWrapper(
                new EventObject(scanner) {
                    private static final long serialVersionUID = 1;

                    @Override
                    public Object getSource() {
                        scanner.forceStop();
                        thread.complete(Thread.currentThread());
                        throw new CancellationException("the scanner catches this, and sees that it is stopped");
                    }
                },
                null));
        try {
            thread.join().join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Names the flow of the requests that are made from now on. */
    void sendOn(@Nullable Flow flow) {
        outgoing = flow;
    }

    JainChannel channel(Flow flow) {
        return new JainChannel(this, requireNonNull(processors.get(flow.transport())), flow);
    }

    /** For a response, an ACK or a repeat, whose loss ends no transaction. */
    void sendIfPossible(Flow flow, byte[] bytes) {
        try {
            wire.send(flow, bytes);
        } catch (IOException e) {
            LOG.warn("A response, an ACK or a repeat could not be sent: {}", e.getMessage());
        }
    }

    /** Also rewrites a request in a dialog whose first route is a strict router (RFC 3261 12.2.1.1). */
    @Override
    public FlowHop getNextHop(SIPRequest request) {
        if (request.hasToTag()
                && !request.getMethod().equals("CANCEL")
                && request.getHeader("Route") instanceof Route first) {
            String uri = first.getAddress().getURI().toString();
            // Some proxies write lr after the closing bracket.
            boolean loose = HeaderSyntax.parameter(uri.split("\\?", 2)[0], "lr").isPresent()
                    || HeaderSyntax.parameter(first.getHeaderValue(), "lr").isPresent();
            if (!loose && JainHeaders.isTarget(uri)) {
                new DefaultRouter(this, null).fixStrictRouting(request);
            }
        }
        return new FlowHop(requireNonNull(outgoing));
    }

    @Override
    public MessageChannel createMessageChannel(SIPRequest request, MessageProcessor processor, Hop hop) {
        return channel(((FlowHop) hop).flow());
    }

    @Override
    public MessageChannel createRawMessageChannel(String sourceAddress, int sourcePort, Hop hop) {
        return channel(((FlowHop) hop).flow());
    }

    /** With none, the stack never routes a message to itself, on threads of its own. */
    @Override
    public MessageProcessor[] getMessageProcessors() {
        return new MessageProcessor[0];
    }

    @Override
    public SIPClientTransaction createClientTransaction(SIPRequest request, MessageChannel channel) {
        return new FlowClientTransaction(this, channel, request);
    }

    @Override
    public SIPServerTransaction createServerTransaction(MessageChannel channel) {
        return new FlowServerTransaction(this, (JainChannel) channel);
    }

    @Override
    public SIPDialog createDialog(SIPTransaction transaction) {
        return new FlowDialog(this, transaction);
    }

    @Override
    public SIPDialog createDialog(SIPClientTransaction transaction, SIPResponse response) {
        return new FlowDialog(this, transaction, response);
    }

    @Override
    public SIPDialog createDialog(SipProviderImpl provider, SIPResponse response) {
        return new FlowDialog(this, provider, response);
    }

    /** The library's table drops a call 32 s after its first INVITE, which may only have been challenged. */
    @Override
    public void addForkedClientTransaction(SIPClientTransaction transaction) {
        if (!transaction.getOriginalRequest().hasToTag()) {
            forkable.put(transaction.getOriginalRequest().getForkId(), transaction);
        }
    }

    @Override
    public @Nullable SIPClientTransaction getForkedTransaction(String call) {
        return forkable.get(call);
    }

    /** Takes a response that has no transaction, without the library's search of its whole table. */
    ServerResponseInterface strayResponse(SIPResponse response, MessageChannel channel) {
        return sipMessageFactory.newSIPServerResponse(response, channel);
    }

    @SuppressWarnings("ReferenceEquality")
    boolean holds(FlowServerTransaction transaction) {
        return serverTransactionTable.get(transaction.getTransactionId()) == transaction;
    }

    /** The library removes by the ID alone, and so could take out a later transaction that has the same ID. */
    @Override
    public void removeTransaction(SIPTransaction transaction) {
        if (!(transaction instanceof FlowServerTransaction server)) {
            super.removeTransaction(transaction);
            if (transaction.isInviteTransaction()) {
                String call = transaction.getOriginalRequest().getForkId();
                loop.schedule(JainDialogs.LINGER, () -> forkable.remove(call, transaction));
            }
        } else if (holds(server)) {
            server.setCost(0);
            super.removeTransaction(server);
        }
    }

    /** The stack calls this when it refuses a request by itself, and would keep that transaction outside our count. */
    @Override
    public void addTransactionPendingAck(SIPServerTransaction transaction) {
        mapTransaction(transaction);
    }

    @Override
    public @Nullable SIPTransaction findCancelTransaction(SIPRequest cancel, boolean server) {
        return cancel instanceof ReceivedRequest received
                ? findTransaction(received.inviteId(), true)
                : super.findCancelTransaction(cancel, server);
    }

    /** The library knows an INVITE only while it rings or has its dialog. */
    @Override
    public boolean findMergedTransaction(SIPRequest request) {
        return request.getMethod().equals("INVITE")
                && (answered.contains(request.getMergeId()) || super.findMergedTransaction(request));
    }

    /** A subscription's dialog comes from the 200. An early NOTIFY with other tags would leave a second one behind. */
    @Override
    public @Nullable SIPClientTransaction findSubscribeTransaction(SIPRequest notify, ListeningPointImpl point) {
        return null;
    }

    @Override
    public boolean isDeliverUnsolicitedNotify() {
        return true;
    }

    int transactionCount() {
        return getClientTransactionTableSize() + getServerTransactionTableSize() + answered.size();
    }

    int dialogCount() {
        return dialogTable.size() + earlyDialogTable.size();
    }

    /** JAIN-SIP's finaliser sleeps for a second, in the thread that serves the whole JVM. An empty one is never run. */
    @Override
    @SuppressWarnings({"deprecation", "removal", "Finalize"})
    protected void finalize() {}

    /** Delivers events without the scanner's thread, and makes each transaction's lock reentrant. */
    @Override
    public boolean isReEntrantListener() {
        return true;
    }

    @Override
    public int getConnectionLingerTimer() {
        return 0;
    }
}
