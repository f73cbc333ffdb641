package io.mcdata.tests.attach;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import gov.nist.core.ServerLogger;
import gov.nist.javax.sip.SipStackImpl;
import gov.nist.javax.sip.clientauthutils.AccountManager;
import gov.nist.javax.sip.clientauthutils.AuthenticationHelper;
import gov.nist.javax.sip.clientauthutils.UserCredentials;
import gov.nist.javax.sip.header.HeaderFactoryImpl;
import gov.nist.javax.sip.message.MessageFactoryImpl;
import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.message.SIPResponse;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Transport;
import io.mcdata.sip.attach.SipAttachment;
import io.mcdata.sip.internal.jain.JainLogger;
import io.mcdata.testing.Ports;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.Kamailio;
import java.text.ParseException;
import java.util.List;
import java.util.Locale;
import java.util.Properties;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import javax.sip.ClientTransaction;
import javax.sip.DialogTerminatedEvent;
import javax.sip.IOExceptionEvent;
import javax.sip.InvalidArgumentException;
import javax.sip.RequestEvent;
import javax.sip.ResponseEvent;
import javax.sip.ServerTransaction;
import javax.sip.SipException;
import javax.sip.SipListener;
import javax.sip.SipProvider;
import javax.sip.SipStack;
import javax.sip.TimeoutEvent;
import javax.sip.Transaction;
import javax.sip.TransactionTerminatedEvent;
import javax.sip.header.CallIdHeader;
import javax.sip.message.Message;
import javax.sip.message.MessageFactory;
import javax.sip.message.Request;
import javax.sip.message.Response;

/**
 * A console on an unchanged JAIN-SIP stack, with the library's own sockets, parser and digest. The console registers,
 * sends plain messages, answers MESSAGE and OPTIONS with 200 and INVITE with 486, and records every event.
 */
final class StockHost implements SipListener, AutoCloseable {
    /** The Call-ID of each request that is the host's own starts with this. */
    static final String OWN = "host-";

    final int port = Ports.free();
    final SipStackImpl stack;
    final SipProvider provider;
    final SipAttachment attachment;

    /** The kind and the Call-ID of each event that has reached the host's listener. */
    final List<String> events = new CopyOnWriteArrayList<>();

    private final MessageFactory messages = new MessageFactoryImpl();
    private final BlockingQueue<ResponseEvent> finalResponses = new LinkedBlockingQueue<>();
    private final Transport transport;
    private final int serverPort;
    private final String address;
    private final String uriHost;

    /** Each setting is a property of the stack, as NAME=VALUE without the prefix of its package. */
    StockHost(Transport transport, int serverPort, String... stackSettings) throws Exception {
        this("127.0.0.1", transport, serverPort, stackSettings);
    }

    /** The host and its server are both at that loopback address. */
    StockHost(String address, Transport transport, int serverPort, String... stackSettings) throws Exception {
        this.address = address;
        uriHost = address.contains(":") ? "[" + address + "]" : address;
        this.transport = transport;
        this.serverPort = serverPort;
        Properties settings = new Properties();
        settings.put("javax.sip.STACK_NAME", "host" + port);
        for (String setting : stackSettings) {
            String[] nameAndValue = setting.split("=");
            settings.put(prefixOf(setting) + nameAndValue[0], nameAndValue[1]);
        }
        // The library's own loggers need log4j 1.x.
        settings.put("gov.nist.javax.sip.STACK_LOGGER", JainLogger.class.getName());
        settings.put("gov.nist.javax.sip.SERVER_LOGGER", NoMessageLog.class.getName());
        stack = new SipStackImpl(settings);
        provider = stack.createSipProvider(stack.createListeningPoint(address, port, transport.name()));
        attachment = SipAttachment.to(provider);
        provider.addSipListener(attachment.around(this));
    }

    private static String prefixOf(String setting) {
        if (Character.isLowerCase(setting.charAt(0))) {
            return "javax.net.ssl.";
        }
        return setting.startsWith("AUTOMATIC") ? "javax.sip." : "gov.nist.javax.sip.";
    }

    static String user(String name) {
        return "sip:" + name + "@example.org";
    }

    String contact(String name) {
        return "sip:" + name + "@" + uriHost + ":" + port + transportParameter();
    }

    private String transportParameter() {
        return ";transport=" + transport.name().toLowerCase(Locale.ROOT);
    }

    McDataClientBuilder client(String name) {
        return McDataClient.builder()
                .attach(attachment)
                .server(address, serverPort)
                .transport(transport)
                .user(user(name))
                .psi(Lab.PSI)
                .password(Kamailio.PASSWORD);
    }

