package io.mcdata.benchmarks;

import gov.nist.core.ServerLogger;
import gov.nist.javax.sip.SipStackImpl;
import gov.nist.javax.sip.address.AddressFactoryImpl;
import gov.nist.javax.sip.header.HeaderFactoryImpl;
import gov.nist.javax.sip.message.MessageFactoryImpl;
import gov.nist.javax.sip.message.SIPMessage;
import io.mcdata.sip.internal.jain.JainLogger;
import java.text.ParseException;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicLong;
import javax.sip.InvalidArgumentException;
import javax.sip.RequestEvent;
import javax.sip.ResponseEvent;
import javax.sip.SipException;
import javax.sip.SipProvider;
import javax.sip.SipStack;
import javax.sip.address.Address;
import javax.sip.header.ContentTypeHeader;
import javax.sip.header.HeaderFactory;
import javax.sip.message.MessageFactory;
import javax.sip.message.Request;

/** MESSAGE and 200 between two JAIN-SIP stacks over TCP, with the fewest headers and a body that nobody reads. */
final class BareSip extends IdleListener implements Link {
    private final HeaderFactory headers = new HeaderFactoryImpl();
    private final MessageFactory messages = new MessageFactoryImpl();
    private final AtomicLong count = new AtomicLong();
    private final int port = Link.freePort();
    private final SipProvider sender;
    private final SipProvider receiver;
    private final Address to;
    private final ContentTypeHeader type;
    private final byte[] body;
    private volatile Runnable done = () -> {};

    BareSip(int bodySize) throws Exception {
        body = new byte[bodySize];
        sender = provider(port);
        int far = Link.freePort();
        receiver = provider(far);
        to = new AddressFactoryImpl().createAddress("sip:bob@127.0.0.1:" + far + ";transport=tcp");
        type = headers.createContentTypeHeader("multipart", "mixed");
        sender.addSipListener(this);
        receiver.addSipListener(this);
    }

    static SipProvider provider(int port) throws SipException, InvalidArgumentException {
        Properties settings = new Properties();
        settings.putAll(Map.of("javax.sip.STACK_NAME", "bare" + port, "javax.sip.AUTOMATIC_DIALOG_SUPPORT", "off"));
        Map.of(
                        "STACK_LOGGER",
                        JainLogger.class.getName(),
                        "SERVER_LOGGER",
                        NoLog.class.getName(),
                        "MAX_MESSAGE_SIZE",
                        "65536",
                        "THREAD_POOL_SIZE",
                        "2",
                        "REENTRANT_LISTENER",
                        "true",
                        "CONGESTION_CONTROL_TIMEOUT",
                        "0")
                .forEach((name, value) -> settings.put("gov.nist.javax.sip." + name, value));
        SipStack stack = new SipStackImpl(settings);
        return stack.createSipProvider(stack.createListeningPoint("127.0.0.1", port, "tcp"));
    }

    @Override
    public void send() {
        String id = Long.toString(count.incrementAndGet());
        try {
            sender.getNewClientTransaction(messages.createRequest(
                            to.getURI(),
                            Request.MESSAGE,
                            headers.createCallIdHeader(id),
                            headers.createCSeqHeader(1L, Request.MESSAGE),
                            headers.createFromHeader(to, id),
                            headers.createToHeader(to, null),
                            List.of(headers.createViaHeader("127.0.0.1", port, "tcp", "z9hG4bK" + id)),
                            headers.createMaxForwardsHeader(70),
                            type,
                            body))
                    .sendRequest();
        } catch (SipException | ParseException | InvalidArgumentException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void onDone(Runnable task) {
        done = task;
    }

    @Override
    public void processRequest(RequestEvent event) {
        try {
            receiver.getNewServerTransaction(event.getRequest())
                    .sendResponse(messages.createResponse(
                            event.getRequest().getRawContent().length == body.length ? 200 : 400, event.getRequest()));
        } catch (SipException | ParseException | InvalidArgumentException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void processResponse(ResponseEvent event) {
        if (event.getResponse().getStatusCode() == 200) {
            done.run();
        }
    }

    /** One thread of each stack stays, so the program must call exit. */
    @Override
    public void close() {
        sender.getSipStack().stop();
        receiver.getSipStack().stop();
    }

    /** In place of the message log, which needs log4j. */
    public static final class NoLog implements ServerLogger {
        @Override
        public void closeLogFile() {}

        @Override
        public void logMessage(SIPMessage message, String from, String to, boolean sent, long time) {}

        @Override
        public void logMessage(SIPMessage message, String from, String to, String status, boolean sent, long time) {}

        @Override
        public void logMessage(SIPMessage message, String from, String to, String status, boolean sent) {}

        @Override
        public void logException(Exception cause) {}

        @Override
        public void setStackProperties(Properties properties) {}

        @Override
        public void setSipStack(SipStack stack) {}
    }
}
