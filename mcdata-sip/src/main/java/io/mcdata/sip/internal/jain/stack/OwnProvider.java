package io.mcdata.sip.internal.jain.stack;

import gov.nist.javax.sip.header.CSeq;
import gov.nist.javax.sip.header.CallID;
import gov.nist.javax.sip.header.SIPHeader;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import gov.nist.javax.sip.stack.SIPClientTransaction;
import gov.nist.javax.sip.stack.SIPServerTransaction;
import io.mcdata.core.Scheduler;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.jain.JainEvents;
import io.mcdata.sip.internal.jain.JainHeaders;
import io.mcdata.sip.internal.jain.JainProvider;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.text.ParseException;
import java.util.List;
import java.util.TooManyListenersException;
import java.util.function.Consumer;
import javax.sip.InvalidArgumentException;
import javax.sip.SipException;
import javax.sip.SipProvider;
import javax.sip.TransactionState;

/** The default provider: one stack for each client, which takes the messages that our framer has cut. Loop only. */
public final class OwnProvider implements JainProvider {
    /** Puts bytes on a flow, without waiting for the peer. */
    public interface Wire {
        void send(Flow flow, byte[] bytes) throws IOException;
    }

    /** What the peers' transactions may hold, in MiB. */
    public static final int MAX_HELD_MIB = 64;

    /** The room beyond that limit which data cannot fill, so that a flood of data turns no alert away. */
    private static final int ALERT_RESERVE_MIB = 4;

    private final JainStack stack;
    private final SipProvider provider;
    private final EventQueue queue;

    public OwnProvider(Scheduler loop, Wire wire, JainEvents events) {
        queue = new EventQueue(events);
        stack = JainStack.create(loop, wire, queue::deliver);
        try {
            // Nothing is bound, and each Via is written from its flow, so this address is never used.
            provider = stack.createSipProvider(stack.createListeningPoint("127.0.0.1", 5060, "UDP"));
            provider.addListeningPoint(stack.createListeningPoint("127.0.0.1", 5060, "TCP"));
            provider.addListeningPoint(stack.createListeningPoint("127.0.0.1", 5061, "TLS"));
            provider.addSipListener(queue);
        } catch (SipException | InvalidArgumentException | TooManyListenersException e) {
            throw new IllegalStateException("JAIN-SIP refuses a constant", e);
        }
    }

    @Override
    public SipProvider sipProvider() {
        return provider;
    }

    /** Runs the step at once, since a flow never blocks. */
    @Override
    public void run(Flow flow, Step step, Consumer<Exception> failed) {
        stack.sendOn(flow);
        try {
            step.run();
        } catch (SipException | RuntimeException e) {
            failed.accept(e);
        } finally {
            stack.sendOn(null);
        }
    }

    /** How many transactions are alive. A request on UDP counts for 32 s after its answer. */
    public int transactionCount() {
        return stack.transactionCount();
    }

    public int dialogCount() {
        return stack.dialogCount();
    }

    /**
     * Hands a request to the stack.
     *
     * @param size the request's octets
     * @return false if the request is new, and there is no room for its transaction
     * @throws ParseException if a header that every request needs is missing or unusable
     */
    public boolean receive(SipRequest lines, Flow flow, int size) throws ParseException {
        RequiredHeaders ids = RequiredHeaders.of(lines);
        ReceivedRequest request = new ReceivedRequest(lines, ids, flow, size);
        if (!ids.isAck()) {
            if (stack.answered.absorbs(request.getTransactionId(), stack::sendIfPossible)) {
                return true;
            }
            int limit = MAX_HELD_MIB + (lines.isControlMessage() ? ALERT_RESERVE_MIB : 0);
            if (stack.answered.heldOctets() >= limit << 20
                    && stack.findTransaction(request.getTransactionId(), true) == null) {
                return false;
            }
        }
        JainChannel channel = stack.channel(wayBack(flow, ids.replyPort()));
        SIPServerTransaction transaction = (SIPServerTransaction) stack.newSIPServerRequest(request, channel);
        try {
            transaction.processRequest(request, channel);
        } finally {
            transaction.releaseSem();
        }
        if (request.getMethod().equals("INVITE") && !request.hasToTag()) {
            stack.answered.remember(request.getMergeId());
        }
        queue.deliver();
        return true;
    }