    /** Registers the user with MCData's feature tags, and reports that to the attachment. */
    void register(String name) throws Exception {
        String tags = SipAttachment.contactParameters().entrySet().stream()
                .map(tag -> ";" + tag.getKey() + (tag.getValue().isEmpty() ? "" : "=" + tag.getValue()))
                .collect(Collectors.joining());
        Request request = request("REGISTER sip:example.org", name, user(name), "Expires: 600");
        request.addHeader(new HeaderFactoryImpl().createHeader("Contact", "<" + contact(name) + ">" + tags));
        int status = exchange(request, name);
        if (status != 200) {
            throw new IllegalStateException("REGISTER got " + status);
        }
        attachment.registered(user(name), contact(name), List.of());
    }

    /** Sends a MESSAGE that is not MCData, and returns the final status. */
    int sendPlainText(String name) throws Exception {
        Request request = request("MESSAGE " + Lab.PSI, name, Lab.PSI, "Subject: plain");
        request.setContent("Hello".getBytes(UTF_8), new HeaderFactoryImpl().createContentTypeHeader("text", "plain"));
        return exchange(request, name);
    }

    private Request request(String methodAndUri, String from, String to, String header) throws Exception {
        String id = UUID.randomUUID().toString();
        return messages.createRequest(String.join(
                "\r\n",
                methodAndUri + " SIP/2.0",
                "Via: SIP/2.0/" + transport + " " + uriHost + ":" + port + ";rport;branch=z9hG4bK" + id,
                "Route: <sip:" + uriHost + ":" + serverPort + transportParameter() + ";lr>",
                "Max-Forwards: 70",
                "From: <" + user(from) + ">;tag=1",
                "To: <" + to + ">",
                "Call-ID: " + OWN + id,
                "CSeq: 1 " + methodAndUri.split(" ")[0],
                header,
                "\r\n"));
    }

    private int exchange(Request request, String name) throws Exception {
        ResponseEvent answer = answerTo(provider.getNewClientTransaction(request));
        if (List.of(401, 407).contains(answer.getResponse().getStatusCode())) {
            AccountManager accounts = (transaction, realm) -> new Account(name);
            AuthenticationHelper digest = stack.getAuthenticationHelper(accounts, new HeaderFactoryImpl());
            answer = answerTo(
                    digest.handleChallenge(answer.getResponse(), answer.getClientTransaction(), provider, 0, true));
        }
        return answer.getResponse().getStatusCode();
    }

    private ResponseEvent answerTo(ClientTransaction transaction) throws Exception {
        transaction.sendRequest();
        return requireNonNull(finalResponses.poll(30, TimeUnit.SECONDS), "the host's request got no answer");
    }

    /** The events that have reached the host's listener although they belong to no request of the host's. */
    List<String> foreignEvents() {
        return events.stream().filter(event -> !event.contains(" " + OWN)).toList();
    }

    private void record(String kind, Message message) {
        events.add(kind + " " + ((CallIdHeader) message.getHeader(CallIdHeader.NAME)).getCallId());
    }

    @Override
    public void processRequest(RequestEvent event) {
        Request request = event.getRequest();
        record(request.getMethod(), request);
        if (request.getMethod().equals(Request.ACK)) {
            return;
        }
        try {
            ServerTransaction transaction = event.getServerTransaction() != null
                    ? event.getServerTransaction()
                    : provider.getNewServerTransaction(request);
            Response response =
                    messages.createResponse(request.getMethod().equals(Request.INVITE) ? 486 : 200, request);
            response.setReasonPhrase("From the host");
            ((SIPResponse) response).getTo().setTag("host");
            transaction.sendResponse(response);
        } catch (SipException | ParseException | InvalidArgumentException e) {
            events.add("failure: " + e);
        }
    }

    @Override
    public void processResponse(ResponseEvent event) {
        record("response", event.getResponse());
        if (event.getResponse().getStatusCode() >= 200) {
            finalResponses.add(event);
        }
    }

    @Override
    public void processTimeout(TimeoutEvent event) {
        Transaction transaction =
                event.isServerTransaction() ? event.getServerTransaction() : event.getClientTransaction();
        record("timeout", transaction.getRequest());
    }

    @Override
    public void processIOException(IOExceptionEvent event) {
        events.add("I/O error at port " + event.getPort());
    }

    @Override
    public void processTransactionTerminated(TransactionTerminatedEvent event) {
        Transaction transaction =
                event.isServerTransaction() ? event.getServerTransaction() : event.getClientTransaction();
        record("terminated", transaction.getRequest());
    }

    @Override
    public void processDialogTerminated(DialogTerminatedEvent event) {
        events.add("dialog-terminated " + event.getDialog().getCallId().getCallId());
    }

    @Override
    public void close() {
        attachment.close();
        // With the interrupt flag set, stop() skips its sleep of one second.
        Thread.currentThread().interrupt();
        stack.stop();
        Thread.interrupted();
    }

    private record Account(String getUserName) implements UserCredentials {
        @Override
        public String getPassword() {
            return Kamailio.PASSWORD;
        }

        @Override
        public String getSipDomain() {
            return "example.org";
        }
    }

    /** Stands in for the library's message log. */
    public static final class NoMessageLog implements ServerLogger {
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
