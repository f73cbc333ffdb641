package io.mcdata.sip.internal;

import io.mcdata.core.Message;
import io.mcdata.core.SendResult;
import io.mcdata.core.internal.Carrier;
import io.mcdata.core.internal.Envelope;
import io.mcdata.core.internal.FileSource;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.media.LargeMessages;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** The carrier: SIP MESSAGE (9.2.2, 10.2.4, 12.2), MSRP for what is too large for that (9.2.3), or a session. */
record OnNetwork(Context context, LargeMessages large, Sessions sessions, FileSource downloads) implements Carrier {
    @Override
    public CompletableFuture<SendResult> send(Envelope envelope) {
        Uplink uplink = context.uplink();
        return uplink.send(
                        envelope,
                        uplink.byMessage(Service.of(envelope.signalling().get(0).type())))
                .thenCompose(result -> envelope.data() != null && Results.isTooLargeForSignalling(result)
                        ? mediaPlane().send(envelope)
                        : CompletableFuture.completedFuture(result));
    }

    @Override
    public Carrier mediaPlane() {
        Uplink uplink = context.uplink();
        return envelope -> uplink.send(
                envelope,
                (parts, then) -> large.send(
                        uplink.side(Service.SDS),
                        context.signOn().steps.requests.newCall(),
                        uplink.request("INVITE", Service.SDS),
                        parts,
                        then));
    }

    @Override
    public boolean missesRestarts() {
        return context.settings().transport() == Transport.UDP;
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
        return context.uplink().retryingOnce(send, inTime);
    }
}
