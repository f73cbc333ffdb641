package io.mcdata.sip.internal.regevent;

import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.util.BackOff;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.sip.internal.link.Registration;
import io.mcdata.sip.internal.link.RequestSender;
import io.mcdata.sip.internal.subscription.EventPackage;
import io.mcdata.sip.internal.subscription.EventSubscription;
import io.mcdata.sip.internal.subscription.Subscriptions;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.SipRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Subscribes to the state of the client's own registration, and acts on it (TS 24.229 5.1.1.3, 5.1.1.5A, 5.1.1.7). */
public final class RegistrationEvents {
    private static final long MAX_PROBATION_SECONDS = 3_600;

    /** After this long without a deregistration or a gap, the client again answers the next without delay. */
    private static final Duration CALM_PERIOD = Duration.ofMinutes(5);

    private final Registration registration;
    private final Scheduler loop;
    private final Consumer<Duration> onShortened;
    private final BiConsumer<String, Optional<Duration>> onEnded;
    private final EventSubscription<List<RegInfo>> subscription;
    private long lastVersion = -1;
    private int recentEnds;
    private Duration lastEnd = Duration.ZERO;
    private int recentGaps;
    private Duration lastGap = Duration.ZERO;
    private Scheduler.@Nullable Timer stateRequest;

    /**
     * Creates the procedure.
     *
     * @param onShortened gets the time that the registration has left
     * @param onEnded gets the cause, and the wait before registering anew, which is empty if the client must not
     */
    public RegistrationEvents(
            Subscriptions subscriptions,
            Registration registration,
            Scheduler loop,
            Consumer<Duration> onShortened,
            BiConsumer<String, Optional<Duration>> onEnded) {
        this.registration = registration;
        this.loop = loop;
        this.onShortened = onShortened;
        this.onEnded = onEnded;
        subscription = subscriptions.create(new RegPackage());
    }

    /** Subscribes if the registrar is an IMS core. If the core refuses, the client goes on without the event. */
    public void start() {
        if (registration.isAtImsCore()) {
            subscription.start(accepted -> {});
        }
    }

    /** Drops the subscription without sending anything. */
    public void forget() {
        cancelStateRequest();
        subscription.forget();
    }

    /** Unsubscribes, and does not wait for the answer. */
    public void stop() {
        cancelStateRequest();
        subscription.stop();
    }

    private void apply(RegInfo document) {
        if (document.version() <= lastVersion) {
            return;
        }
        boolean missedChanges = !document.full() && document.version() > lastVersion + 1;
        lastVersion = document.version();
        List<RegInfo.Contact> ours = document.contacts().stream()
                .filter(contact -> registration.isOwnBinding(contact.aor(), contact.uri()))
                .toList();
        // A binding that has ended may be listed beside its successor at the same address.
        if (!ours.isEmpty() && ours.stream().allMatch(RegInfo.Contact::terminated)) {
            ended(ours.get(0));
            return;
        }
        ours.stream()
                .filter(contact -> !contact.terminated() && contact.event().equals("shortened"))
                .flatMap(contact -> contact.expires().stream())
                .forEach(seconds -> onShortened.accept(Duration.ofSeconds(seconds)));
        if (missedChanges && stateRequest == null) {
            askForState();
        }
    }

    /** Asks for the full state. A core that answers each such request with another gap must not cause a tight loop. */
    private void askForState() {
        recentGaps = loop.elapsed().minus(lastGap).compareTo(CALM_PERIOD) > 0 ? 0 : recentGaps;
        lastGap = loop.elapsed();
        recentGaps++;
        if (recentGaps == 1) {
            subscription.askForState();
        } else {
            stateRequest = loop.schedule(BackOff.after(recentGaps - 1), () -> {
                stateRequest = null;
                subscription.askForState();
            });
        }
    }

    private void cancelStateRequest() {
        if (stateRequest != null) {
            stateRequest.cancel();
            stateRequest = null;
        }
    }

    private void ended(RegInfo.Contact contact) {
        String event = contact.event().matches("[a-z]{1,20}") ? contact.event() : "no reason given";
        String cause = "the SIP core has ended the registration (" + event + ")";
        registration.ended();
        if (event.equals("rejected") || event.equals("unregistered")) {
            onEnded.accept(cause + "; the client stays offline until it is told to connect", Optional.empty());
            return;
        }
        // A core that ends each new registration at once must not cause a tight loop.
        recentEnds = loop.elapsed().minus(lastEnd).compareTo(CALM_PERIOD) > 0 ? 0 : recentEnds;
        lastEnd = loop.elapsed();
        Duration backOff = recentEnds == 0 ? Duration.ZERO : BackOff.after(recentEnds);
        recentEnds++;
        Duration asked = Duration.ofSeconds(Math.min(contact.retryAfter().orElse(0L), MAX_PROBATION_SECONDS));
        onEnded.accept(cause, Optional.of(Collections.max(List.of(asked, backOff))));
    }

    private final class RegPackage implements EventPackage<List<RegInfo>> {
        @Override
        public Call newCall(RequestSender requests) {
            // Each subscription numbers its documents afresh.
            lastVersion = -1;
            return registration.newCall(registration.identity());
        }

        @Override
        public SipRequest firstRequest(RequestSender requests) {
            return SipRequest.of("SUBSCRIBE", registration.identity());
        }

        @Override
        public SipRequest complete(SipRequest subscribe) {
            return subscribe.with("Event", "reg").with("Accept", RegInfo.MEDIA_TYPE);
        }

        @Override
        public long wantedSeconds() {
            return Registration.IMS_SECONDS;
        }

        /** The target is the core itself, so 404 and 480 mean that it lacks the event, not that a server is away. */
        @Override
        public boolean isPassing(Outcome outcome) {
            return EventPackage.super.isPassing(outcome)
                    && !(outcome instanceof Outcome.Answered answered
                            && List.of(404, 480).contains(answered.response().status()));
        }

        @Override
        public List<RegInfo> read(List<Body> parts) throws MalformedBodyException {
            List<RegInfo> documents = new ArrayList<>();
            for (Body part : parts) {
                if (part.mediaType().equals(RegInfo.MEDIA_TYPE)) {
                    documents.add(RegInfo.parse(part));
                }
            }
            return documents;
        }

        @Override
        public void notified(Notification<List<RegInfo>> notification) {
            notification.content().forEach(RegistrationEvents.this::apply);
        }
    }
}
