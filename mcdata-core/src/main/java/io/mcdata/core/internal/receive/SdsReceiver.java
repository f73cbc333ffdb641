package io.mcdata.core.internal.receive;

import io.mcdata.codec.DataPayload;
import io.mcdata.codec.FdNetworkNotification;
import io.mcdata.codec.FdSignallingPayload;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.MessageType;
import io.mcdata.codec.Notification;
import io.mcdata.codec.OpaqueMessage;
import io.mcdata.codec.Payload;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.codec.SignallingPayload;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.carrier.InboundChannel;
import io.mcdata.core.internal.carrier.ReceiveVerdict;
import io.mcdata.core.internal.config.SdsSettings;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.events.MetricsCounters;
import io.mcdata.core.internal.history.GroupCommit;
import io.mcdata.core.internal.history.LeaseHolder;
import io.mcdata.core.internal.secure.InboundProtection;
import io.mcdata.core.internal.send.EnhancedStatuses;
import io.mcdata.core.internal.send.SdsSender;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.core.internal.util.StoreRules;
import io.mcdata.security.ProtectionException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Opens, checks and routes received SDS messages (TS 24.282 9.2.1.2), FD requests and notifications. */
public final class SdsReceiver {
    private final SdsSettings settings;
    private final GroupCommit commits;
    private final InboundProtection inboundProtection;
    private final DispositionSender dispositionSender;
    private final SdsSender sender;
    private final EventDispatcher dispatcher;
    private final MessageHandOver handOver;
    private final PendingFileOffers offers;
    private final LeaseHolder lease;
    private final MetricsCounters counters;
    private boolean stopped;

    public SdsReceiver(
            SdsSettings settings,
            InboundProtection inboundProtection,
            DispositionSender dispositionSender,
            SdsSender sender,
            EventDispatcher dispatcher,
            MessageHandOver handOver,
            PendingFileOffers offers,
            LeaseHolder lease,
            MetricsCounters counters,
            GroupCommit commits) {
        this.commits = commits;
        this.offers = offers;
        this.handOver = handOver;
        this.lease = lease;
        this.counters = counters;
        this.settings = settings;
        this.inboundProtection = inboundProtection;
        this.dispositionSender = dispositionSender;
        this.sender = sender;
        this.dispatcher = dispatcher;
    }

    public void stop() {
        stopped = true;
    }

    private interface Step {
        void run() throws Rejection, ProtectionException;
    }

    private interface KeyStep {
        void run(InboundProtection.KeyResult key) throws Rejection, ProtectionException;
    }

    private void attempt(String what, Consumer<ReceiveVerdict> answer, Step step) {
        Rejection rejection;
        try {
            step.run();
            return;
        } catch (Rejection e) {
            rejection = e;
        } catch (ProtectionException e) {
            rejection = Rejection.unopened(what, e);
        }
        answer.accept(rejection.verdict);
        dispatcher.report(rejection.kind, rejection.detail);
    }

    public void receive(Envelope envelope, InboundChannel channel, Consumer<ReceiveVerdict> answer) {
        attempt("a request", answer, () -> {
            if (dispatcher.isFull()) {
                throw Rejection.turnedAway("too many events are waiting for the application");
            }
            if (!envelope.signalling().isEmpty()) {
                route(envelope, channel, answer);
            } else if (envelope.mikey() != null && envelope.data() == null) {
                withKeys("a key", envelope, envelope.sender(), answer, key -> {
                    key.check();
                    answer.accept(ReceiveVerdict.ACCEPTED);
                });
            } else {
                throw Rejection.malformed("the request has no mcdata-signalling body");
            }
        });
    }

