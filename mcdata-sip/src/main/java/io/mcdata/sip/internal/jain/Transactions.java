package io.mcdata.sip.internal.jain;

import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import gov.nist.javax.sip.stack.MessageChannel;
import gov.nist.javax.sip.stack.SIPClientTransactionImpl;
import gov.nist.javax.sip.stack.SIPDialog;
import gov.nist.javax.sip.stack.SIPServerTransactionImpl;
import gov.nist.javax.sip.stack.ServerResponseInterface;
import io.mcdata.core.Scheduler;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.sip.internal.wire.TransactionId;
import java.io.IOException;
import java.text.ParseException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.slf4j.LoggerFactory;

/** The transaction layer (RFC 3261 clause 17): it repeats on UDP, absorbs repeats, and matches responses. Loop only. */
public final class Transactions {
    /** Puts bytes on a flow. */
    public interface Wire {
        void send(Flow flow, byte[] bytes) throws IOException;
    }

    /** Answers one request. */
    public interface Responder {
        void respond(SipResponse response) throws IOException;
    }

    /** Hears how a request ends. */
    public interface Requester {
        void answered(SipResponse finalResponse);

        void timedOut();
    }

    /** What the peers' transactions may hold, in MiB. */
    public static final int MAX_HELD_MIB = 64;

    // In octets, as measured, and without the key and the response.
    private static final int SERVER_COST = 4_500;
    private static final int COMPLETED_COST = 350;

    private static final Duration TIMER_J = Duration.ofSeconds(32);

    /** All that a non-INVITE transaction needs once it has its final response (17.2.2). */
    private static final class Completed {
        final Flow flow;
        final byte[] response;

        Completed(Flow flow, byte[] response) {
            this.flow = flow;
            this.response = response;
        }
    }

    private final Scheduler loop;
    private final JainStack stack;
    private final Wire wire;
    private final Map<String, Completed> completed = new HashMap<>();
    private long held;

    public Transactions(Scheduler loop, Wire wire) {
        this.loop = loop;
        this.stack = JainStack.create(loop, ended -> {
            if (ended instanceof Server server) {
                held -= server.cost;
            }
        });
        this.wire = wire;
    }

    /** How many are alive. A server transaction on UDP stays for 32 s after its answer. */
    public int size() {
        return stack.size() + completed.size();
    }

    /** A repeat or an ACK needs none. */
    public boolean hasRoomFor(SipRequest request) throws ParseException {
        return held < MAX_HELD_MIB << 20
                || isAck(request)
                || completed.containsKey(serverKey(request))
                || stack.find(serverKey(request)) != null;
    }

    /** Starts a client transaction for a request that has its Via. The result abandons it. */
    public Runnable send(SipRequest request, byte[] bytes, Flow flow, Requester requester)
            throws IOException, ParseException {
        SIPRequest skeleton = JainSyntax.skeleton(request.method());
        JainChannel channel = new JainChannel(stack, flow);
        channel.load(() -> wire.send(flow, bytes));
        Client client = new Client(stack, channel, requester);
        client.setOriginalRequest(skeleton);
        client.addEventListener(event -> requester.timedOut());
        stack.add(clientKey(TransactionId.of(request)), client);
        client.sendMessage(skeleton);
        return client::terminate;
    }

    /** A response to nothing that we sent is dropped. */
    public void received(SipResponse response) throws ParseException {
        if (stack.find(clientKey(TransactionId.of(response))) instanceof Client client) {
            client.receive(client.getOriginalRequest().createResponse(response.status()), response);
        }
    }

    /** Starts a server transaction. Empty for a repeat or an ACK, which are dealt with here. */
    public Optional<Responder> received(SipRequest request, Flow flow) throws ParseException {
        String key = serverKey(request);
        Completed answered = completed.get(key);
        if (answered != null) {
            repeat(answered);
            return Optional.empty();
        }
        SIPRequest skeleton = JainSyntax.skeleton(request.method());
        if (stack.find(key) instanceof Server server) {
            server.processRequest(skeleton, server.channel);
            return Optional.empty();
        }
        if (isAck(request)) {
            return Optional.empty();
        }
        Server server = new Server(stack, new JainChannel(stack, flow));
        server.processRequest(skeleton, server.channel);
        stack.add(key, server);
        charge(key, server, 0);
        boolean invite = request.method().equals("INVITE");
        return Optional.of(response -> {
            byte[] bytes = response.encode();
            if (invite || response.status() < 200) {
                charge(key, server, bytes.length);
            } else {
                stack.removeTransaction(server);
                if (!server.channel.isReliable()) {
                    keep(key, new Completed(flow, bytes));
                }
                server.channel.endAtOnce();
            }
            server.channel.load(() -> wire.send(flow, bytes));
            server.sendMessage(skeleton.createResponse(response.status()));
        });
    }

    private void charge(String key, Server server, int response) {
        if (server.equals(stack.find(key))) {
            int cost = SERVER_COST + key.length() + response;
            held += cost - server.cost;
            server.cost = cost;
        }
    }

    private void keep(String key, Completed answered) {
        int cost = COMPLETED_COST + key.length() + answered.response.length;
        completed.put(key, answered);
        held += cost;
        loop.schedule(TIMER_J, () -> {
            completed.remove(key);
            held -= cost;
        });
    }

    private void repeat(Completed answered) {
        try {
            wire.send(answered.flow, answered.response);
        } catch (IOException e) {
            LoggerFactory.getLogger(Transactions.class).warn("A response could not be repeated: {}", e.getMessage());
        }
    }

    private static boolean isAck(SipRequest request) {
        return request.method().equalsIgnoreCase("ACK");
    }

    /** With the Call-ID and CSeq too, so that a peer that reuses a branch loses no message. */
    private static String serverKey(SipRequest request) throws ParseException {
        TransactionId id = TransactionId.of(request);
        return String.join(
                " ",
                isAck(request) ? "INVITE" : request.method(),
                id.branch(),
                id.sentBy(),
                id.callId(),
                id.sequence());
    }

    private static String clientKey(TransactionId id) {
        return "> " + id.method() + " " + id.branch();
    }

    private static final class Client extends SIPClientTransactionImpl {
        private static final long serialVersionUID = 1;

        private final transient JainChannel channel;
        private final transient Requester requester;

        Client(JainStack stack, JainChannel channel, Requester requester) {
            super(stack, channel);
            this.channel = channel;
            this.requester = requester;
        }

        void receive(SIPResponse skeleton, SipResponse response) {
            setResponseInterface(new ServerResponseInterface() {
                @Override
                public void processResponse(SIPResponse same, MessageChannel source, SIPDialog none) {
                    processResponse(same, source);
                }

                @Override
                public void processResponse(SIPResponse same, MessageChannel source) {
                    if (response.status() >= 200) {
                        channel.load(null);
                        requester.answered(response);
                    }
                }
            });
            if (response.status() >= 200) {
                // Timer K would only absorb repeats, and a response to nothing is dropped anyway.
                channel.endAtOnce();
            }
            processResponse(skeleton, channel, null);
        }
    }

    /** Answers on the flow that it was given. JAIN-SIP would send to whatever host the Via names. */
    private static final class Server extends SIPServerTransactionImpl {
        private static final long serialVersionUID = 1;

        private final transient JainChannel channel;
        private int cost;

        Server(JainStack stack, JainChannel channel) {
            super(stack, channel);
            this.channel = channel;
        }

        @Override
        protected void sendResponse(SIPResponse skeleton) throws IOException {
            channel.transmit();
        }

        @Override
        public void resendLastResponseAsBytes() throws IOException {
            channel.transmit();
        }
    }
}
