package io.mcdata.sip.internal.subscription;

import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.sip.internal.link.RequestSender;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.SipRequest;
import java.time.Duration;
import java.util.List;

/**
 * Supplies what is particular to one subscription: its target, headers and body, and the meaning of its NOTIFY bodies.
 * Every method is called on the event loop.
 *
 * @param <C> what the body of one NOTIFY is read into
 */
public interface EventPackage<C> {
    /**
     * The content of one NOTIFY, and its place in the subscription.
     *
     * @param solicited whether this is the first NOTIFY after a refresh of the subscription
     * @param overtaken whether a later NOTIFY has already come
     * @param last whether this NOTIFY ends the subscription for a reason that bars a new subscription
     */
    record Notification<C>(C content, boolean solicited, boolean overtaken, boolean last) {}

    /** Makes the From and To of a new dialog. By default the dialog is with the participating function. */
    default Call newCall(RequestSender requests) {
        return requests.newCall();
    }

    /** Starts the first SUBSCRIBE of a new dialog. By default the request goes to the participating function. */
    default SipRequest firstRequest(RequestSender requests) {
        return requests.toPsi("SUBSCRIBE");
    }

    /** Adds Event, Accept and any body to each SUBSCRIBE, which already has Expires and Contact. */
    SipRequest complete(SipRequest subscribe);

    /** The header parameters to add to the Contact, each after a semicolon. */
    default String contactParameters() {
        return "";
    }

    /** The Expires value to ask for. */
    default long wantedSeconds() {
        return RequestSender.FOR_EVER;
    }

    /** The longest time between refreshes, or zero if only the granted time counts. */
    default Duration longestRefreshGap() {
        return Duration.ZERO;
    }

    /** Reads the parts of a NOTIFY, of which there may be none. An exception refuses the NOTIFY with 400. */
    C read(List<Body> parts) throws MalformedBodyException;

    /** Takes the content of a NOTIFY that has been answered with 200. */
    void notified(Notification<C> notification);

    /** Sees the outcome of each SUBSCRIBE, and returns whether to subscribe again although a refusal looks final. */
    default boolean retriesAfter(Outcome outcome) {
        return false;
    }

    /** Whether a failed SUBSCRIBE is worth repeating later. */
    default boolean isPassing(Outcome outcome) {
        return SendResults.isPassing(outcome);
    }

    /** Called when an ended subscription has been made anew. The server may have lost other state too. */
    default void resubscribed() {}

    /** Called when the subscription has ended, whether or not the client will subscribe again. */
    default void unsubscribed() {}
}