    private void route(Envelope envelope, InboundChannel channel, Consumer<ReceiveVerdict> answer)
            throws Rejection, ProtectionException {
        List<McDataMessage> signalling = new ArrayList<>();
        for (McDataMessage each : envelope.signalling()) {
            signalling.add(inboundProtection.openSignalling(each));
        }
        boolean underCsk = envelope.signalling().stream()
                .allMatch(each -> each instanceof OpaqueMessage opaque && opaque.isProtected());
        if (!underCsk && inboundProtection.requiresProtectedSignalling()) {
            throw Rejection.unprotected("the signalling of a request");
        }
        if (channel.fileSource().isPresent() && !(signalling.get(0) instanceof FdSignallingPayload)) {
            throw Rejection.malformed("an INVITE for a file has no FD SIGNALLING PAYLOAD");
        }
        if (signalling.stream().allMatch(Notification.class::isInstance)) {
            answer.accept(ReceiveVerdict.ACCEPTED);
            signalling.forEach(each -> notification((Notification) each, envelope));
        } else if (signalling.size() > 1) {
            throw Rejection.malformed("only notifications may share a request");
        } else if (signalling.get(0) instanceof SdsSignallingPayload sds) {
            McDataId claimed = Optional.ofNullable(envelope.sender())
                    .or(() -> sds.sender().flatMap(PeerIds::read))
                    .orElse(null);
            String what = "message " + sds.messageId() + (claimed == null ? "" : " from " + claimed);
            withKeys(what, envelope, claimed, answer, key -> {
                InboundProtection.Opened opened;
                try {
                    opened = inboundProtection.open(envelope, claimed, key, sds.messageId(), underCsk);
                } catch (ProtectionException e) {
                    if (e.reason() != ProtectionException.Reason.UNAVAILABLE) {
                        throw e;
                    }
                    InboundProtection.Opened unread = InboundProtection.Opened.clear(null, claimed, underCsk);
                    askForRedelivery(message(sds, List.of(), envelope, unread), channel, e, answer);
                    return;
                }
                if (inboundProtection.requiresProtectedData()
                        && !opened.protection().isEndToEnd()) {
                    throw Rejection.unprotected(what);
                }
                deliver(message(sds, payloads(sds, envelope, opened), envelope, opened), opened, channel, answer);
            });
        } else if (signalling.get(0) instanceof FdSignallingPayload fd) {
            file(fd, envelope, underCsk, channel, answer);
        } else {
            throw Rejection.unsupported(signalling.get(0).toString());
        }
    }

    /** Handles a file distribution request, and takes any key in it. Whether the file is protected shows only later. */
    private void file(
            FdSignallingPayload fd,
            Envelope envelope,
            boolean underCsk,
            InboundChannel channel,
            Consumer<ReceiveVerdict> answer)
            throws Rejection, ProtectionException {
        FdSignallingPayload whole = channel.fileSelector().map(fd::withMetadata).orElse(fd);
        McDataId claimed = Optional.ofNullable(envelope.sender())
                .or(() -> fd.sender().flatMap(PeerIds::read))
                .orElse(null);
        withKeys("file " + fd.messageId(), envelope.withData(null, envelope.mikey()), claimed, answer, key -> {
            key.check();
            InboundProtection.Opened opened = new InboundProtection.Opened(
                    null,
                    claimed,
                    inboundProtection.ofFileRequest(envelope, fd.messageId(), underCsk),
                    false,
                    () -> {});
            Message message = message(whole, fd.payloads(), envelope, opened);
            checkListeners(message, dispatcher.fileListeners(message.application()));
            offers.receive(message, channel, answer);
        });
    }

    private void withKeys(
            String what, Envelope envelope, @Nullable McDataId claimed, Consumer<ReceiveVerdict> answer, KeyStep then)
            throws Rejection, ProtectionException {
        boolean taken =
                inboundProtection.withKeys(envelope, claimed, key -> attempt(what, answer, () -> then.run(key)));
        if (!taken) {
            throw Rejection.turnedAway(what + ": too many requests wait for a key exchange");
        }
    }

    /**
     * Matches a notification to the sent message. The notifier is the identity that the server asserts, except in an
     * aggregated request, where each notification names its own sender.
     */
    private void notification(Notification notification, Envelope envelope) {
        McDataId named = notification.sender().flatMap(PeerIds::read).orElse(null);
        McDataId asserted = envelope.sender();
        boolean byServer = envelope.signalling().size() == 1 && asserted != null && !isNumberOf(asserted, named);
        boolean network = notification instanceof FdNetworkNotification;
        sender.reports.notified(notification, network ? null : byServer ? asserted : named, envelope.group());
        if (network) {
            offers.gone(notification);
        }
    }

    /**
     * Whether {@code asserted} is tel:NUMBER and {@code named} is sip:NUMBER@domain. CIMS asserts the tel form, but the
     * application knows the user by the SIP form.
     */
    private static boolean isNumberOf(McDataId asserted, @Nullable McDataId named) {
        String uri = asserted.canonical();
        return named != null
                && uri.startsWith("tel:")
                && named.canonical().startsWith("sip:" + uri.substring("tel:".length()) + "@");
    }

