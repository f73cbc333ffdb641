package io.mcdata.sip.internal.subscription;

import io.mcdata.core.Problem;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.sip.internal.link.RequestSender;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Makes a client's event subscriptions, and routes each NOTIFY to the subscription whose dialog it belongs to. */
public final class Subscriptions {
    private record Entry(Call dialog, EventSubscription<?> subscription) {}

    private final RequestSender requests;
    private final ClientRuntime core;
    private final Map<String, Entry> byCallId = new HashMap<>();

    public Subscriptions(RequestSender requests, ClientRuntime core) {
        this.requests = requests;
        this.core = core;
    }

    /** Makes a subscription that sends nothing until it is started. */
    public <C> EventSubscription<C> create(EventPackage<C> eventPackage) {
        return new EventSubscription<>(eventPackage, this, requests, core.loop);
    }

    void add(Call dialog, EventSubscription<?> subscription) {
        byCallId.put(dialog.callId(), new Entry(dialog, subscription));
    }

    /** Ends the dialog, so that its next NOTIFY gets 481. */
    void remove(Call dialog) {
        byCallId.remove(dialog.callId());
        dialog.end();
    }

    /**
     * Answers a NOTIFY, which may come before the answer to its SUBSCRIBE. The Call-ID and the client's own tag must
     * match. The server's tag is not compared, because it may differ from the tag in that answer (RFC 6665 4.1.2.4).
     */
    public void receive(Incoming incoming) {
        SipRequest request = incoming.request();
        String callId = request.header("Call-ID").orElse("");
        Entry entry = byCallId.get(callId);
        EventSubscription<?> subscription = entry != null && entry.dialog().owns(request) ? entry.subscription() : null;
        if (subscription == null || !subscription.isCurrent(callId)) {
            // The NOTIFY that confirms the end of a subscription still gets 200 (RFC 6665 4.4.1).
            incoming.respond(SipResponse.of(subscription == null ? 481 : 200));
            return;
        }
        try {
            List<Body> parts =
                    request.body().isPresent() ? requests.unpack(request.body().get()) : List.of();
            subscription.notified(incoming, parts);
        } catch (MalformedBodyException e) {
            incoming.respond(SipResponse.of(400));
            core.listeners.report(Problem.Kind.MALFORMED, "NOTIFY: " + e.getMessage());
        }
    }
}
