package io.mcdata.core.internal.receive;

import io.mcdata.codec.SignallingPayload;
import io.mcdata.core.Problem;
import io.mcdata.core.internal.carrier.ReceiveVerdict;
import io.mcdata.security.ProtectionException;

/** Says why a request does not reach the application: the verdict for the peer, and the problem to report. */
final class Rejection extends Exception {
    private static final long serialVersionUID = 1;

    final ReceiveVerdict verdict;
    final Problem.Kind kind;
    final String detail;

    private Rejection(ReceiveVerdict verdict, Problem.Kind kind, String detail) {
        super(detail, null, false, false);
        this.verdict = verdict;
        this.kind = kind;
        this.detail = detail;
    }

    static Rejection malformed(String detail) {
        return new Rejection(ReceiveVerdict.MALFORMED, Problem.Kind.MALFORMED, detail);
    }

    static Rejection unsupported(String what) {
        return new Rejection(
                ReceiveVerdict.UNSUPPORTED, Problem.Kind.UNSUPPORTED, "this client does not handle " + what);
    }

    static Rejection unopened(String what, ProtectionException fault) {
        return new Rejection(
                ReceiveVerdict.UNOPENED, Problem.Kind.SECURITY, what + " is refused: " + fault.getMessage());
    }

    static Rejection unprotected(String what) {
        return new Rejection(
                ReceiveVerdict.UNPROTECTED, Problem.Kind.SECURITY, what + " is refused: it is not protected");
    }

    /** Discards a message whose request was itself in order, so the peer still gets a 200. */
    static Rejection discarded(SignallingPayload sds, String why) {
        return new Rejection(
                ReceiveVerdict.ACCEPTED, Problem.Kind.DISCARDED, "message " + sds.messageId() + ": " + why);
    }

    static Rejection turnedAway(String detail) {
        return new Rejection(ReceiveVerdict.UNAVAILABLE, Problem.Kind.TURNED_AWAY, detail);
    }
}