    /** RFC 3261 18.2.2 and RFC 3581. The host is always the request's source, so a Via cannot aim us elsewhere. */
    private static Flow wayBack(Flow flow, int port) {
        return flow.transport() != Transport.UDP || port == 0
                ? flow
                : flow.towards(new InetSocketAddress(flow.remote().getAddress(), port));
    }

    /** Hands a response to the stack. A response to nothing that we sent is dropped. */
    public void receive(SipResponse lines, Flow flow) throws ParseException {
        RequiredHeaders ids = RequiredHeaders.of(lines);
        SIPClientTransaction transaction = (SIPClientTransaction) stack.findTransaction(ids.clientKey(), false);
        if (transaction != null && !transaction.getMethod().equals(ids.method())) {
            // The library goes by the branch alone, and would end our request with this response.
            return;
        }
        SIPResponse response = new SIPResponse();
        response.setStatusCode(lines.status());
        response.setRemoteAddress(flow.remote().getAddress());
        response.setApplicationData(lines);
        JainChannel channel = stack.channel(flow);
        if (transaction != null && takes(transaction, lines.status())) {
            addHeaders(response, lines, transaction.getOriginalRequest());
            try {
                stack.newSIPServerResponse(response, channel).processResponse(response, channel);
            } finally {
                transaction.releaseSem();
            }
        } else if (lines.isSuccess() && ids.method().equals("INVITE")) {
            if (transaction != null && transaction.isTerminated()) {
                // Until its timer's next tick, an ended transaction would swallow a second device's 2xx.
                stack.removeTransaction(transaction);
            }
            addStrayHeaders(response, lines, ids, flow);
            stack.strayResponse(response, channel).processResponse(response, channel);
        }
        queue.deliver();
    }

    /** After a refusal, the library would make a dialog for a 2xx, and tell nobody. */
    private static boolean takes(SIPClientTransaction transaction, int status) {
        return !transaction.isTerminated()
                && (status >= 300 || !TransactionState.COMPLETED.equals(transaction.getState()));
    }

    /** The branch has matched, so the stack is shown the request's own identifiers, whatever the peer made of them. */
    private static void addHeaders(SIPResponse response, SipResponse lines, SIPRequest request) {
        boolean forDialog = SIPRequest.isDialogCreating(request.getMethod());
        JainHeaders.attach(response, request.getViaHeaders());
        JainHeaders.attach(response, (SIPHeader) request.getFrom());
        JainHeaders.attach(
                response,
                forDialog && !request.hasToTag()
                        ? JainHeaders.to(lines.header("To").orElseThrow())
                        : (SIPHeader) request.getTo());
        JainHeaders.attach(response, (SIPHeader) request.getCallId());
        JainHeaders.attach(response, (SIPHeader) request.getCSeq());
        if (forDialog) {
            JainHeaders.addDialogHeaders(response, lines);
        }
    }

    private static void addStrayHeaders(SIPResponse response, SipResponse lines, RequiredHeaders ids, Flow flow)
            throws ParseException {
        if (lines.tag("From").isEmpty()) {
            throw new ParseException("the From header has no tag", 0);
        }
        JainHeaders.attach(
                response, JainHeaders.receivedVias(List.of(lines.values("Via").get(0)), "z9hG4bK", flow));
        JainHeaders.attach(response, JainHeaders.from(lines.header("From").orElseThrow()));
        JainHeaders.attach(response, JainHeaders.to(lines.header("To").orElseThrow()));
        JainHeaders.attach(response, new CallID(lines.header("Call-ID").orElseThrow()));
        JainHeaders.attach(response, new CSeq(ids.sequence(), ids.method()));
        JainHeaders.addDialogHeaders(response, lines);
    }
}
