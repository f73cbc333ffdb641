package io.mcdata.sip.internal.documents;

import io.mcdata.core.McDataId;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.MultipartCodec;
import io.mcdata.mime.internal.ResourceLists;
import io.mcdata.mime.internal.mcptt.McpttInfo;
import io.mcdata.sip.internal.link.RequestSender;
import io.mcdata.sip.internal.subscription.EventPackage;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.xcap.MalformedDocumentException;
import io.mcdata.sip.internal.xcap.XcapDiff;
import java.util.List;

/**
 * The messages of a subscription to the xcap-diff event (RFC 5875; TS 24.484 6.3.13, TS 24.481 6.3.13). They use
 * MCPTT's names, whatever the service is.
 */
abstract class XcapDiffPackage implements EventPackage<XcapDiff> {
    private static final String ICSI = "urn:urn-7:3gpp-service.ims.icsi.mcptt";
    private static final long SECONDS = 3_600;

    private final McDataId target;
    private final MultipartCodec multipart = MultipartCodec.create();

    XcapDiffPackage(McDataId target) {
        this.target = target;
    }

    abstract String token();

    /** The selectors of the documents and elements to follow. */
    abstract List<String> paths();

    McDataId target() {
        return target;
    }

    @Override
    public Call newCall(RequestSender requests) {
        return requests.newCall(target.toString());
    }

    @Override
    public SipRequest firstRequest(RequestSender requests) {
        return SipRequest.of("SUBSCRIBE", target.toString()).with("P-Preferred-Service", ICSI);
    }

    @Override
    public long wantedSeconds() {
        return SECONDS;
    }

    @Override
    public String contactParameters() {
        return ";+g.3gpp.icsi-ref=\"" + ICSI.replace(":", "%3A") + "\"";
    }

    @Override
    public SipRequest complete(SipRequest subscribe) {
        SipRequest request = subscribe.with("Event", "xcap-diff").with("Accept", XcapDiff.CONTENT_TYPE);
        boolean ending = subscribe.header("Expires").filter("0"::equals).isPresent();
        return ending
                ? request
                : request.with(
                        multipart.pack(List.of(McpttInfo.withAccessToken(token()), ResourceLists.toBody(paths()))));
    }

    @Override
    public XcapDiff read(List<Body> parts) throws MalformedBodyException {
        for (Body part : parts) {
            if (part.mediaType().equals(XcapDiff.CONTENT_TYPE) && part.content().length() > 0) {
                try {
                    return XcapDiff.read(part.content());
                } catch (MalformedDocumentException e) {
                    throw new MalformedBodyException("xcap-diff", e.getMessage());
                }
            }
        }
        return XcapDiff.NONE;
    }
}
