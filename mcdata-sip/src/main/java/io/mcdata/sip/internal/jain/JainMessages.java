package io.mcdata.sip.internal.jain;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import gov.nist.javax.sip.header.ContentLength;
import gov.nist.javax.sip.header.SIPHeader;
import gov.nist.javax.sip.header.SIPHeaderList;
import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import io.mcdata.codec.Octets;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.wire.Frame;
import io.mcdata.sip.internal.wire.Framer;
import io.mcdata.sip.internal.wire.Header;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.text.ParseException;
import java.util.Arrays;
import java.util.Iterator;
import javax.sip.InvalidArgumentException;
import javax.sip.SipException;
import javax.sip.message.Message;
import javax.sip.message.Request;
import javax.sip.message.Response;

/**
 * Converts between JAIN-SIP's messages and the header lines that the procedures read and write. Both forms share the
 * same strings and the same body, which is always octets.
 */
public final class JainMessages {
    private static final Octets NO_BYTES = Octets.copyOf(new byte[0]);

    private JainMessages() {}

    /** A request that the stack does not check for headers, and whose text a host's JVM-wide logger cannot quote. */
    public static class LenientRequest extends SIPRequest {
        private static final long serialVersionUID = 1;

        /** The library gives no answer at all to a request without Max-Forwards, Contact or Event. */
        @Override
        public void checkHeaders() {}

        @Override
        public String toString() {
            return getMethod();
        }
    }

    /** The request with a Via for that flow. */
    public static Request request(SipRequest lines, Flow flow) throws SipException {
        try {
            SIPRequest request = new LenientRequest();
            request.setMethod(lines.method());
            request.setRequestURI(JainHeaders.uri(lines.uri(), lines.tag("To").isPresent()));
            JainHeaders.attach(request, JainHeaders.via(flow));
            for (Header line : lines.headers()) {
                JainHeaders.add(request, line);
            }
            setContent(request, lines);
            return request;
        } catch (ParseException | InvalidArgumentException e) {
            throw new SipException("JAIN-SIP refuses a header of the " + lines.method(), e);
        }
    }

    /**
     * The response, with the headers that RFC 3261 8.2.6.2 copies from the request, and a To tag.
     *
     * @param to the request's To header
     */
    public static Response response(Request request, String to, SipResponse lines) throws SipException {
        try {
            SIPRequest received = (SIPRequest) request;
            SIPResponse response = new SIPResponse();
            response.setStatusCode(lines.status());
            response.setReasonPhrase(lines.reason());
            boolean needsTag =
                    lines.status() > 100 && HeaderSyntax.parameter(to, "tag").isEmpty();
            JainHeaders.attach(response, received.getViaHeaders());
            JainHeaders.attach(response, (SIPHeader) received.getFrom());
            JainHeaders.attach(
                    response,
                    JainHeaders.to(
                            lines.header("To").orElseGet(() -> needsTag ? to + ";tag=" + HeaderSyntax.token() : to)));
            JainHeaders.attach(response, (SIPHeader) received.getCallId());
            JainHeaders.attach(response, (SIPHeader) received.getCSeq());
            for (Header line : lines.headers()) {
                if (!line.is("To")) {
                    JainHeaders.add(response, line);
                }
            }
            setContent(response, lines);
            return response;
        } catch (ParseException | InvalidArgumentException e) {
            throw new SipException("JAIN-SIP refuses a header of the " + lines.status() + " response", e);
        }
    }

    private static void setContent(SIPMessage message, SipMessage lines) {
        if (lines.sharedContent().length > 0) {
            message.setMessageContent(lines.sharedContent());
        }
    }

    /**
     * The lines of a received message. A message from our own provider carries them. One that a host's stack has parsed
     * is written out and read by our framer, so that the same names and limits apply.
     */
    public static Frame read(Message message) {
        SIPMessage received = (SIPMessage) message;
        if (received.getApplicationData() instanceof SipMessage lines) {
            return new Frame(lines, null, NO_BYTES);
        }
        byte[] bytes = encode(received);
        return requireNonNull(Framer.whole(bytes, 0, bytes.length));
    }

    /** Writes one value a line. The library joins some lists by commas, under a switch that is JVM-wide. */
    public static byte[] encode(SIPMessage message) {
        StringBuilder head = new StringBuilder(768).append(message.getFirstLine());
        for (Iterator<SIPHeader> headers = message.getHeaders(); headers.hasNext(); ) {
            SIPHeader header = headers.next();
            if (header instanceof SIPHeaderList<?> list) {
                list.getHeaderList().forEach(each -> each.encode(head));
            } else if (!(header instanceof ContentLength)) {
                header.encode(head);
            }
        }
        message.getUnrecognizedHeaders()
                .forEachRemaining(line -> head.append(line.strip()).append("\r\n"));
        byte[] content = message.getRawContent();
        int length = content == null ? 0 : content.length;
        byte[] start = head.append("Content-Length: ")
                .append(length)
                .append("\r\n\r\n")
                .toString()
                .getBytes(UTF_8);
        if (content == null) {
            return start;
        }
        byte[] whole = Arrays.copyOf(start, start.length + length);
        System.arraycopy(content, 0, whole, start.length, length);
        return whole;
    }
}
