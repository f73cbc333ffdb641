package io.mcdata.testkit.internal.delivery;

import io.mcdata.codec.MessageType;
import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.mime.Body;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.MultipartCodec;
import io.mcdata.msrp.internal.MsrpSession;
import io.mcdata.security.MessageKey;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.jain.JainSyntax;
import io.mcdata.sip.internal.media.IncomingInvite;
import io.mcdata.sip.internal.media.LargeMessages;
import io.mcdata.sip.internal.media.LocalMediaSettings;
import io.mcdata.sip.internal.media.MediaPlane;
import io.mcdata.sip.internal.media.MediaPurpose;
import io.mcdata.sip.internal.media.OutgoingInvite;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.request.McDataService;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.ua.UserAgent;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.internal.access.LabXmlProtection;
import io.mcdata.testkit.internal.access.Registrar;
import io.mcdata.testkit.internal.access.SignallingKeys;
import io.mcdata.testkit.internal.config.LabSettings;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sends requests to a user as the terminating participating function does (TS 24.282 9.2.2.3.2). */
public final class Downlink {
    /** A marker to add to a message's parts, so that the message goes by INVITE and MSRP. */
    public static final Body BY_MEDIA_PLANE = Body.of(Body.SDP, new byte[0]);

    private static final Duration TIMEOUT = Duration.ofSeconds(30);
    private static final Duration RETRY_GAP = Duration.ofSeconds(1);
    private static final int RETRIES = 60;

    /** The most octets that may wait for a retry. Each message counts at least {@link #LEAST_SIZE}. */
    private static final int MAX_RETRYING = 32 << 20;

    private static final int LEAST_SIZE = 4 << 10;

    private record Target(String uri, Flow flow) {}

    private final LabSettings settings;
    private final UserAgent agent;
    private final Scheduler loop;
    private final Registrar registrar;
    private final SignallingKeys signallingKeys;
    private final LabXmlProtection xml;
    private final MediaPlane media;
    private final LargeMessages large;
    public final MultipartCodec multipart = MultipartCodec.create();
    public final OpenLegs openLegs = new OpenLegs();
    private final List<Consumer<Optional<Flow>>> awaitingCore = new ArrayList<>();
    private @Nullable Flow core;
    private int retrying;

    public Downlink(
            LabSettings settings,
            UserAgent agent,
            Scheduler loop,
            Registrar registrar,
            SignallingKeys signallingKeys,
            LabXmlProtection xml,
            MediaPlane media,
            LargeMessages large) {
        this.xml = xml;
        this.large = large;
        this.media = media;
        this.settings = settings;
        this.agent = agent;
        this.loop = loop;
        this.registrar = registrar;
        this.signallingKeys = signallingKeys;
    }

    /** Whether the user may be reachable. Behind a SIP core any SIP URI may be, since only the core knows. */
    public boolean mayReach(McDataId user) {
        return settings.core() == null
                ? !registrar.bindings(user).isEmpty()
                : JainSyntax.sipUri(user.toString()).isPresent();
    }

    /**
     * Sends to each of the user's devices, and reports the best answer.
     *
     * @param also a flow of the user's to use although it may not be registered
     */
    public void send(
            McDataId user, McDataInfo info, List<Body> binary, @Nullable Flow also, Consumer<SipResponse> then) {
        FaultInjector faults = new FaultInjector(settings.faults());
        if (settings.faults().isEmpty()) {
            targets(user, also, targets -> fork(user, info, binary, targets, then));
        } else if (faults.drops(info, binary)) {
            then.accept(SipResponse.of(200));
        } else {
            targets(user, also, targets -> fork(user, faults.info(info), faults.parts(binary), targets, then));
        }
    }

    /** Sends a MESSAGE that has only this mcdata-info, from the PSI that the user has just addressed. */
    public void sendAs(String psi, McDataId user, McDataInfo info, Flow flow) {
        SipRequest request = SipRequest.of("MESSAGE", user.toString())
                .with(McDataService.FD.acceptContact())
                .with("P-Asserted-Identity", "<" + psi + ">")
                .with("P-Asserted-Service", McDataService.FD.icsi());
        request(
                new Call(psi, user.toString())
                        .next(request.with(parts(user, info, List.of()).get(0))),
                flow,
                answer -> {});
    }

