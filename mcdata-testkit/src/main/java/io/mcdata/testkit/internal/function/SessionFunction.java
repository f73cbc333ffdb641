package io.mcdata.testkit.internal.function;

import io.mcdata.codec.DispositionType;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.SdsNotification;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.core.McDataId;
import io.mcdata.mime.Body;
import io.mcdata.mime.Indicator;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.McDataInfo;
import io.mcdata.msrp.internal.MsrpSession;
import io.mcdata.sip.internal.media.MsrpMessageCollector;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.request.McDataService;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.request.UrgencyIndicators;
import io.mcdata.sip.internal.wire.Header;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testkit.internal.access.Refusal;
import io.mcdata.testkit.internal.delivery.Downlink;
import io.mcdata.testkit.internal.delivery.InviteFanOut;
import io.mcdata.testkit.internal.delivery.Leg;
import io.mcdata.testkit.internal.delivery.RelayedMessage;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Passes each message of one SDS session to the other parties, as the controlling function does (9.2.4.4). */
final class SessionFunction implements InviteFanOut.Role {
    /** How many octets may wait for one party who is slow or still ringing. */
    private static final int MAX_BEHIND = 4 << 20;

    private final SharedFunctions lab;
    private final InviteFanOut focus;
    private final Map<Leg, Integer> behind = new HashMap<>();

    SessionFunction(SharedFunctions lab, InviteFanOut focus) {
        this.lab = lab;
        this.focus = focus;
    }

    @Override
    public MsrpSession.Receiver receiver(McDataId user) {
        return new MsrpMessageCollector(
                lab.media(),
                true,
                (parts, then) -> Refusal.answering(then, () -> receive(user, RequestParts.of(parts), then)));
    }

    @Override
    public void invited(Leg leg) {
        leg.transfer().signalling.onUpdate((request, parts) -> passOnChange(leg, request, parts));
    }

    @Override
    public void answered(Leg caller) {
        invited(caller);
    }

    /** Tells the other parties of a change of the urgency. A party who is still ringing is told after joining. */
    private void passOnChange(Leg from, SipRequest request, RequestParts parts) {
        boolean indicates = Stream.of(Indicator.EMERGENCY, Indicator.IMMINENT_PERIL, Indicator.ALERT)
                .anyMatch(indicator -> parts.info().indicator(indicator).isPresent());
        if (request.method().equals("INFO") || !indicates) {
            return;
        }
        McDataId group = focus.call.group();
        if (group != null) {
            lab.emergencies()
                    .indicated(
                            group,
                            from.user(),
                            parts,
                            focus.legs().stream().map(Leg::user).collect(Collectors.toSet()));
        }
        McDataInfo.Builder info = UrgencyIndicators.passedOn(
                parts.info(),
                RelayedMessage.info(focus.call.info().requestType().orElseThrow(), from.user(), focus.call.group())
                        .toBuilder());
        List<Header> priority = request.headers().stream()
                .filter(header -> header.is("Resource-Priority"))
                .toList();
        for (Leg leg : focus.legs()) {
            if (!leg.equals(from)) {
                List<Body> bodies = Stream.concat(
                                Stream.of(info.requestUri(leg.user().toString())
                                        .build()
                                        .toBody()),
                                parts.content().bodies(Body.LOCATION).stream())
                        .toList();
                leg.transfer()
                        .opened()
                        .thenRun(() -> leg.transfer().reinvite(bodies, invite -> invite.with(priority), outcome -> {}));
            }
        }
    }

