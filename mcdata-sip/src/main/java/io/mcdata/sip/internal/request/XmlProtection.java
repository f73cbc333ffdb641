package io.mcdata.sip.internal.request;

import io.mcdata.core.Problem;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.internal.EncryptedXml;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Refuses requests with encrypted XML (TS 24.282 6.5.2), which this client cannot decrypt. Reading only the clear
 * elements would show a group's message as a private message from nobody.
 */
public final class XmlProtection {
    private XmlProtection() {}

    /**
     * Answers 403 with warning 140 and reports a problem if any of the parts has encrypted XML.
     *
     * @param request names the request in the problem, such as "a MESSAGE"
     * @return whether the request has been refused
     */
    public static boolean refuses(
            String request, List<Body> parts, Consumer<SipResponse> answer, BiConsumer<Problem.Kind, String> problems)
            throws MalformedBodyException {
        for (Body part : parts) {
            if (EncryptedXml.isIn(part)) {
                answer.accept(SipResponse.of(403).withWarning("mcdata", "140 unable to decrypt XML content"));
                problems.accept(
                        Problem.Kind.SECURITY,
                        request + " is refused: its " + part.mediaType() + " part is encrypted, and this client does"
                                + " not support XML protection. Turn confidentiality protection off at the server, or"
                                + " use the dialect switch withhold-csk");
                return true;
            }
        }
        return false;
    }
}
