package io.mcdata.sip.internal.procedure;

import io.mcdata.codec.FileMetadata;
import io.mcdata.codec.MessageType;
import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.SipHeader;
import io.mcdata.core.internal.carrier.Envelope;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.McDataParts;
import io.mcdata.sip.Membership;
import io.mcdata.sip.Regroup;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.link.RequestSender;
import io.mcdata.sip.internal.media.LocalMediaSettings;
import io.mcdata.sip.internal.media.MediaPurpose;
import io.mcdata.sip.internal.media.OutgoingInvite;
import io.mcdata.sip.internal.policy.OperatorPolicy;
import io.mcdata.sip.internal.request.McDataService;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.signon.SignOn;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.Header;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Addresses requests for short data and files, and finds who holds a functional alias (9.2.2.2.1, 10.2.4.2.1). */
public final class RequestComposer {
    /** Sends a request with these parts. */
    public interface Plane {
        void send(List<Body> parts, Consumer<Outcome> then);
    }

    private final ClientSettings settings;
    private final SignOn signOn;
    private final EventDispatcher listeners;
    private final RequestSender requests;
    private final ResourcePriorityHeader resourcePriority;
    private final RegroupTable regroups;

    public RequestComposer(
            ClientSettings settings,
            SignOn signOn,
            EventDispatcher listeners,
            RegroupTable regroups,
            OperatorPolicy policy) {
        this.regroups = regroups;
        this.settings = settings;
        this.signOn = signOn;
        this.listeners = listeners;
        requests = signOn.steps.requests;
        resourcePriority = new ResourcePriorityHeader(() -> policy.settings().priorities());
    }

    public RegroupTable regroups() {
        return regroups;
    }

    public ResourcePriorityHeader resourcePriority() {
        return resourcePriority;
    }

    /** Makes a request with the service's headers, and then those that the application added to the message. */
    public SipRequest request(String method, McDataService service, List<SipHeader> added) {
        return SipRequest.of(method, settings.psi().toString())
                .with(service.acceptContact())
                .with("P-Preferred-Service", service.icsi())
                .with(added.stream()
                        .map(header -> new Header(header.name(), header.value()))
                        .toList());
    }

    /** Makes a new INVITE, with the Resource-Priority that its parts and its group's state call for. */
    public SipRequest invite(McDataService service, List<Body> parts, List<SipHeader> added) {
        return resourcePriority.addToNew(request("INVITE", service, added), parts);
    }

    public Plane byMessage(McDataService service) {
        return byMessage(service, List.of());
    }

    public Plane byMessage(McDataService service, List<SipHeader> added) {
        return (parts, then) ->
                requests.send(request("MESSAGE", service, added).with(requests.pack(parts)), outcome -> {
                    if (outcome instanceof Outcome.Unanswered) {
                        signOn.unanswered();
                    }
                    then.accept(outcome);
                });
    }

    /** Describes our end of an MSRP session. What is signalled over TLS is never sent over plain MSRP. */
    public LocalMediaSettings side(McDataService service) {
        return new LocalMediaSettings(
                        signOn.steps.link.localAddress(),
                        requests.contact() + service.contactParameters(),
                        false,
                        signOn.steps.link.transport() == Transport.TLS,
                        settings.tls() != null
                                ? settings.tls()
                                : settings.files().sslContext().orElse(null),
                        (call, request, then) -> {
                            if (call.isEstablished()) {
                                requests.sendInDialog(call, request, then);
                            } else {
                                requests.send(call, request, then);
                            }
                        })
                .withSipServer(signOn.steps.link.tlsServer());
    }

    public OutgoingInvite dialling(MediaPurpose purpose, List<Body> parts, @Nullable FileMetadata file) {
        return dialling(purpose, parts, file, List.of());
    }

