package io.mcdata.sip.internal;

import io.mcdata.core.Message;
import io.mcdata.core.SendResult;
import io.mcdata.core.internal.carrier.Carrier;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.carrier.FileSource;
import io.mcdata.core.internal.config.ServiceRules;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.media.LargeMessages;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import io.mcdata.sip.internal.procedure.RequestComposer;
import io.mcdata.sip.internal.request.McDataService;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.session.SdsSessions;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** The carrier: SIP MESSAGE (9.2.2, 10.2.4, 12.2), MSRP for what is too large for that (9.2.3), or a session. */
record SipCarrier(ProcedureContext context, LargeMessages large, SdsSessions sessions, FileSource downloads)
        implements Carrier {
    @Override
    public CompletableFuture<SendResult> send(Envelope envelope) {
        RequestComposer composer = context.composer();
        return composer.send(
                        envelope,
                        composer.byMessage(
                                McDataService.of(envelope.signalling().get(0).type()), envelope.headers()))
                .thenCompose(result -> envelope.data() != null && SendResults.isTooLargeForSignalling(result)
                        ? mediaPlane().send(envelope)
                        : CompletableFuture.completedFuture(result));
    }

    @Override
    public Carrier mediaPlane() {
        RequestComposer composer = context.composer();
        return envelope -> composer.sendByInvite(
                envelope,
                (parts, then) -> large.send(
                        composer.side(McDataService.SDS),
                        context.signOn().steps.requests.newCall(),
                        composer.invite(McDataService.SDS, parts, envelope.headers()),
                        parts,
                        then));
    }

    @Override
    public boolean missesRestarts() {
        return context.signOn().steps.link.transport() == Transport.UDP;
    }

    @Override
    public Optional<ServiceRules> rules() {
        return Optional.of(context.policy());
    }

    @Override
    public Optional<Carrier> sessionOf(Message message) {
        return sessions.of(message);
    }

    @Override
    public Optional<FileSource> contentServer() {
        return Optional.of(downloads);
    }

    @Override
    public CompletableFuture<SendResult> retryingOnce(
            Supplier<CompletableFuture<SendResult>> send, BooleanSupplier inTime) {
        return context.composer().retryingOnce(send, inTime);
    }
}
