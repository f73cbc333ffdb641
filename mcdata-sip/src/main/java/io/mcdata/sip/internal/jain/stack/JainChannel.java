package io.mcdata.sip.internal.jain.stack;

import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.stack.MessageChannel;
import gov.nist.javax.sip.stack.MessageProcessor;
import gov.nist.javax.sip.stack.RawMessageChannel;
import gov.nist.javax.sip.stack.SIPTransactionStack;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.jain.JainMessages;
import io.mcdata.sip.internal.net.Flow;
import java.io.IOException;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/** The flow of one transaction, as the stack sees it. Every message goes to that flow, whatever address is named. */
final class JainChannel extends MessageChannel implements RawMessageChannel {
    private final JainStack stack;
    private final Flow flow;
    private @Nullable String lastMethod;

    JainChannel(JainStack stack, MessageProcessor processor, Flow flow) {
        this.stack = stack;
        this.flow = flow;
        messageProcessor = processor;
    }

    Flow flow() {
        return flow;
    }

    /**
     * After a 1xx, JAIN-SIP repeats a request on a connection too. It also ends the transaction if a repeat cannot be
     * written, and loses a refusal if the ACK cannot. ACK and CANCEL share the INVITE's channel.
     */
    @Override
    public void sendMessage(SIPMessage message) throws IOException {
        String method = message.getCSeq().getMethod();
        boolean repeat = method.equals(lastMethod);
        lastMethod = method;
        if (method.equals("ACK") || (repeat && !isReliable())) {
            stack.sendIfPossible(flow, JainMessages.encode(message));
        } else if (!repeat) {
            stack.wire.send(flow, JainMessages.encode(message));
        }
    }

    @Override
    public void sendMessage(SIPMessage message, InetAddress address, int port) throws IOException {
        sendMessage(message);
    }

    @Override
    protected void sendMessage(byte[] bytes, InetAddress address, int port, boolean reconnect) throws IOException {
        stack.wire.send(flow, bytes);
    }

    @Override
    public void processMessage(SIPMessage message) {
        throw new IllegalStateException("the stack has no address of its own to route to");
    }

    /** The flow outlives its transactions. */
    @Override
    public void close() {}

    @Override
    public SIPTransactionStack getSIPStack() {
        return stack;
    }

    @Override
    public String getTransport() {
        return flow.transport().name();
    }

    @Override
    public boolean isReliable() {
        return flow.transport() != Transport.UDP;
    }

    @Override
    public boolean isSecure() {
        return flow.transport() == Transport.TLS;
    }

    @Override
    public String getPeerAddress() {
        return getPeerInetAddress().getHostAddress();
    }

    @Override
    protected InetAddress getPeerInetAddress() {
        return flow.remote().getAddress();
    }

    @Override
    protected String getPeerProtocol() {
        return getTransport();
    }

    @Override
    public int getPeerPort() {
        return flow.remote().getPort();
    }

    @Override
    public int getPeerPacketSourcePort() {
        return getPeerPort();
    }

    @Override
    public InetAddress getPeerPacketSourceAddress() {
        return getPeerInetAddress();
    }

    @Override
    public String getKey() {
        return getTransport() + flow.remote();
    }

    @Override
    public String getViaHost() {
        return flow.local().getAddress().getHostAddress();
    }

    @Override
    public int getViaPort() {
        return flow.local().getPort();
    }
}
