import io.mcdata.codec.DataPayload;
import io.mcdata.codec.Octets;
import io.mcdata.codec.Payload;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.mime.Body;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.McDataParts;
import io.mcdata.mime.MultipartCodec;
import io.mcdata.mime.ServiceHeaders;
import io.mcdata.security.KeyExchange;
import io.mcdata.security.KeyLookup;
import io.mcdata.security.KeySource;
import io.mcdata.security.MessageKey;
import io.mcdata.security.OpenedMessage;
import io.mcdata.security.PayloadProtector;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Properties;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import javax.sip.DialogTerminatedEvent;
import javax.sip.IOExceptionEvent;
import javax.sip.RequestEvent;
import javax.sip.ResponseEvent;
import javax.sip.SipFactory;
import javax.sip.SipListener;
import javax.sip.SipProvider;
import javax.sip.SipStack;
import javax.sip.TimeoutEvent;
import javax.sip.TransactionTerminatedEvent;
import javax.sip.header.ContentTypeHeader;
import javax.sip.header.HeaderFactory;
import javax.sip.message.MessageFactory;
import javax.sip.message.Request;

/**
 * Sends a protected text and opens the reply, with mime, security and a stock JAIN-SIP stack. The arguments are this
 * stack's port, the lab's port, and a file with Ann's keys from the KMS.
 */
public final class OwnStack implements SipListener {
    private static final String ANN = "sip:ann@example.org";
    private static final String BOB = "sip:bob@example.org";

    private final BlockingQueue<Integer> statuses = new LinkedBlockingQueue<>();
    private final BlockingQueue<Request> requests = new LinkedBlockingQueue<>();
    private final MultipartCodec multipart = MultipartCodec.create();
    private final SipFactory factory = SipFactory.getInstance();
    private final HeaderFactory headers = factory.createHeaderFactory();
    private final MessageFactory messages = factory.createMessageFactory();
    private final SipProvider provider;
    private final KeyExchange exchange;
    private final int port;

    private OwnStack(int port, int labPort, Path keys) throws Exception {
        this.port = port;
        exchange = KeyExchange.of(ANN, KeySource.kmsFiles(List.of(keys)));
        Properties properties = new Properties();
        properties.setProperty("javax.sip.STACK_NAME", "own");
        properties.setProperty("javax.sip.OUTBOUND_PROXY", "127.0.0.1:" + labPort + "/tcp");
        SipStack stack = factory.createSipStack(properties);
        provider = stack.createSipProvider(stack.createListeningPoint("127.0.0.1", port, "tcp"));
    }

    public static void main(String[] args) throws Exception {
        // JAIN-SIP's threads would keep the JVM alive after a failure.
        Thread.setDefaultUncaughtExceptionHandler((thread, failure) -> {
            System.err.println(failure);
            System.exit(1);
        });
        OwnStack ann = new OwnStack(Integer.parseInt(args[0]), Integer.parseInt(args[1]), Path.of(args[2]));
        ann.provider.addSipListener(ann);
        ann.register();
        ann.receive(ann.send("Gate 2"));
        System.exit(0);
    }

    private void register() throws Exception {
        Request register = request("REGISTER", "sip:example.org", ANN);
        register.addHeader(headers.createHeader("Contact", "<sip:ann@127.0.0.1:" + port + ";transport=tcp>"));
        System.out.println("REGISTER: " + statusOf(register));
    }

    private MessageKey send(String text) throws Exception {
        MessageKey key = exchange.newPck(BOB);
        Body body = multipart.pack(McDataParts.builder()
                .info(McDataInfo.builder().requestType("one-to-one-sds").build())
                .target(BOB)
                .signalling(SdsSignallingPayload.builder(Instant.now(), UUID.randomUUID(), UUID.randomUUID())
                        .build())
                .mikey(Octets.copyOf(exchange.wrap(key, BOB)))
                .payload(PayloadProtector.of(ANN).protect(DataPayload.of(List.of(Payload.text(text))), key))
                .build());
        Request message = request("MESSAGE", "sip:mcdata@example.org", "sip:mcdata@example.org");
        for (String value : ServiceHeaders.forSds().acceptContact()) {
            message.addHeader(headers.createHeader("Accept-Contact", value));
        }
        message.addHeader(headers.createHeader("P-Preferred-Service", ServiceHeaders.forSds().preferredService()));
        message.setContent(
                body.content().toByteArray(),
                (ContentTypeHeader) headers.createHeader("Content-Type", body.contentType()));
        System.out.println("MESSAGE: " + statusOf(message) / 100 + "xx");
        return key;
    }

    /** The reply is protected with a key that comes with it, or else with the key that Ann sent. */
    private void receive(MessageKey sentKey) throws Exception {
        Request request = requests.take();
        String contentType = request.getHeader("Content-Type").toString().split(":", 2)[1].strip();
        McDataParts parts = McDataParts.of(multipart.unpack(Body.of(contentType, request.getRawContent())));
        String sender = parts.info().callingUserId().orElseThrow();
        MessageKey key = parts.mikey().isEmpty() ? sentKey : exchange.unwrap(parts.mikey().get().toByteArray(), sender);
        OpenedMessage opened = PayloadProtector.of(ANN).open(parts.payload().orElseThrow(), sender, KeyLookup.of(key));
        Payload first = ((DataPayload) opened.message()).payloads().get(0);
        System.out.println(opened.provenSender().orElseThrow() + ": " + ((Payload.Text) first).text());
    }

    private Request request(String method, String uri, String to) throws Exception {
        return messages.createRequest(String.join(
                "\r\n",
                method + " " + uri + " SIP/2.0",
                "Via: SIP/2.0/TCP 127.0.0.1:" + port + ";branch=z9hG4bK" + UUID.randomUUID(),
                "Max-Forwards: 70",
                "From: <" + ANN + ">;tag=1",
                "To: <" + to + ">",
                "Call-ID: " + UUID.randomUUID(),
                "CSeq: 1 " + method,
                "Content-Length: 0\r\n\r\n"));
    }

    private int statusOf(Request request) throws Exception {
        provider.getNewClientTransaction(request).sendRequest();
        return statuses.take();
    }

    @Override
    public void processResponse(ResponseEvent event) {
        if (event.getResponse().getStatusCode() >= 200) {
            statuses.add(event.getResponse().getStatusCode());
        }
    }

    @Override
    public void processRequest(RequestEvent event) {
        try {
            provider.getNewServerTransaction(event.getRequest())
                    .sendResponse(messages.createResponse(200, event.getRequest()));
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
        requests.add(event.getRequest());
    }

    @Override
    public void processTimeout(TimeoutEvent event) {
        statuses.add(408);
    }

    @Override
    public void processIOException(IOExceptionEvent event) {
        statuses.add(503);
    }

    @Override
    public void processTransactionTerminated(TransactionTerminatedEvent event) {}

    @Override
    public void processDialogTerminated(DialogTerminatedEvent event) {}
}