    private List<Payload> payloads(SdsSignallingPayload sds, Envelope envelope, InboundProtection.Opened opened)
            throws Rejection {
        List<Payload> payloads = new ArrayList<>();
        Set<Integer> statuses = envelope.group() == null
                ? null
                : sender.rules().statusIds(envelope.group()).orElse(null);
        for (Payload payload : content(sds, opened.data())) {
            payloads.add(EnhancedStatuses.fromWire(payload, settings.statusCoding(), statuses)
                    .orElseThrow(() -> Rejection.discarded(sds, "its enhanced status is not one of the group's")));
        }
        return payloads;
    }

    private Message message(
            SignallingPayload signalling, List<Payload> payloads, Envelope envelope, InboundProtection.Opened opened) {
        return Message.builder(Message.Direction.RECEIVED, signalling, payloads)
                .from(opened.sender())
                .protection(opened.protection())
                .fromAlias(envelope.aliases().from())
                .toAlias(envelope.aliases().to())
                .to(settings.self())
                .group(envelope.group())
                .adHoc(envelope.adHoc().isAdHoc())
                .controllerPsi(envelope.controllerPsi())
                .urgency(envelope.urgency())
                .build();
    }

    private static List<Payload> content(SdsSignallingPayload sds, @Nullable McDataMessage data) throws Rejection {
        if (data == null && sds.userLocation().isPresent()) {
            return List.of(); // CR 0097: a message may be nothing but the sender's location
        }
        if (data == null || data.type() != MessageType.DATA_PAYLOAD) {
            throw Rejection.malformed(sds + " came without a DATA PAYLOAD");
        }
        if (data instanceof DataPayload clear) {
            return clear.payloads();
        }
        throw Rejection.unsupported(data.toString());
    }

    private void deliver(
            Message message, InboundProtection.Opened opened, InboundChannel channel, Consumer<ReceiveVerdict> answer)
            throws Rejection {
        channel.brought(message);
        if (opened.copy()) {
            counters.duplicates.increment();
            answer.accept(ReceiveVerdict.ACCEPTED);
            dispositionSender.repeated(message);
            return;
        }
        List<Consumer<Message>> listeners = dispatcher.messageListeners(message.application());
        checkListeners(message, listeners);
        commits.write(
                store -> lease.add(message),
                isNew -> stored(message, isNew, opened, listeners, answer),
                cause -> askForRedelivery(message, channel, cause, answer));
        commits.holds(StoreRules.size(message));
    }

    /**
     * Answers a message that could not be stored, or whose key could not be fetched just now. UNDELIVERED makes the
     * server deliver again (TS 24.282 12.2.1.1), but a server keeps only messages that asked for a notification. Any
     * other message is turned away.
     */
    private void askForRedelivery(
            Message message, InboundChannel channel, Exception cause, Consumer<ReceiveVerdict> answer) {
        boolean redelivered = !stopped
                && channel.redelivers()
                && message.dispositionRequest().isPresent()
                && message.from().isPresent();
        answer.accept(redelivered ? ReceiveVerdict.ACCEPTED : ReceiveVerdict.UNAVAILABLE);
        if (redelivered) {
            dispositionSender.undeliverable(message);
        }
        dispatcher.report(Problem.Kind.TURNED_AWAY, message + ": " + cause.getMessage());
    }

    private void stored(
            Message message,
            boolean isNew,
            InboundProtection.Opened opened,
            List<Consumer<Message>> listeners,
            Consumer<ReceiveVerdict> answer) {
        answer.accept(ReceiveVerdict.ACCEPTED);
        opened.taken().run();
        if (isNew) {
            counters.received.increment();
            dispositionSender.stored(message);
            handOver.handOver(message, listeners);
        } else {
            counters.duplicates.increment();
            dispositionSender.repeated(message);
        }
    }

    /** Rejects a message that no listener can take (TS 24.282 9.2.1.2, steps 6 to 8). */
    private void checkListeners(Message message, List<?> listeners) throws Rejection {
        SignallingPayload sds = message.signalling();
        if (sds.applicationId().isPresent() && sds.extendedApplicationId().isPresent()) {
            throw Rejection.discarded(sds, "it has both an Application ID and an Extended application ID");
        }
        if (listeners.isEmpty() && message.application().isPresent()) {
            throw Rejection.discarded(
                    sds, "application " + message.application().get() + " is unknown");
        }
        if (listeners.isEmpty() || stopped) {
            throw Rejection.turnedAway(message + ": "
                    + (stopped
                            ? "the client is closing"
                            : message.file().isPresent() ? "nothing is listening for files" : "nothing is listening"));
        }
    }
}
