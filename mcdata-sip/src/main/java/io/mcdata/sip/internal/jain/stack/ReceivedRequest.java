package io.mcdata.sip.internal.jain.stack;

import gov.nist.javax.sip.header.CSeq;
import gov.nist.javax.sip.header.CallID;
import gov.nist.javax.sip.message.SIPResponse;
import io.mcdata.sip.internal.jain.JainHeaders;
import io.mcdata.sip.internal.jain.JainMessages;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.text.ParseException;
import java.util.List;
import javax.sip.SipException;

/**
 * A peer's request as the stack holds it: typed headers for what the stack acts on, and the lines and the body as they
 * came. The other headers are not handed over, since JAIN-SIP keeps every header name that it sees for the life of the
 * JVM.
 */
final class ReceivedRequest extends JainMessages.LenientRequest {
    private static final long serialVersionUID = 1;

    /** We refuse these methods with 405. Inside a dialog, the library would drop the first and refuse the second. */
    private static final List<String> KEPT_FROM_DIALOGS = List.of("PRACK", "REFER");

    private final transient SipRequest lines;
    private final transient RequiredHeaders ids;
    private final transient Flow source;
    private final String key;

    ReceivedRequest(SipRequest lines, RequiredHeaders ids, Flow source, int size) throws ParseException {
        this.lines = lines;
        this.ids = ids;
        this.source = source;
        setSize(size);
        key = ids.serverKey(lines.method());
        String method = ids.isAck() ? "ACK" : lines.method();
        String to = lines.header("To").orElseThrow();
        setMethod(method);
        setRequestURI(JainHeaders.uri(lines.uri(), false));
        List<String> vias = lines.values("Via");
        vias.set(0, SipResponse.stamped(vias.get(0), source.remote()));
        JainHeaders.attach(this, JainHeaders.receivedVias(vias, key, source));
        JainHeaders.attach(this, JainHeaders.from(lines.header("From").orElseThrow()));
        JainHeaders.attach(
                this, KEPT_FROM_DIALOGS.contains(method) ? JainHeaders.toOutsideDialog(to) : JainHeaders.to(to));
        JainHeaders.attach(this, new CallID(lines.header("Call-ID").orElseThrow()));
        JainHeaders.attach(this, new CSeq(ids.sequence(), method));
        if (isDialogCreating(method)) {
            JainHeaders.addDialogHeaders(this, lines);
        }
        setRemoteAddress(source.remote().getAddress());
        setRemotePort(source.remote().getPort());
        setApplicationData(lines);
    }

    Flow source() {
        return source;
    }

    /** The library goes by the branch alone, so a peer that reuses a branch would lose a message. */
    @Override
    public String getTransactionId() {
        return key;
    }

    /** The ID of the INVITE that this request cancels, if it is a CANCEL. */
    String inviteId() {
        return ids.serverKey("INVITE");
    }

    /** RFC 3261 8.2.2.2. The library adds the Request-URI, which differs between the copies of a forked INVITE. */
    @Override
    public String getMergeId() {
        return "merge " + RequiredHeaders.bounded(String.valueOf(getFromTag())) + " " + ids.callId() + " "
                + ids.sequence();
    }

    /** For the responses that the stack sends by itself. The library's have no To tag. */
    @Override
    public SIPResponse createResponse(int status, String reason) {
        try {
            return (SIPResponse) JainMessages.response(this, lines.header("To").orElseThrow(), SipResponse.of(status));
        } catch (SipException e) {
            throw new IllegalStateException(e);
        }
    }
}