    private void targets(McDataId user, @Nullable Flow also, Consumer<List<Target>> then) {
        InetSocketAddress sipCore = settings.core();
        if (sipCore != null) {
            withCore(
                    sipCore,
                    flow -> then.accept(flow.map(open -> new Target(user.toString(), open)).stream()
                            .toList()));
            return;
        }
        List<Target> targets = new ArrayList<>();
        registrar.bindings(user).forEach(binding -> targets.add(new Target(binding.uri(), binding.flow())));
        if (also != null && also.isOpen() && targets.stream().noneMatch(target -> target.flow.equals(also))) {
            targets.add(new Target(user.toString(), also));
        }
        then.accept(targets);
    }

    /** Invites each of the user's devices to what the caller offers. */
    void dial(
            McDataId user,
            RelayedMessage call,
            IncomingInvite caller,
            Supplier<MsrpSession.Receiver> receiver,
            Consumer<List<Leg>> then) {
        McDataService service = caller.purpose == MediaPurpose.FILE ? McDataService.FD : McDataService.SDS;
        targets(user, null, targets -> {
            List<Leg> legs = new ArrayList<>();
            for (Target target : targets) {
                Optional<MessageKey> csk =
                        signallingKeys.inUseFor(user, target.flow).get(0);
                Call leg = new Call(Lab.PSI, user.toString());
                csk.ifPresent(key -> xml.useInCall(leg.callId(), key));
                try {
                    legs.add(new Leg(
                            user,
                            target.flow,
                            media.dial(
                                    new OutgoingInvite(
                                            side(target.flow, usesTls(user, target.flow), service),
                                            leg,
                                            request("INVITE", target, service)
                                                    .with(caller.resourcePriority())
                                                    .with("Referred-By", "<" + call.sender() + ">"),
                                            caller.purpose,
                                            parts(
                                                    user,
                                                    new FaultInjector(settings.faults()).invitation(call.info()),
                                                    signallingKeys.protect(call.parts(), csk)),
                                            caller.file().orElse(null)),
                                    receiver.get())));
                } catch (MediaPlane.Unavailable e) {
                    settings.log().accept("cannot invite " + user + ": " + e.getMessage());
                }
            }
            then.accept(legs);
        });
    }

    private static SipRequest request(String method, Target target, McDataService service) {
        return SipRequest.of(method, target.uri)
                .with(service.acceptContact())
                .with("P-Asserted-Identity", "<" + Lab.PSI + ">")
                .with("P-Asserted-Service", service.icsi());
    }

    private static List<Body> parts(McDataId user, McDataInfo info, List<Body> binary) {
        return Stream.concat(
                        Stream.of(info.toBuilder()
                                .requestUri(user.toString())
                                .build()
                                .toBody()),
                        binary.stream())
                .toList();
    }

    /** Tells the service by the type of the signalling message. A request without one belongs to neither service. */
    private static McDataService service(List<Body> binary) {
        if (binary.stream().noneMatch(part -> part.mediaType().equals(Body.SIGNALLING))) {
            return McDataService.BASE;
        }
        return binary.stream()
                        .filter(part -> part.mediaType().equals(Body.SIGNALLING))
                        .map(part -> (int) part.content().toByteArray()[0])
                        .anyMatch(type -> type == MessageType.SDS_SIGNALLING_PAYLOAD.code()
                                || type == MessageType.SDS_NOTIFICATION.code())
                ? McDataService.SDS
                : McDataService.FD;
    }

    /** Returns a response with the given status and the answer's Warning header. */
    public static SipResponse relayed(SipResponse answer, int status) {
        return answer.header("Warning")
                .map(warning -> SipResponse.of(status).with("Warning", warning))
                .orElse(SipResponse.of(status));
    }

    /**
     * Sends a message that the lab has already accepted. After a SIP core has restarted, a registered user is missing
     * there until that user's client notices, so this method keeps trying for a minute.
     */
    public void deliver(
            McDataId user, McDataInfo info, List<Body> binary, @Nullable Flow also, Consumer<SipResponse> then) {
        deliver(
                RETRIES,
                user,
                Math.max(RelayedMessage.size(binary), LEAST_SIZE),
                answer -> send(user, info, binary, also, answer),
                then);
    }

    private void deliver(
            int retries, McDataId user, int size, Consumer<Consumer<SipResponse>> attempt, Consumer<SipResponse> then) {
        attempt.accept(answer -> {
            if (settings.core() == null
                    || retries == 0
                    || retrying >= MAX_RETRYING
                    || registrar.bindings(user).isEmpty()
                    || !List.of(404, 408, 477, 480, 500, 503).contains(answer.status())) {
                then.accept(answer);
                return;
            }
            retrying += size;
            loop.schedule(RETRY_GAP, () -> {
                retrying -= size;
                deliver(retries - 1, user, size, attempt, then);
            });
        });
    }

