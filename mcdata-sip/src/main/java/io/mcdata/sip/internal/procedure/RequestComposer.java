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
import io.mcdata.mime.internal.McDataInfo;
import io.mcdata.mime.internal.ResourceLists;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.link.RequestSender;
import io.mcdata.sip.internal.media.LocalMediaSettings;
import io.mcdata.sip.internal.media.MediaPurpose;
import io.mcdata.sip.internal.media.OutgoingInvite;
import io.mcdata.sip.internal.request.McDataService;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.signon.SignOn;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.Header;
import io.mcdata.sip.internal.wire.SipRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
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

    public RequestComposer(ClientSettings settings, SignOn signOn, EventDispatcher listeners) {
        this.settings = settings;
        this.signOn = signOn;
        this.listeners = listeners;
        requests = signOn.steps.requests;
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
                        settings.transport() == Transport.TLS,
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
                side(service), requests.newCall(), request("INVITE", service, added), purpose, parts, file);
    }

    public McDataInfo info(String requestType, @Nullable McDataId group) {
        McDataInfo info = McDataInfo.empty().with(McDataInfo.Element.REQUEST_TYPE, requestType);
        return group == null
                ? info
                : info.with(McDataInfo.Element.REQUEST_URI, group.toString())
                        .with(McDataInfo.Element.CLIENT_ID, signOn.steps.ids.clientId());
    }

    /** A notification has one even when it is empty, because some servers insist. */
    private McDataInfo info(Envelope envelope) {
        MessageType type = envelope.signalling().get(0).type();
        if (type != MessageType.SDS_NOTIFICATION && type != MessageType.FD_NOTIFICATION) {
            return info(McDataService.of(type).requestType(envelope.group() != null), envelope.group());
        }
        return McDataInfo.empty()
                .with(McDataInfo.Element.CALLING_GROUP_ID, Optional.ofNullable(envelope.group()))
                .with(McDataInfo.Element.CONTROLLER_PSI, Optional.ofNullable(envelope.controllerPsi()));
    }

    public CompletableFuture<SendResult> send(Envelope envelope, Plane plane) {
        return send(envelope, info(envelope), plane);
    }

    public CompletableFuture<SendResult> send(Envelope envelope, McDataInfo info, Plane plane) {
        CompletableFuture<SendResult> result = new CompletableFuture<>();
        Consumer<Outcome> done = outcome -> {
            SendResult answer = SendResults.of(outcome);
            if (envelope.group() != null && SendResults.isNotAffiliated(answer)) {
                signOn.steps.groups.dispute(envelope.group());
            }
            result.complete(answer);
        };
        McDataId alias = envelope.aliases().to();
        if (alias == null) {
            plane.send(parts(envelope, info, envelope.recipient()), done);
            return result;
        }
        // The server answers 300 with the user who holds the alias, and the request goes to them.
        plane.send(
                parts(envelope, info.with(McDataInfo.Element.CALL_TO_FUNCTIONAL_ALIAS, "true"), alias),
                first -> holder(first)
                        .ifPresentOrElse(
                                user -> plane.send(
                                        parts(
                                                envelope,
                                                info.with(McDataInfo.Element.CALLED_FUNCTIONAL_ALIAS, alias.toString()),
                                                user),
                                        done),
                                () -> done.accept(first)));
        return result;
    }

    public Optional<McDataId> holder(Outcome outcome) {
        try {
            return outcome instanceof Outcome.Answered answered
                            && answered.response().status() == 300
                            && answered.response().body().isPresent()
                    ? RequestParts.of(requests.unpack(answered.response().body().get()))
                            .id(McDataInfo.Element.REQUEST_URI)
                    : Optional.empty();
        } catch (MalformedBodyException e) {
            listeners.report(Problem.Kind.MALFORMED, "the answer that names an alias's holder: " + e.getMessage());
            return Optional.empty();
        }
    }

    private static List<Body> parts(Envelope envelope, McDataInfo info, @Nullable McDataId target) {
        List<Body> parts = new ArrayList<>(List.of(info.with(
                        McDataInfo.Element.FUNCTIONAL_ALIAS,
                        Optional.ofNullable(envelope.aliases().from()))
                .toBody()));
        if (target != null) {
            parts.add(ResourceLists.toBody(List.of(target.toString())));
        }
        parts.addAll(binary(envelope));
        return parts;
    }

    public static List<Body> binary(Envelope envelope) {
        List<Body> parts = new ArrayList<>();
        envelope.signalling().forEach(message -> parts.add(Body.of(Body.SIGNALLING, message.encode())));
        if (envelope.mikey() != null) {
            parts.add(Body.of(Body.MIKEY, envelope.mikey().toByteArray()));
        }
        if (envelope.data() != null) {
            parts.add(Body.of(Body.PAYLOAD, envelope.data().encode()));
        }
        return parts;
    }

    /** Sends again after restoring a registration, an authorisation or an affiliation that the server has lost. */
    public CompletableFuture<SendResult> retryingOnce(
            Supplier<CompletableFuture<SendResult>> send, BooleanSupplier inTime) {
        return new RefusalRecovery(signOn, settings.register(), send, inTime).send();
    }
}
