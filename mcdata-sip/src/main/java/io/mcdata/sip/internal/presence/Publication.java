package io.mcdata.sip.internal.presence;

import io.mcdata.mime.Body;
import io.mcdata.sip.internal.link.RequestSender;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.SipRequest;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Publishes one piece of state, and keeps its entity tag for later changes (RFC 3903). */
public final class Publication {
    private final RequestSender requests;
    private final String event;
    private final Runnable lost;
    private @Nullable String tag;
    private boolean published;

    /** Creates a publication. {@code lost} runs when the server no longer has the published state. */
    public Publication(RequestSender requests, String event, Runnable lost) {
        this.requests = requests;
        this.event = event;
        this.lost = lost;
    }

    public void publish(List<Body> parts, Consumer<Outcome> then) {
        send(RequestSender.FOR_EVER, parts, then);
    }

    /** Removes the published state. The future completes on any outcome, or at once if nothing is published. */
    public CompletableFuture<Void> remove(List<Body> parts) {
        CompletableFuture<Void> done = new CompletableFuture<>();
        if (published) {
            send(0, parts, outcome -> done.complete(null));
        } else {
            done.complete(null);
        }
        return done;
    }

    void send(long seconds, List<Body> parts, Consumer<Outcome> then) {
        SipRequest request = requests.toPsi("PUBLISH")
                .with("Event", event)
                .with("Expires", Long.toString(seconds))
                .with(requests.pack(parts));
        String sentTag = tag;
        requests.send(sentTag == null ? request : request.with("SIP-If-Match", sentTag), outcome -> {
            if (outcome instanceof Outcome.Answered answered
                    && answered.response().status() == 412
                    && sentTag != null) {
                // The server has forgotten the entity tag, as after a restart, so the state is published afresh.
                tag = null;
                lost.run();
                send(seconds, parts, then);
                return;
            }
            SendResults.success(outcome).ifPresent(response -> {
                published = seconds > 0;
                tag = response.header("SIP-ETag").filter(unused -> published).orElse(null);
            });
            then.accept(outcome);
        });
    }
}
