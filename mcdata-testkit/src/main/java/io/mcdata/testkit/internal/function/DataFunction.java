package io.mcdata.testkit.internal.function;

import io.mcdata.codec.DataPayload;
import io.mcdata.codec.FdSignallingPayload;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Notification;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.codec.SignallingPayload;
import io.mcdata.core.McDataId;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.McDataInfo;
import io.mcdata.sip.internal.media.IncomingInvite;
import io.mcdata.sip.internal.media.MediaPlane;
import io.mcdata.sip.internal.media.MediaPurpose;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.request.McDataService;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.request.UrgencyIndicators;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testkit.LabFault;
import io.mcdata.testkit.internal.access.Refusal;
import io.mcdata.testkit.internal.access.Registrar;
import io.mcdata.testkit.internal.config.LabSettings;
import io.mcdata.testkit.internal.delivery.Downlink;
import io.mcdata.testkit.internal.delivery.InviteFanOut;
import io.mcdata.testkit.internal.delivery.RelayedMessage;
import io.mcdata.testkit.internal.group.AdHocGroups;
import io.mcdata.testkit.internal.group.Regroups;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks short data and files and passes them on, as the participating and controlling functions do. */
public final class DataFunction {
    private final SharedFunctions lab;
    private final LabSettings settings;
    private final Registrar registrar;
    private final Downlink downlink;
    private final PresenceFunction presence;
    private final FileFunction files;
    private final AdHocGroups adHocGroups = new AdHocGroups();
    private final Regroups regroups;

    public DataFunction(SharedFunctions lab, Registrar registrar, PresenceFunction presence, FileFunction files) {
        this.lab = lab;
        this.registrar = registrar;
        this.presence = presence;
        this.files = files;
        settings = lab.settings();
        downlink = lab.downlink();
        regroups = new Regroups(downlink, settings.groups().keySet(), this::affiliatedTo);
        presence.onAffiliation(regroups::affiliated);
    }

    public Regroups regroups() {
        return regroups;
    }

    public void receive(Incoming incoming, McDataId sender, RequestParts given) throws Refusal, MalformedBodyException {
        checkSender(sender);
        RequestParts parts = adHocGroups.resolve(sender, given);
        if (parts.requestType().equals("msf-disc-req")) {
            files.discover(incoming, sender);
            return;
        }
        McDataMessage signalling = open(sender, parts);
        if (signalling instanceof Notification notification) {
            lab.notifications().receive(incoming::respond, sender, notification, clear(signalling, parts));
        } else if (signalling instanceof SignallingPayload payload) {
            redirectToHolder(parts);
            checkContent(parts, payload);
            List<Body> binary = Stream.of(
                            parts.content().bodies(Body.SDP),
                            parts.content().bodies(Body.MIKEY),
                            List.of(clear(signalling, parts)),
                            parts.content().bodies(Body.PAYLOAD))
                    .flatMap(List::stream)
                    .toList();
            RelayedMessage message = address(incoming.flow(), sender, parts, requestType(parts, payload), binary);
            if (payload instanceof FdSignallingPayload fd) {
                files.check(fd, message);
            }
            relay(incoming, payload, message, AdHocGroups.answerPart(parts));
        } else {
            throw Refusal.of(488, "the lab does not handle " + signalling.type().title());
        }
    }

    private static String requestType(RequestParts parts, SignallingPayload payload) {
        if (parts.isAdHoc()) {
            return parts.content().bodies(Body.SDP).isEmpty()
                    ? McDataService.AD_HOC_MESSAGE
                    : McDataService.AD_HOC_INVITE;
        }
        return McDataService.of(payload.type()).requestType(parts.group().isPresent());
    }

    private McDataMessage open(McDataId sender, RequestParts parts) throws Refusal, MalformedBodyException {
        if (parts.content().bodies(Body.SIGNALLING).size() != 1) {
            throw Refusal.of(403, 199);
        }
        return lab.csks().open(parts.toEnvelope(null).signalling().get(0), sender);
    }

    /** Returns the signalling part to relay. A part that came in the clear goes on byte for byte. */
    private static Body clear(McDataMessage signalling, RequestParts parts) {
        Body given = parts.content().bodies(Body.SIGNALLING).get(0);
        return given.content().toByteArray()[0] == signalling.type().code()
                ? given
                : Body.of(Body.SIGNALLING, signalling.encode());
    }

