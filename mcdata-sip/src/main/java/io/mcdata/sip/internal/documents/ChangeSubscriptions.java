package io.mcdata.sip.internal.documents;

import io.mcdata.core.McDataId;
import io.mcdata.core.SendResult;
import io.mcdata.sip.internal.documents.DocumentFetcher.Round;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.subscription.EventSubscription;
import io.mcdata.sip.internal.subscription.Subscriptions;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.xcap.XcapDiff;
import io.mcdata.sip.internal.xcap.XcapPaths;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Holds the xcap-diff subscription at the CMS and those at the GMS. It is used only on the event loop. */
final class ChangeSubscriptions {
    /** The most groups in one subscription, so that one NOTIFY has room for several keys of each group. */
    static final int GROUPS_IN_ONE = 32;

    /** Hears what the subscriptions bring. */
    interface Listener {
        /** Takes a NOTIFY's content, and returns when its group keys are in use. */
        CompletableFuture<Void> notified(XcapDiff diff);

        /** Called when changes may have passed without a NOTIFY. */
        void mayHaveMissedChanges();

        void warn(String text);
    }

    private final Subscriptions subscriptions;
    private final Listener listener;
    private final Watch configuration;
    private final Optional<McDataId> groupServer;
    private final List<Watch> groups = new ArrayList<>();
    private final BooleanSupplier exposesToken;
    private String token = "";
    private boolean withheld;

    /** While {@code exposesToken} holds, there is no subscription, because a SUBSCRIBE has the token in clear XML. */
    ChangeSubscriptions(
            Subscriptions subscriptions,
            McDataId configurationServer,
            Optional<McDataId> groupServer,
            BooleanSupplier exposesToken,
            Listener listener) {
        this.exposesToken = exposesToken;
        this.subscriptions = subscriptions;
        this.listener = listener;
        configuration = new Watch(configurationServer, "the configuration documents");
        this.groupServer = groupServer;
    }

    /** Sets the token for later requests, and returns whether the token is new. */
    boolean useToken(String latest) {
        boolean isNew = !latest.equals(token);
        token = latest;
        return isNew;
    }

    boolean hasToken() {
        return !token.isEmpty();
    }

    /** Subscribes to the round's documents and group keys. A subscription whose list has not changed is left alone. */
    void follow(Round round) {
        if (exposesToken.getAsBoolean()) {
            withhold();
            return;
        }
        withheld = false;
        configuration.follow(
                round.configuration().stream().map(HeldDocument.Status::path).toList());
        if (groupServer.isEmpty()) {
            return;
        }
        List<Map.Entry<McDataId, Optional<HeldDocument.Status>>> wanted =
                List.copyOf(round.groups().entrySet());
        while (groups.size() * GROUPS_IN_ONE < wanted.size()) {
            groups.add(new Watch(groupServer.get(), "the group documents and group keys"));
        }
        for (int i = 0; i < groups.size(); i++) {
            List<Map.Entry<McDataId, Optional<HeldDocument.Status>>> share = wanted.stream()
                    .skip((long) i * GROUPS_IN_ONE)
                    .limit(GROUPS_IN_ONE)
                    .toList();
            groups.get(i).keyGroups = share.stream().map(Map.Entry::getKey).collect(Collectors.toSet());
            groups.get(i)
                    .follow(share.stream()
                            .flatMap(group -> Stream.concat(
                                    group.getValue().map(HeldDocument.Status::path).stream(),
                                    Stream.of(XcapPaths.groupKeys(group.getKey()))))
                            .toList());
        }
    }

    private void withhold() {
        if (!withheld) {
            listener.warn("group keys cannot arrive, and the client polls for documents: XML confidentiality is on, and"
                    + " a subscription to xcap-diff would show the access token to anybody on the path; use the"
                    + " transport TLS");
        }
        withheld = true;
        all().forEach(watch -> {
            watch.follow(List.of());
            watch.firstState.complete(null);
        });
    }