    public OutgoingInvite dialling(
            MediaPurpose purpose, List<Body> parts, @Nullable FileMetadata file, List<SipHeader> added) {
        McDataService service = file == null ? McDataService.SDS : McDataService.FD;
        return new OutgoingInvite(
                side(service), requests.newCall(), invite(service, parts, added), purpose, parts, file);
    }

    /** Starts the mcdata-info of a request. A request to a group also names the group and our client. */
    public McDataInfo.Builder info(String requestType, @Nullable McDataId group) {
        McDataInfo.Builder info = McDataInfo.builder().requestType(requestType);
        return group == null ? info : info.requestUri(group.toString()).clientId(signOn.steps.ids.clientId());
    }

    /** A notification has an mcdata-info part even when that has no elements, because some servers insist. */
    private McDataInfo info(Envelope envelope) {
        if (envelope.adHoc().isAdHoc()) {
            return adHocInfo(McDataService.AD_HOC_MESSAGE, envelope);
        }
        MessageType type = envelope.signalling().get(0).type();
        if (type != MessageType.SDS_NOTIFICATION && type != MessageType.FD_NOTIFICATION) {
            return info(McDataService.of(type).requestType(envelope.group() != null), envelope.group())
                    .build();
        }
        return McDataInfo.builder()
                .callingGroupId(Objects.toString(envelope.group(), null))
                .controllerPsi(Objects.toString(envelope.controllerPsi(), null))
                .build();
    }

    private McDataInfo adHocInfo(String requestType, Envelope envelope) {
        return info(requestType, envelope.group())
                .clientId(signOn.steps.ids.clientId())
                .build();
    }

    /** Sends standalone short data in an INVITE, which has a request type of its own only for an ad hoc group. */
    public CompletableFuture<SendResult> sendByInvite(Envelope envelope, Plane plane) {
        return send(
                envelope,
                envelope.adHoc().isAdHoc() ? adHocInfo(McDataService.AD_HOC_INVITE, envelope) : info(envelope),
                plane);
    }

    public CompletableFuture<SendResult> send(Envelope envelope, Plane plane) {
        return send(envelope, info(envelope), plane);
    }

    public CompletableFuture<SendResult> send(Envelope envelope, McDataInfo info, Plane plane) {
        McDataId group = envelope.group();
        // A notification has no request type, and names the group in which its message came.
        boolean toGroup = info.requestType().orElse("").startsWith("group-");
        Optional<Regroup> regroup = group != null && toGroup ? regroups.of(group) : Optional.empty();
        if (group != null && regroup.isPresent()) {
            return sendToRegroup(envelope, info, plane, group, regroup.get());
        }
        return transmit(envelope, info, plane);
    }

    /**
     * Sends to the temporary group, and names a constituent group of ours (9.2.2.2.1, step 3). A server that no longer
     * knows the temporary group has removed the regroup, and we have missed that notice.
     */
    private CompletableFuture<SendResult> sendToRegroup(
            Envelope envelope, McDataInfo info, Plane plane, McDataId group, Regroup regroup) {
        McDataId temporary = regroup.temporaryGroup();
        McDataId associated = group.equals(temporary) ? ownConstituent(regroup).orElse(null) : group;
        McDataInfo redirected = info.toBuilder()
                .requestUri(temporary.toString())
                .associatedGroupId(Objects.toString(associated, null))
                .build();
        return transmit(envelope.withGroup(associated), redirected, plane).thenApply(result -> {
            if (SendResults.isUnknownGroup(result)) {
                regroups.remove(temporary);
            }
            return result;
        });
    }

    /** Chooses a constituent group to which we have asked to affiliate, preferring one that the server has granted. */
    private Optional<McDataId> ownConstituent(Regroup regroup) {
        Map<McDataId, Membership> ours = signOn.stateHolder.state().groups();
        return regroup.groups().stream()
                .filter(group -> ours.containsKey(group) && ours.get(group) != Membership.REFUSED)
                .max(Comparator.comparing(group -> ours.get(group) == Membership.ACTIVE));
    }