    /** Passes on an INVITE for a session or a file. */
    public void invited(IncomingInvite caller, Flow flow, McDataId sender, RequestParts parts)
            throws Refusal, MalformedBodyException {
        if (parts.isAdHoc()) {
            throw Refusal.of(488, "the lab takes only standalone short data for an ad hoc group");
        }
        boolean group = parts.group().isPresent();
        if (caller.purpose == MediaPurpose.SESSION) {
            InviteFanOut focus = new InviteFanOut(
                    caller,
                    address(
                            flow,
                            sender,
                            parts,
                            McDataService.SDS.requestType(group) + "-session",
                            Stream.concat(caller.mikey().stream(), parts.content().bodies(Body.LOCATION).stream())
                                    .toList()));
            parts.group().ifPresent(id -> lab.emergencies().indicated(id, sender, parts, focus.call.recipients()));
            focus.start(downlink, MediaPlane.MAX_MESSAGE, new SessionFunction(lab, focus));
        } else if (open(sender, parts) instanceof FdSignallingPayload fd) {
            files.invited(
                    caller,
                    fd,
                    address(
                            flow,
                            sender,
                            parts,
                            McDataService.FD.requestType(group),
                            Stream.concat(caller.mikey().stream(), Stream.of(clear(fd, parts)))
                                    .toList()));
        } else {
            throw Refusal.of(403, 209);
        }
    }

    /**
     * Refuses on the INVITE whatever can be refused before the message itself has come (9.2.3.3 and 9.2.3.4). Returns
     * the parts to go on with, which name the ad hoc group if the INVITE has made one.
     */
    public RequestParts checkInvite(McDataId sender, RequestParts given) throws Refusal, MalformedBodyException {
        if (settings.faults().contains(LabFault.NO_MEDIA_PLANE)) {
            throw new Refusal(SipResponse.of(488));
        }
        checkSender(sender);
        RequestParts parts = adHocGroups.resolve(sender, given);
        redirectToHolder(parts);
        recipients(sender, parts);
        return parts;
    }

    private void checkSender(McDataId sender) throws Refusal {
        if (settings.requireRegistration() && registrar.bindings(sender).isEmpty()) {
            throw Refusal.of(404, 141);
        }
    }

    private void redirectToHolder(RequestParts parts) throws Refusal {
        if (parts.info().isCallToFunctionalAlias()) {
            McDataId holder = target(parts).flatMap(presence::holder).orElseThrow(() -> Refusal.of(403, 145));
            throw new Refusal(SipResponse.of(300)
                    .with(McDataInfo.builder()
                            .requestUri(holder.toString())
                            .build()
                            .toBody()));
        }
    }

    private static Optional<McDataId> target(RequestParts parts) {
        return parts.content().targets().size() == 1
                ? PeerIds.read(parts.content().targets().get(0))
                : Optional.empty();
    }

    private Set<McDataId> recipients(McDataId sender, RequestParts parts) throws Refusal {
        if (parts.group().isPresent()) {
            Set<McDataId> recipients = reachableMembers(parts.group().get(), sender, parts).stream()
                    .filter(member ->
                            !member.equals(sender) || settings.faults().contains(LabFault.ECHO_TO_SENDER))
                    .collect(Collectors.toUnmodifiableSet());
            if (recipients.isEmpty()) {
                throw Refusal.of(403, 198);
            }
            return recipients;
        }
        McDataId target = target(parts).orElseThrow(() -> Refusal.of(403, 204));
        if (!downlink.mayReach(target)) {
            throw Refusal.of(404, "the recipient is not registered");
        }
        return Set.of(target);
    }

    /** Returns the alias if the user holds it now, since only then may the alias be passed on. */
    private @Nullable String heldAlias(@Nullable McDataId alias, @Nullable McDataId user) {
        return alias != null
                        && presence.holder(alias)
                                .filter(holder -> holder.equals(user))
                                .isPresent()
                ? alias.toString()
                : null;
    }