    private void receive(McDataId user, RequestParts parts, Consumer<SipResponse> then)
            throws Refusal, MalformedBodyException {
        if (parts.content().bodies(Body.SIGNALLING).size() != 1) {
            throw Refusal.of(403, 199);
        }
        McDataMessage signalling =
                lab.csks().open(parts.toEnvelope(null).signalling().get(0), user);
        Body clear = Body.of(Body.SIGNALLING, signalling.encode());
        if (RequestParts.senderIe(signalling)
                .filter(named -> !named.equals(user))
                .isPresent()) {
            throw Refusal.of(403, "the Sender IE names someone else");
        }
        if (signalling instanceof SdsNotification notification) {
            notify(user, notification, clear, then);
        } else if (signalling instanceof SdsSignallingPayload sds) {
            relay(
                    user,
                    sds,
                    Stream.of(
                                    parts.content().bodies(Body.MIKEY),
                                    List.of(clear),
                                    parts.content().bodies(Body.PAYLOAD))
                            .flatMap(List::stream)
                            .toList(),
                    then);
        } else {
            throw Refusal.of(488, "a session carries only short data");
        }
    }

    private void notify(McDataId user, SdsNotification notification, Body part, Consumer<SipResponse> then)
            throws Refusal {
        McDataId sender = lab.notifications().senderOf(user, notification);
        Optional<Leg> leg = focus.legs().stream()
                .filter(each -> each.user().equals(sender) && each.transfer().isOpen())
                .findFirst();
        Runnable byMessage =
                () -> Refusal.answering(then, () -> lab.notifications().receive(then, user, notification, part));
        if (leg.isEmpty() || notification.disposition() == DispositionType.UNDELIVERED) {
            byMessage.run();
        } else {
            send(leg.get(), List.of(part), answer -> {
                if (answer.isSuccess()) {
                    then.accept(answer);
                } else {
                    byMessage.run();
                }
            });
        }
    }

    /**
     * Passes a message to the other parties. In a one-to-one session the sender gets the recipient's answer. A group
     * member whose connection fails gets the message outside the session.
     */
    private void relay(McDataId user, SdsSignallingPayload sds, List<Body> parts, Consumer<SipResponse> then)
            throws Refusal {
        List<Leg> others = focus.legs().stream()
                .filter(leg -> !leg.user().equals(user) && !leg.transfer().peerHasLeft())
                .toList();
        if (others.isEmpty()) {
            throw Refusal.of(480, "nobody else is in the session");
        }
        McDataId group = focus.call.group();
        Flow flow = focus.legs().stream()
                .filter(leg -> leg.user().equals(user))
                .map(Leg::flow)
                .findFirst()
                .orElse(focus.call.senderFlow());
        List<Body> standalone = Stream.concat(
                        Stream.of(Downlink.BY_MEDIA_PLANE).filter(mark -> RelayedMessage.size(parts) > 1_000),
                        parts.stream())
                .toList();
        RelayedMessage message = new RelayedMessage(
                user,
                flow,
                group,
                others.stream().map(Leg::user).collect(Collectors.toSet()),
                RelayedMessage.info(McDataService.SDS.requestType(group != null), user, group),
                standalone);
        if (sds.dispositionRequest().isPresent()) {
            lab.notifications().expect(sds, message);
        }
        if (group == null) {
            send(others.get(0), parts, then);
            return;
        }
        then.accept(SipResponse.of(200));
        for (Leg leg : others) {
            send(
                    leg,
                    parts,
                    answer -> leg.transfer().answered().thenAccept(invitation -> {
                        if (invitation.isSuccess() && (answer.status() == 408 || answer.status() == 480)) {
                            lab.downlink().deliver(leg.user(), message.info(), standalone, null, any -> {});
                        }
                    }));
        }
    }

    private void send(Leg leg, List<Body> parts, Consumer<SipResponse> then) {
        int size = RelayedMessage.size(parts);
        if (behind.getOrDefault(leg, 0) > MAX_BEHIND) {
            then.accept(SipResponse.of(480));
            return;
        }
        behind.merge(leg, size, Integer::sum);
        leg.transfer()
                .send(lab.downlink()
                        .multipart
                        .pack(lab.csks().sealFor(leg.user(), leg.flow(), parts).get(0)))
                .thenAccept(outcome -> {
                    behind.merge(leg, -size, Integer::sum);
                    then.accept(Downlink.response(outcome));
                });
    }

    @Override
    public void ended(List<Leg> left) {
        left.forEach(leg -> leg.transfer().finish());
    }
}
