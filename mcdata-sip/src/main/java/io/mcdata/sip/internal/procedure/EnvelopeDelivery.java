package io.mcdata.sip.internal.procedure;

import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.carrier.InboundChannel;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.function.Consumer;

/** Gives what a request or an MSRP message brought to the service rules, and reports the answer for the peer. */
public interface EnvelopeDelivery {
    /** Reads parts into the envelope that the service takes. */
    interface Reading {
        Envelope read() throws MalformedBodyException;
    }

    void deliver(Reading reading, InboundChannel origin, Consumer<SipResponse> then);
}