    private void checkContent(RequestParts parts, SignallingPayload signalling) throws Refusal, MalformedBodyException {
        McDataMessage data = parts.toEnvelope(null).data();
        if (parts.info().requestType().isEmpty()
                || (data == null
                        && signalling instanceof SdsSignallingPayload
                        && signalling.userLocation().isEmpty())) {
            throw Refusal.of(403, 199);
        }
        if (parts.content().bodies(Body.SDP).isEmpty()
                && data instanceof DataPayload clear
                && clear.payloads().stream()
                                .mapToInt(payload -> payload.data().length())
                                .sum()
                        > settings.maxPayloadSize()) {
            throw Refusal.of(403, 203);
        }
    }

    private RelayedMessage address(
            Flow flow, McDataId sender, RequestParts parts, String requestType, List<Body> binary) throws Refusal {
        Envelope head = parts.head(null);
        McDataInfo.Builder info = RelayedMessage.info(requestType, sender, head.group()).toBuilder()
                .functionalAlias(heldAlias(head.aliases().from(), sender))
                .calledFunctionalAlias(heldAlias(head.aliases().to(), head.recipient()));
        UrgencyIndicators.passedOn(parts.info(), info);
        return new RelayedMessage(sender, flow, head.group(), recipients(sender, parts), info.build(), binary);
    }

    /** Checks that the sender may use the group, which may be an ad hoc or a temporary one, and returns its members. */
    private List<McDataId> reachableMembers(McDataId group, McDataId sender, RequestParts parts) throws Refusal {
        if (parts.isAdHoc()) {
            return adHocGroups.participants(group, sender).stream()
                    .filter(downlink::mayReach)
                    .toList();
        }
        List<McDataId> constituents = regroups.constituents(group);
        if (constituents.isEmpty()) {
            checkAffiliated(group, sender);
            if (regroups.isRegrouped(group)) {
                throw Refusal.of(403, 148);
            }
            return List.copyOf(affiliatedTo(group));
        }
        McDataId associated = parts.id(McDataInfo::associatedGroupId)
                .or(() -> constituents.stream()
                        .filter(each -> affiliatedTo(each).contains(sender))
                        .findFirst())
                .filter(constituents::contains)
                .orElseThrow(() -> Refusal.of(403, 116));
        checkAffiliated(associated, sender);
        return constituents.stream()
                .flatMap(each -> affiliatedTo(each).stream())
                .toList();
    }

    private void checkAffiliated(McDataId group, McDataId sender) throws Refusal {
        Set<McDataId> members = settings.groups().get(group);
        if (members == null) {
            throw Refusal.of(404, 163);
        }
        if (!members.isEmpty() && !members.contains(sender)) {
            throw Refusal.of(403, 116);
        }
        if (!presence.isAffiliated(sender, group)) {
            throw Refusal.of(403, 120);
        }
    }

    /** Returns the reachable users who are affiliated to one of the configured groups. */
    private Set<McDataId> affiliatedTo(McDataId group) {
        Set<McDataId> members = settings.groups().getOrDefault(group, Set.of());
        return (members.isEmpty() ? registrar.everyone() : members)
                .stream()
                        .filter(member -> downlink.mayReach(member) && presence.isAffiliated(member, group))
                        .collect(Collectors.toUnmodifiableSet());
    }

    /** A one-to-one sender is answered only after the recipient, so that a test sees a refusal from either. */
    private void relay(
            Incoming incoming, SignallingPayload signalling, RelayedMessage message, Optional<Body> answerPart) {
        Consumer<McDataId> missed =
                signalling.dispositionRequest().isPresent() || signalling instanceof FdSignallingPayload
                        ? lab.notifications().expect(signalling, message)
                        : user -> {};
        if (message.group() != null) {
            incoming.respond(answerPart.map(SipResponse.of(202)::with).orElse(SipResponse.of(202)));
        }
        for (McDataId recipient : message.recipients()) {
            Consumer<SipResponse> then = answer -> {
                if (!answer.isSuccess()) {
                    missed.accept(recipient);
                }
                if (message.group() == null) {
                    incoming.respond(Downlink.relayed(answer, answer.isSuccess() ? 202 : answer.status()));
                }
            };
            if (message.group() == null) {
                downlink.send(recipient, message.info(), message.parts(), null, then);
            } else {
                downlink.deliver(recipient, message.info(), message.parts(), null, then);
            }
        }
    }
}
