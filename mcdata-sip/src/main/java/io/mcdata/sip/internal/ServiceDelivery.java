package io.mcdata.sip.internal;

import io.mcdata.core.Problem;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.core.internal.carrier.InboundChannel;
import io.mcdata.core.internal.carrier.ReceiveVerdict;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.sip.internal.procedure.EnvelopeDelivery;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.function.Consumer;

/** Gives received envelopes to the service rules, and turns their verdicts into SIP responses. */
record ServiceDelivery(ClientRuntime core) implements EnvelopeDelivery {
    @Override
    public void deliver(Reading reading, InboundChannel origin, Consumer<SipResponse> then) {
        try {
            core.service().receive(reading.read(), origin, verdict -> then.accept(response(verdict)));
        } catch (MalformedBodyException e) {
            malformed(e, then);
        }
    }

    /** Answers 400 with the fault's text, and reports the fault. */
    void malformed(MalformedBodyException fault, Consumer<SipResponse> then) {
        String detail = String.valueOf(fault.getMessage());
        then.accept(SipResponse.of(400).withWarning("mcdata", detail));
        core.listeners.report(Problem.Kind.MALFORMED, detail);
    }

    private static SipResponse response(ReceiveVerdict verdict) {
        return switch (verdict) {
            case ACCEPTED -> SipResponse.of(200);
            case MALFORMED -> SipResponse.of(400);
            case UNSUPPORTED -> SipResponse.of(488);
            case UNAVAILABLE -> SipResponse.of(480);
            // One answer for every cause, so that it tells a forger nothing.
            case UNOPENED -> SipResponse.of(606).withWarning("mcdata", "136 the protected message is refused");
            case UNPROTECTED -> SipResponse.of(403).withWarning("mcdata", "only protected messages are taken");
        };
    }
}
