package io.mcdata.sip.internal.xml;

import io.mcdata.sip.internal.wire.SipResponse;

/** Says that the XML of a message failed its integrity check or did not decrypt (TS 24.282 6.5.2.4 and 6.5.3.4). */
public final class XmlRefusal extends Exception {
    private static final long serialVersionUID = 1;
    private static final int INTEGRITY_CHECK_FAILED = 139;
    private static final int UNABLE_TO_DECRYPT = 140;

    private final int code;

    private XmlRefusal(int code, String cause) {
        super(cause, null, false, false);
        this.code = code;
    }

    static XmlRefusal ofIntegrity(String cause) {
        return new XmlRefusal(INTEGRITY_CHECK_FAILED, cause);
    }

    public static XmlRefusal ofConfidentiality(String cause) {
        return new XmlRefusal(UNABLE_TO_DECRYPT, cause);
    }

    /** The MCData warning code, 139 or 140. */
    public int code() {
        return code;
    }

    /** The answer to the request. It leaves out the cause, so that a forger learns nothing. */
    public SipResponse response() {
        return SipResponse.of(403)
                .withWarning(
                        "mcdata",
                        code
                                + (code == UNABLE_TO_DECRYPT
                                        ? " unable to decrypt XML content"
                                        : " integrity protection check failed"));
    }
}
