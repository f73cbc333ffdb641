package io.mcdata.sip.internal.link;

import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.request.McDataService;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.sip.internal.xml.ClientXmlProtection;
import java.time.Duration;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Sends requests to the participating function, by the registered route, with credentials and protected XML. */
public final class RequestSender {
    /** The Expires value that TS 24.282 asks for in PUBLISH and SUBSCRIBE: 2^32 - 1 seconds. */
    public static final long FOR_EVER = 0xFFFF_FFFFL;

    private final ClientSettings settings;
    private final Registration registration;
    private final DigestClient digest;
    private final ClientXmlProtection xml;
    private final BiConsumer<SipRequest, Outcome> observer;
    private int unanswered;

    /** Creates the sender. The observer gets the outcome of each request outside a dialog before the caller does. */
    public RequestSender(
            ClientSettings settings,
            Registration registration,
            ClientXmlProtection xml,
            BiConsumer<SipRequest, Outcome> observer) {
        this.observer = observer;
        this.xml = xml;
        this.settings = settings;
        this.registration = registration;
        digest = registration.newDigestClient();
    }

    /** Starts a request to the participating function, for a procedure that is not about one service. */
    public SipRequest toPsi(String method) {
        return SipRequest.of(method, settings.psi().toString()).with("P-Preferred-Service", McDataService.ICSI);
    }

    public Call newCall() {
        return newCall(settings.psi().toString());
    }

    /** Starts a call to that URI, from the public identity in use. */
    public Call newCall(String to) {
        return registration.newCall(to);
    }

    public String contact() {
        return "<" + registration.dialogContactUri() + ">";
    }

    public Body pack(List<Body> parts) {
        return xml.pack(parts);
    }

    public List<Body> unpack(Body body) throws MalformedBodyException {
        return xml.unpack(body);
    }

    /** Registers with the parts that authorise the client. The registration writes the request around that body. */
    public void register(List<Body> parts, Consumer<Outcome> then) {
        xml.send(
                toPsi("REGISTER").with(pack(parts)),
                (ready, answered) -> registration.register(ready.body().orElseThrow(), answered),
                then);
    }

    public void send(SipRequest request, Consumer<Outcome> then) {
        send(newCall(), request, then);
    }

    public void send(Call call, SipRequest request, Consumer<Outcome> then) {
        transmit(call, request.withOnTop(registration.route()), outcome -> {
            observer.accept(request, outcome);
            then.accept(outcome);
        });
    }

    public void sendInDialog(Call call, SipRequest request, Consumer<Outcome> then) {
        transmit(call, request, then);
    }

    private void transmit(Call call, SipRequest request, Consumer<Outcome> then) {
        unanswered++;
        xml.send(request, (ready, answered) -> digest.send(call, ready, answered), outcome -> {
            unanswered--;
            then.accept(outcome);
        });
    }

    /** Whether no request waits for its answer. */
    public boolean isIdle() {
        return unanswered == 0;
    }

    /** Returns how long to wait before refreshing what was granted for that many seconds (TS 24.229 5.1.1.4.1). */
    public static Duration refreshDelay(long grantedSeconds) {
        return Duration.ofMillis(
                grantedSeconds > 1_200 ? (grantedSeconds - 600) * 1_000 : Math.max(grantedSeconds * 500, 1_000));
    }

    public static Duration refreshDelay(SipResponse grant) {
        return refreshDelay(
                grant.header("Expires").flatMap(HeaderSyntax::seconds).orElse(FOR_EVER));
    }
}
