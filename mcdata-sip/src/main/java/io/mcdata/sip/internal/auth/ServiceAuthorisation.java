package io.mcdata.sip.internal.auth;

import io.mcdata.core.internal.secure.CskUpload;
import io.mcdata.mime.Body;
import io.mcdata.mime.internal.McDataInfo;
import io.mcdata.mime.internal.PocSettings;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.identity.ClientIds;
import io.mcdata.sip.internal.link.RequestSender;
import io.mcdata.sip.internal.presence.Publication;
import io.mcdata.sip.internal.ua.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Service authorisation (7.2): the token, and with it a new CSK. */
public final class ServiceAuthorisation {

    /** The parts of a request that authorises, and what to do once it is accepted. */
    public record Proof(List<Body> parts, Runnable accepted) {}

    private final ClientSettings settings;
    private final ClientIds ids;
    private final CskUpload csks;
    private final AccessTokens tokens;
    private final Publication publication;

    /** {@code lost} hears that the server no longer has the authorisation that we published. */
    public ServiceAuthorisation(
            ClientSettings settings,
            ClientIds ids,
            RequestSender requests,
            CskUpload csks,
            AccessTokens tokens,
            Runnable lost) {
        this.ids = ids;
        this.settings = settings;
        this.csks = csks;
        this.tokens = tokens;
        publication = new Publication(requests, "poc-settings", lost);
    }

    /** Asks the supplier afresh. It fails with a ConnectFailedException or a SecurityFault. */
    public CompletableFuture<Proof> prove() {
        String recipient = settings.signOn().cskRecipient();
        return tokens.next()
                .thenCompose(token -> (recipient == null
                                ? CompletableFuture.completedFuture(Optional.<CskUpload.Offer>empty())
                                : csks.offerTo(recipient))
                        .thenApply(offer -> {
                            ids.useToken(token);
                            List<Body> parts = new ArrayList<>(List.of(McDataInfo.empty()
                                    .with(McDataInfo.Element.ACCESS_TOKEN, token)
                                    .with(McDataInfo.Element.CLIENT_ID, ids.clientId())
                                    .toBody()));
                            offer.ifPresent(each -> parts.add(
                                    Body.of(Body.MIKEY, each.iMessage().toByteArray())));
                            return new Proof(
                                    parts, offer.map(CskUpload.Offer::accepted).orElse(() -> {}));
                        }));
    }

    public void publish(Proof proof, Consumer<Outcome> then) {
        List<Body> parts = new ArrayList<>(proof.parts);
        parts.add(1, PocSettings.toBody(ids.clientId(), settings.signOn().userProfileIndex()));
        publication.publish(parts, then);
    }

    public CompletableFuture<Void> logOff() {
        return publication.remove(List.of(McDataInfo.empty()
                .with(McDataInfo.Element.CLIENT_ID, ids.clientId())
                .toBody()));
    }
}
