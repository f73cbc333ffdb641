package io.mcdata.sip.internal.presence;

import io.mcdata.core.McDataId;
import io.mcdata.mime.Body;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.internal.Pidf;
import io.mcdata.sip.internal.identity.ClientIds;
import io.mcdata.sip.internal.link.RequestSender;
import io.mcdata.sip.internal.ua.Outcome;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Writes and sends the PUBLISH requests that state the client's groups or aliases (TS 24.282 clauses 8 and 22). */
final class MembershipPublisher {
    private final Pidf.Kind kind;
    private final McDataId user;
    private final ClientIds ids;
    private final McDataInfo info;
    private final Publication publication;
    private boolean takeOver;

    MembershipPublisher(Pidf.Kind kind, McDataId user, ClientIds ids, McDataInfo info, Publication publication) {
        this.kind = kind;
        this.user = user;
        this.ids = ids;
        this.info = info;
        this.publication = publication;
    }

    /** Makes the next PUBLISH ask to take aliases over from other users. */
    void takeOverWithNext() {
        takeOver = true;
    }

    /** Publishes the whole set. An empty set removes the published state. */
    void publish(Set<McDataId> asked, String correlator, Consumer<Outcome> then) {
        List<Body> parts = parts(asked, correlator);
        takeOver = false;
        publication.send(asked.isEmpty() ? 0 : RequestSender.FOR_EVER, parts, then);
    }

    /** Gives up all groups or aliases. The future completes on any outcome, or at once if nothing is published. */
    CompletableFuture<Void> remove(String correlator) {
        return publication.remove(parts(Set.of(), correlator));
    }

    private List<Body> parts(Set<McDataId> asked, String correlator) {
        List<Pidf.Item> items = asked.stream()
                .map(id -> Pidf.Item.of(ids.clientId(), id.toString(), "", null))
                .toList();
        Pidf document = Pidf.of(kind, user.toString(), List.of(ids.clientId()), items, correlator, takeOver);
        return List.of(info.toBody(), document.toBody());
    }
}
