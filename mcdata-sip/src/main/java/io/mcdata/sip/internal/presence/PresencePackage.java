package io.mcdata.sip.internal.presence;

import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.internal.Pidf;
import io.mcdata.sip.internal.subscription.EventPackage;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.SipRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** The presence event, by which the server reports the client's groups or its functional aliases. */
final class PresencePackage implements EventPackage<List<Pidf>> {
    interface Listener {
        /** Takes a NOTIFY's document. A solicited document is the first that follows a refresh of the subscription. */
        void reported(Pidf document, boolean solicited);

        /** Called when an ended subscription has been made anew. The server may have lost other state too. */
        void resubscribed();

        /** Called when the subscription has ended, whether or not the client will subscribe again. */
        void unsubscribed();
    }

    private final Pidf.Kind kind;
    private final McDataInfo info;
    private final Duration checkEvery;
    private final LostAuthorisation lostAuthorisation;
    private final Listener listener;

    /** A refresh also shows whether the server has forgotten the client, so one is sent every {@code checkEvery}. */
    PresencePackage(
            Pidf.Kind kind,
            McDataInfo info,
            Duration checkEvery,
            LostAuthorisation lostAuthorisation,
            Listener listener) {
        this.kind = kind;
        this.info = kind == Pidf.Kind.AFFILIATION
                ? info
                : info.toBuilder()
                        .requestType("functional-alias-status-determination")
                        .build();
        this.checkEvery = checkEvery;
        this.lostAuthorisation = lostAuthorisation;
        this.listener = listener;
    }

    @Override
    public SipRequest complete(SipRequest subscribe) {
        return subscribe.with("Event", "presence").with("Accept", Body.PIDF).with(info.toBody());
    }

    @Override
    public Duration longestRefreshGap() {
        return checkEvery;
    }

    @Override
    public List<Pidf> read(List<Body> parts) throws MalformedBodyException {
        List<Pidf> documents = new ArrayList<>();
        for (Body part : parts) {
            if (part.mediaType().equals(Body.PIDF)) {
                documents.add(Pidf.parse(part, kind));
            }
        }
        return documents;
    }

    /** Each NOTIFY states the whole set, so a NOTIFY that was overtaken has nothing to add. */
    @Override
    public void notified(Notification<List<Pidf>> notification) {
        if (!notification.overtaken() && !notification.last()) {
            notification.content().forEach(document -> listener.reported(document, notification.solicited()));
        }
    }

    @Override
    public boolean retriesAfter(Outcome outcome) {
        return lostAuthorisation.cures(outcome);
    }

    @Override
    public void resubscribed() {
        listener.resubscribed();
    }

    @Override
    public void unsubscribed() {
        listener.unsubscribed();
    }
}
