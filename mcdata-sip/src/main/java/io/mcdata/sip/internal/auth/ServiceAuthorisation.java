package io.mcdata.sip.internal.auth;

import io.mcdata.core.internal.csk.CskUpload;
import io.mcdata.mime.Body;
import io.mcdata.mime.McDataInfo;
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

/** Authorises the client for the MCData service (TS 24.282 7.2), by sending the access token and a new CSK. */
public final class ServiceAuthorisation {

    /** The parts of a request that authorises, and what to do once it is accepted. */
    public record Proof(List<Body> parts, Runnable accepted) {}

    private final ClientSettings settings;
    private final ClientIds ids;
    private final CskUpload cskUpload;
    private final AccessTokens tokens;
    private final Publication publication;

    /** Creates the procedure. {@code lost} runs when the server no longer has the published authorisation. */
    public ServiceAuthorisation(
            ClientSettings settings,
            ClientIds ids,
            RequestSender requests,
            CskUpload cskUpload,
            AccessTokens tokens,
            Runnable lost) {
        this.ids = ids;
        this.settings = settings;
        this.cskUpload = cskUpload;
        this.tokens = tokens;
        publication = new Publication(requests, "poc-settings", lost);
    }

    /**
     * Fetches a fresh token and builds the request's parts. The future fails with a {@link ConnectFailedException} if
     * there is no token, and with a {@code SecurityFault} if the CSK cannot be made.
     */
    public CompletableFuture<Proof> prove() {
        String recipient = settings.signOn().cskRecipient();
        return tokens.next()
                .thenCompose(token -> (recipient == null
                                ? CompletableFuture.completedFuture(Optional.<CskUpload.Offer>empty())
                                : cskUpload.offerTo(recipient))
                        .thenApply(offer -> {
                            ids.useToken(token);
                            List<Body> parts = new ArrayList<>(List.of(McDataInfo.builder()
                                    .accessToken(token)
                                    .clientId(ids.clientId())
                                    .build()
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
        return publication.remove(
                List.of(McDataInfo.builder().clientId(ids.clientId()).build().toBody()));
    }
}
