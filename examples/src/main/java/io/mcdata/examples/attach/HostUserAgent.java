package io.mcdata.examples.attach;

import io.mcdata.sip.attach.SipAttachment;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Timer;
import java.util.TimerTask;
import java.util.UUID;
import javax.sip.DialogTerminatedEvent;
import javax.sip.IOExceptionEvent;
import javax.sip.ListeningPoint;
import javax.sip.RequestEvent;
import javax.sip.ResponseEvent;
import javax.sip.SipException;
import javax.sip.SipFactory;
import javax.sip.SipListener;
import javax.sip.SipProvider;
import javax.sip.TimeoutEvent;
import javax.sip.TransactionTerminatedEvent;
import javax.sip.header.HeaderAddress;
import javax.sip.message.MessageFactory;
import javax.sip.message.Request;
import javax.sip.message.Response;

/**
 * Stands for the SIP code that a console already has. It registers without a password, and refuses every call. Only the
 * lines that name {@link SipAttachment} or {@code attachment} are there for MCData.
 */
final class HostUserAgent implements SipListener {
    /** The refresh also serves as the keep-alive, since JAIN-SIP raises no event for a lost connection. */
    private static final long REFRESH_MILLIS = 30_000;

    private final MessageFactory messages = SipFactory.getInstance().createMessageFactory();
    private final String callId = UUID.randomUUID().toString();
    private final SipProvider provider;
    private final SipAttachment attachment;
    private final String user;
    private final String server;
    private final String local;
    private final String contact;
    private long sequence;

    HostUserAgent(SipProvider provider, SipAttachment attachment, String user, String host, int port)
            throws SipException {
        this.provider = provider;
        this.attachment = attachment;
        this.user = user;
        ListeningPoint point = provider.getListeningPoint("tcp");
        server = host + ":" + port;
        local = point.getIPAddress() + ":" + point.getPort();
        contact = user.substring(0, user.indexOf('@') + 1) + local + ";transport=tcp";
    }

    void keepRegistered() {
        TimerTask refresh = new TimerTask() {
            @Override
            public void run() {
                try {
                    provider.getNewClientTransaction(nextRegister()).sendRequest();
                } catch (SipException | ParseException e) {
                    attachment.unregistered(user);
                }
            }
        };
        new Timer("register", true).schedule(refresh, 0, REFRESH_MILLIS);
    }

    private Request nextRegister() throws ParseException {
        StringBuilder tags = new StringBuilder();
        SipAttachment.contactParameters()
                .forEach((name, value) -> tags.append(";" + name + (value.isEmpty() ? "" : "=" + value)));
        sequence++;
        return messages.createRequest(String.join(
                "\r\n",
                "REGISTER sip:" + user.substring(user.indexOf('@') + 1) + " SIP/2.0",
                "Via: SIP/2.0/TCP " + local + ";rport;branch=z9hG4bK" + UUID.randomUUID(),
                "Route: <sip:" + server + ";transport=tcp;lr>",
                "Max-Forwards: 70",
                "From: <" + user + ">;tag=console",
                "To: <" + user + ">",
                "Call-ID: " + callId,
                "CSeq: " + sequence + " REGISTER",
                "Contact: <" + contact + ">" + tags,
                "Expires: 120",
                "\r\n"));
    }

    /** REGISTER is the only request that this console sends, and MCData's responses never come here. */
    @Override
    public void processResponse(ResponseEvent event) {
        Response response = event.getResponse();
        if (response.getStatusCode() / 100 == 2) {
            attachment.registered(user, contact, serviceRoute(response));
        } else if (response.getStatusCode() >= 300) {
            attachment.unregistered(user);
        }
    }

    private static List<String> serviceRoute(Response response) {
        List<String> route = new ArrayList<>();
        for (Iterator<?> headers = response.getHeaders("Service-Route"); headers.hasNext(); ) {
            route.add(((HeaderAddress) headers.next()).getAddress().toString());
        }
        return route;
    }

    @Override
    public void processTimeout(TimeoutEvent event) {
        attachment.unregistered(user);
    }

    @Override
    public void processIOException(IOExceptionEvent event) {
        attachment.unregistered(user);
    }

    @Override
    public void processRequest(RequestEvent event) {
        Request request = event.getRequest();
        System.out.println("The console has a request of its own");
        try {
            if (!request.getMethod().equals(Request.ACK)) {
                provider.sendResponse(messages.createResponse(Response.NOT_IMPLEMENTED, request));
            }
        } catch (SipException | ParseException e) {
            System.err.println("The console could not answer");
        }
    }

    @Override
    public void processTransactionTerminated(TransactionTerminatedEvent event) {
        // This console keeps nothing for a transaction.
    }

    @Override
    public void processDialogTerminated(DialogTerminatedEvent event) {
        // This console has no dialogs.
    }
}
