package io.mcdata.sip.internal.jain.stack;

import gov.nist.core.HostPort;
import gov.nist.javax.sip.stack.MessageChannel;
import gov.nist.javax.sip.stack.MessageProcessor;
import gov.nist.javax.sip.stack.SIPTransactionStack;
import java.io.IOException;
import java.net.InetAddress;

/** Stands behind a listening point, which the provider needs for each transport, and binds nothing. */
final class FlowProcessor extends MessageProcessor {
    FlowProcessor(SIPTransactionStack stack, InetAddress address, int port, String transport) {
        super(address, port, transport, stack);
    }

    @Override
    public SIPTransactionStack getSIPStack() {
        return sipStack;
    }

    @Override
    public MessageChannel createMessageChannel(HostPort target) throws IOException {
        throw new IOException("the stack may send only on the flows that it is given");
    }

    @Override
    public MessageChannel createMessageChannel(InetAddress host, int port) throws IOException {
        return createMessageChannel(new HostPort());
    }

    // The sockets open and close with the network.
    @Override
    public void start() {}

    @Override
    public void stop() {}

    @Override
    public int getDefaultTargetPort() {
        return getDefaultPort(transport);
    }

    @Override
    public boolean isSecure() {
        return transport.equals("TLS");
    }

    @Override
    public int getMaximumMessageSize() {
        return Integer.MAX_VALUE;
    }

    @Override
    public boolean inUse() {
        return false;
    }
}