    /** Completes when each subscription at the GMS has failed, or has brought its first group keys into use. */
    CompletableFuture<Void> firstGroupKeys() {
        return CompletableFuture.allOf(
                groups.stream().map(watch -> watch.firstState).toArray(CompletableFuture<?>[]::new));
    }

    /** Sends the token in each dialog. A server that has forgotten a dialog answers 481, and a new one is made. */
    void refresh() {
        all().forEach(watch -> watch.subscription.askForState());
    }

    /** Whether every document has a subscription. */
    boolean coversEverything() {
        return !withheld && groupServer.isPresent() && refused().findAny().isEmpty();
    }

    void retryRefused() {
        refused().forEach(Watch::start);
    }

    private Stream<Watch> refused() {
        return all().filter(watch -> !watch.paths.isEmpty() && !watch.subscription.isActive());
    }

    /** Drops the subscriptions without sending anything, because the link is lost. */
    void forget() {
        all().forEach(watch -> {
            watch.subscription.forget();
            if (!watch.paths.isEmpty() && watch.firstState.isDone()) {
                watch.firstState = new CompletableFuture<>();
            }
            watch.paths = List.of();
        });
    }

    CompletableFuture<Void> stop() {
        return CompletableFuture.allOf(
                all().map(watch -> watch.subscription.stop()).toArray(CompletableFuture<?>[]::new));
    }

    private Stream<Watch> all() {
        return Stream.concat(Stream.of(configuration), groups.stream());
    }

    /** One subscription, and the list of what it follows. */
    private final class Watch extends XcapDiffPackage {
        private final String subject;
        private final EventSubscription<XcapDiff> subscription;
        private CompletableFuture<Void> firstState = new CompletableFuture<>();
        private List<String> paths = List.of();
        private Set<McDataId> keyGroups = Set.of();
        private boolean failing;

        Watch(McDataId target, String subject) {
            super(target);
            this.subject = subject;
            subscription = subscriptions.create(this);
        }

        void follow(List<String> wanted) {
            if (wanted.equals(paths)) {
                return;
            }
            paths = wanted;
            if (wanted.isEmpty()) {
                subscription.stop();
                firstState.complete(null);
            } else if (subscription.isActive()) {
                subscription.askForState();
            } else {
                start();
            }
        }

        void start() {
            subscription.start(accepted -> {
                if (!accepted) {
                    firstState.complete(null);
                }
            });
        }

        @Override
        String token() {
            return token;
        }

        @Override
        List<String> paths() {
            return paths;
        }

        /** Even an overtaken NOTIFY counts: it may be the only one to name a document or a key. */
        @Override
        public void notified(Notification<XcapDiff> notification) {
            // A list of keys is not signed, so it counts only in the dialog that has asked for that list.
            List<XcapDiff.GroupKeys> keys = notification.content().groupKeys().stream()
                    .filter(listed -> keyGroups.contains(listed.group()))
                    .toList();
            listener.notified(new XcapDiff(notification.content().documents(), keys))
                    .whenComplete((done, thrown) -> firstState.complete(null));
            if (notification.overtaken() && !keys.isEmpty()) {
                // An older list of keys has just replaced a newer list, so the server must state its keys again.
                subscription.askForState();
            }
            if (notification.last()) {
                warnOnce("was ended by the server");
            }
        }

        @Override
        public boolean retriesAfter(Outcome outcome) {
            SendResult result = SendResults.of(outcome);
            if (result.isAccepted()) {
                failing = false;
            } else if (!(result instanceof SendResult.Refused refused && refused.sipStatus() == 481)) {
                warnOnce("was " + result);
            }
            return false;
        }

        private void warnOnce(String what) {
            if (!failing) {
                listener.warn("the subscription to " + subject + " at " + target() + " " + what
                        + "; the client polls for documents until it can subscribe");
            }
            failing = true;
        }

        @Override
        public void resubscribed() {
            listener.mayHaveMissedChanges();
        }
    }
}