    /** Sends a copy to each target, and reports the best answer. Parts that include an SDP go on by MSRP. */
    private void fork(
            McDataId user, McDataInfo info, List<Body> binary, List<Target> targets, Consumer<SipResponse> then) {
        McDataService service = service(binary);
        boolean byMsrp = binary.stream().anyMatch(part -> part.mediaType().equals(Body.SDP));
        List<Consumer<Consumer<SipResponse>>> copies = new ArrayList<>();
        for (Target target : targets) {
            for (Optional<MessageKey> csk : signallingKeys.inUseFor(user, target.flow)) {
                SipRequest request = request(byMsrp ? "INVITE" : "MESSAGE", target, service);
                List<Body> parts = parts(user, info, signallingKeys.protect(binary, csk));
                Call call = new Call(Lab.PSI, user.toString());
                csk.ifPresent(key -> xml.useInCall(call.callId(), key));
                copies.add(answer -> {
                    if (byMsrp) {
                        large.send(
                                side(target.flow, usesTls(user, target.flow), service),
                                call,
                                request,
                                parts,
                                outcome -> answer.accept(response(outcome)));
                    } else {
                        transmit(call.next(request.with(multipart.pack(parts))), target.flow, answer);
                    }
                });
            }
        }
        if (copies.isEmpty()) {
            then.accept(SipResponse.of(settings.core() == null ? 404 : 503));
        }
        List<SipResponse> answers = new ArrayList<>();
        copies.forEach(copy -> copy.accept(answer -> {
            boolean reported = answers.stream().anyMatch(SipResponse::isSuccess);
            answers.add(answer);
            if (!reported && (answer.isSuccess() || answers.size() == copies.size())) {
                // A 6xx says more than a 4xx (RFC 3261 16.7).
                then.accept(Collections.min(
                        answers, Comparator.comparingInt(each -> each.status() < 600 ? each.status() : 300)));
            }
        }));
    }

    /** Sends a request on the given flow, or through the SIP core if the lab is behind a core. */
    public void request(SipRequest request, Flow flow, Consumer<SipResponse> then) {
        InetSocketAddress sipCore = settings.core();
        if (sipCore == null) {
            transmit(request, flow, then);
        } else {
            withCore(
                    sipCore,
                    open -> open.ifPresentOrElse(
                            viaCore -> transmit(request, viaCore, then), () -> then.accept(SipResponse.of(503))));
        }
    }

    private void transmit(SipRequest request, Flow flow, Consumer<SipResponse> then) {
        xml.protect(request, flow)
                .ifPresentOrElse(
                        ready -> agent.send(ready, flow, TIMEOUT, outcome -> then.accept(xml.open(response(outcome)))),
                        () -> then.accept(SipResponse.of(480)));
    }

    public static SipResponse response(Outcome outcome) {
        return outcome instanceof Outcome.Answered answered
                ? answered.response()
                : SipResponse.of(outcome instanceof Outcome.Unanswered ? 408 : 480);
    }

    /** Whether the user is connected by TLS. Behind a SIP core, only the user's Contact shows that. */
    private boolean usesTls(McDataId user, Flow flow) {
        return settings.core() == null
                ? flow.transport() == Transport.TLS
                : registrar.bindings(user).stream()
                        .anyMatch(binding -> binding.uri().contains(";transport=tls"));
    }

    /** The lab's end of a dialog with whoever is on that flow. */
    public LocalMediaSettings side(Flow flow, boolean tls, McDataService service) {
        InetSocketAddress local = flow.local();
        return new LocalMediaSettings(
                local.getAddress().isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : local.getAddress(),
                "<" + Lab.PSI + ">" + service.contactParameters() + ";isfocus",
                true,
                tls,
                settings.tls(),
                (call, request, then) ->
                        request(call.next(request), flow, answer -> then.accept(new Outcome.Answered(answer))));
    }

    private void withCore(InetSocketAddress sipCore, Consumer<Optional<Flow>> then) {
        if (core != null && core.isOpen()) {
            then.accept(Optional.of(core));
            return;
        }
        awaitingCore.add(then);
        if (awaitingCore.size() == 1) {
            InetSocketAddress local = new InetSocketAddress(settings.address().getAddress(), 0);
            agent.network().connect(local, sipCore, null, TIMEOUT).whenComplete((flow, failure) -> {
                core = flow;
                List<Consumer<Optional<Flow>>> waiting = List.copyOf(awaitingCore);
                awaitingCore.clear();
                waiting.forEach(each -> each.accept(Optional.ofNullable(flow)));
            });
        }
    }
}
