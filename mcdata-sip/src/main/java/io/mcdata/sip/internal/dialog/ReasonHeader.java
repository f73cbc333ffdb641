package io.mcdata.sip.internal.dialog;

import io.mcdata.core.internal.util.Printable;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import java.util.List;
import java.util.Optional;

/** Reads and writes the Reason header of a BYE or an INFO (RFC 3326). */
public final class ReasonHeader {
    /** The value with which a sender ends a transfer that has succeeded (TS 24.282 9.2.3.2.3). */
    public static final String SUCCEEDED = value(200, "transmission succeeded");

    /** The value with which a sender ends a transfer that has failed. */
    public static final String FAILED = value(480, "transmission failed");

    private static final int MAX_LENGTH = 256;

    private ReasonHeader() {}

    public static String value(int cause, String text) {
        return "SIP;cause=" + cause + ";text=" + HeaderSyntax.quote(Printable.line(text));
    }

    /** Returns the first text, or else the first whole value, or else the empty string. A long text is cut. */
    public static String text(SipRequest request) {
        List<String> values = request.values("Reason");
        String text = values.stream()
                .map(value -> HeaderSyntax.parameter(value, "text"))
                .flatMap(Optional::stream)
                .findFirst()
                .or(() -> values.stream().findFirst())
                .orElse("");
        return Printable.line(text.substring(0, Math.min(text.length(), MAX_LENGTH)));
    }

    /** Returns the words that a BYE adds to the cause of a dialog's end. The two standard texts add nothing. */
    public static String asSuffix(SipRequest bye) {
        String text = text(bye);
        return List.of("", "transmission succeeded", "transmission failed").contains(text) ? "" : ": " + text;
    }
}