    private CompletableFuture<SendResult> transmit(Envelope envelope, McDataInfo info, Plane plane) {
        CompletableFuture<SendResult> result = new CompletableFuture<>();
        Consumer<Outcome> done = outcome -> {
            SendResult answer = SendResults.of(outcome);
            if (envelope.group() != null && SendResults.isNotAffiliated(answer)) {
                signOn.steps.groups.dispute(envelope.group());
            }
            if (envelope.group() != null && SendResults.isRegrouped(answer)) {
                regroups.confirm(envelope.group());
            }
            boolean madeGroup =
                    answer.isAccepted() && !envelope.adHoc().participants().isEmpty();
            result.complete(
                    madeGroup
                            ? SendResult.accepted()
                                    .withAdHocGroup(adHocGroup(outcome).orElse(null))
                            : answer);
        };
        McDataId alias = envelope.aliases().to();
        if (alias == null) {
            plane.send(parts(envelope, info.toBuilder(), envelope.recipient()), done);
            return result;
        }
        // The server answers 300 with the user who holds the alias, and the request goes to them.
        plane.send(
                parts(envelope, info.toBuilder().callToFunctionalAlias(true), alias),
                first -> holder(first)
                        .ifPresentOrElse(
                                user -> plane.send(
                                        parts(envelope, info.toBuilder().calledFunctionalAlias(alias.toString()), user),
                                        done),
                                () -> done.accept(first)));
        return result;
    }

    /** The user who holds an alias, if the outcome is a 300 that names one. */
    public Optional<McDataId> holder(Outcome outcome) {
        return outcome instanceof Outcome.Answered answered
                        && answered.response().status() == 300
                ? idIn(answered.response(), McDataInfo::requestUri, "an alias's holder")
                : Optional.empty();
    }

    /** The ad hoc group that the server has made, if the outcome is a 2xx that names one. */
    private Optional<McDataId> adHocGroup(Outcome outcome) {
        return SendResults.success(outcome)
                .flatMap(response -> idIn(response, McDataInfo::callingGroupId, "an ad hoc group"));
    }

    private Optional<McDataId> idIn(SipResponse response, Function<McDataInfo, Optional<String>> element, String what) {
        try {
            return response.body().isPresent()
                    ? RequestParts.of(requests.unpack(response.body().get())).id(element)
                    : Optional.empty();
        } catch (MalformedBodyException e) {
            listeners.report(Problem.Kind.MALFORMED, "the answer that names " + what + ": " + e.getMessage());
            return Optional.empty();
        }
    }

    private static List<Body> parts(Envelope envelope, McDataInfo.Builder info, @Nullable McDataId target) {
        McDataParts.Builder parts = binaryParts(envelope)
                .info(info.functionalAlias(Objects.toString(envelope.aliases().from(), null))
                        .build());
        if (target != null) {
            parts.target(target.toString());
        }
        envelope.adHoc().participants().forEach(user -> parts.target(user.toString()));
        return parts.build().bodies();
    }

    /** The parts without any XML, as a session carries them. */
    public static List<Body> binary(Envelope envelope) {
        return binaryParts(envelope).build().bodies();
    }

    private static McDataParts.Builder binaryParts(Envelope envelope) {
        McDataParts.Builder parts = McDataParts.builder();
        envelope.signalling().forEach(parts::signalling);
        Optional.ofNullable(envelope.mikey()).ifPresent(parts::mikey);
        Optional.ofNullable(envelope.data()).ifPresent(parts::payload);
        return parts;
    }

    /** Sends again after restoring what the server has lost, or after learning that a regroup has begun or ended. */
    public CompletableFuture<SendResult> retryingOnce(
            Supplier<CompletableFuture<SendResult>> send, BooleanSupplier inTime) {
        return new RefusalRecovery(signOn, regroups, settings.register(), send, inTime).send();
    }
}
