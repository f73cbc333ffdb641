package io.mcdata.sip.internal.jain;

import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.stack.MessageChannel;
import gov.nist.javax.sip.stack.RawMessageChannel;
import gov.nist.javax.sip.stack.SIPTransactionStack;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.net.Flow;
import java.io.IOException;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/** One transaction's flow. Whenever JAIN-SIP sends or repeats its skeleton, the real message goes out instead. */
final class JainChannel extends MessageChannel implements RawMessageChannel {
    /** Puts the transaction's latest message on the wire. */
    interface Output {
        void send() throws IOException;
    }

    private final JainStack stack;
    private final Flow flow;
    private @Nullable Output output;
    private boolean endsAtOnce;

    JainChannel(JainStack stack, Flow flow) {
        this.stack = stack;
        this.flow = flow;
    }

    void load(@Nullable Output output) {
        this.output = output;
    }

    /** From now on it passes for a connection, so that JAIN-SIP starts no Timer J or K that would keep its objects. */
    void endAtOnce() {
        endsAtOnce = true;
    }

    void transmit() throws IOException {
        Output now = output;
        if (isReliable()) {
            // After a 1xx, JAIN-SIP repeats a request on a connection too.
            output = null;
        }
        if (now != null) {
            now.send();
        }
    }

    @Override
    public void sendMessage(SIPMessage skeleton) throws IOException {
        transmit();
    }

    @Override
    public void sendMessage(SIPMessage skeleton, InetAddress address, int port) throws IOException {
        transmit();
    }

    @Override
    protected void sendMessage(byte[] skeleton, InetAddress address, int port, boolean reconnect) throws IOException {
        transmit();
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
        return endsAtOnce || flow.transport() != Transport.UDP;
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
