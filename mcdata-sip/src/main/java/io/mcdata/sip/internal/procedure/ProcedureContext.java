package io.mcdata.sip.internal.procedure;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.loop.ThreadEventLoop;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.media.MediaPlane;
import io.mcdata.sip.internal.policy.OperatorPolicy;
import io.mcdata.sip.internal.request.RequestOrigin;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.signon.SignOn;
import io.mcdata.sip.internal.wire.SipRequest;
import java.util.Optional;
import java.util.concurrent.Executor;

/** What the procedures of one client share. */
public record ProcedureContext(
        ClientSettings settings,
        ThreadEventLoop loop,
        ClientThreads threads,
        Executor futures,
        EventDispatcher listeners,
        SignOn signOn,
        MediaPlane media,
        OperatorPolicy policy,
        RequestComposer composer) {
    public RequestOrigin originOf(SipRequest request) {
        return RequestOrigin.of(request, settings.psi(), settings.serverIdentities());
    }

    /**
     * The sender that the SIP headers name in a request that a server has only relayed. No signature covers those
     * headers, so they name nobody while signatures are required.
     */
    public Optional<McDataId> relayedSender(SipRequest request) {
        return signOn.steps.xml.requiresSignatures()
                ? Optional.empty()
                : RequestParts.relayedSender(request, settings.psi());
    }
}
