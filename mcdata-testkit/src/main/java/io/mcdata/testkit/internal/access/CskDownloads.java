package io.mcdata.testkit.internal.access;

import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.mime.Body;
import io.mcdata.security.KeyExchange;
import io.mcdata.security.MessageKey;
import io.mcdata.security.MessageKey.Purpose;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.keys.KeyMaterial;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.request.McDataService;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.internal.config.LabSettings;
import java.time.Clock;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Sends a user's clients new CSKs (TS 24.282 7.2.5), and changes over when a client has answered 200. */
public record CskDownloads(LabSettings settings, Scheduler clock, AuthorisationFunction authorisation, Sender sender) {
    /** Sends a request to a client. */
    public interface Sender {
        void request(SipRequest request, Flow flow, Consumer<SipResponse> then);
    }

    /** The result says whether the user has an authorised client, and every such client has taken its key. */
    public CompletableFuture<Boolean> send(McDataId user) {
        List<AuthorisationFunction.Session> sessions = List.copyOf(authorisation.sessions(user));
        CompletableFuture<Boolean> all = CompletableFuture.completedFuture(!sessions.isEmpty());
        for (AuthorisationFunction.Session session : sessions) {
            all = all.thenCombine(send(user, session), Boolean::logicalAnd);
        }
        return all;
    }

    private CompletableFuture<Boolean> send(McDataId user, AuthorisationFunction.Session session) {
        MessageKey csk = MessageKey.random(Purpose.CSK);
        SipRequest request = SipRequest.of("MESSAGE", user.toString())
                .with(McDataService.BASE.acceptContact())
                .with("P-Asserted-Identity", "<" + Lab.PSI + ">")
                .with("P-Asserted-Service", McDataService.BASE.icsi())
                .with(Body.of(Body.MIKEY, wrap(csk, user)));
        // The client's first request under the new key can overtake its 200.
        session.accept(csk);
        CompletableFuture<Boolean> taken = new CompletableFuture<>();
        sender.request(new Call(Lab.PSI, user.toString()).next(request), session.flow, answer -> {
            if (answer.isSuccess()) {
                session.csk = csk;
            } else {
                session.accepted.remove(csk);
            }
            taken.complete(answer.isSuccess());
        });
        return taken;
    }

    private byte[] wrap(MessageKey csk, McDataId user) {
        try {
            return KeyExchange.builder(
                            Lab.PSI, KeyMaterial.ofIssued(settings.ownKeys().apply(Lab.PSI)))
                    .clock(Clock.fixed(clock.now(), ZoneOffset.UTC))
                    .build()
                    .wrap(csk, user.toString());
        } catch (ProtectionException e) {
            throw new IllegalStateException("the lab needs a KMS to send a CSK: " + e.getMessage(), e);
        }
    }
}
