package io.mcdata.sip.internal.ua;

import io.mcdata.core.Scheduler;
import io.mcdata.sip.Transport;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.wire.Header;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An INVITE's client transaction, with its ACK and CANCEL (RFC 3261 9.1, 13.2.2.4 and 17.1.1, RFC 6026). JAIN-SIP's
 * would build those from the skeleton, and leaves a repeated 2xx to its dialog layer.
 */
final class Invitation {
    static final Duration T1 = Duration.ofMillis(500);

    /** How long repeats can still come. */
    static final Duration LINGER = T1.multipliedBy(64);

    private final UserAgent agent;
    private final Scheduler loop;
    private final SipRequest invite;
    private final Flow flow;
    private final Runnable ringing;
    private final Consumer<SipResponse> then;
    private Scheduler.Timer repeat = () -> {};
    private boolean proceeding;
    private boolean abandoned;
    private @Nullable String winner;

    Invitation(
            UserAgent agent,
            Scheduler loop,
            SipRequest invite,
            Flow flow,
            Runnable ringing,
            Consumer<SipResponse> then) {
        this.ringing = ringing;
        this.agent = agent;
        this.loop = loop;
        this.invite = invite;
        this.flow = flow;
        this.then = then;
    }

    void start() throws IOException {
        agent.transmit(flow, invite.encode());
        if (flow.transport() == Transport.UDP) {
            repeatAfter(T1);
        }
    }

    private void repeatAfter(Duration gap) {
        repeat = loop.schedule(gap, () -> {
            agent.transmitIfPossible(flow, invite);
            repeatAfter(gap.multipliedBy(2));
        });
    }

    void received(SipResponse response) {
        repeat.cancel();
        if (response.status() < 200) {
            boolean first = !proceeding;
            proceeding = true;
            if (response.status() > 100) {
                ringing.run();
            }
            if (first && abandoned) {
                cancel();
            }
            return;
        }
        String to = response.header("To").orElse("");
        boolean first = winner == null;
        winner = first ? to : winner;
        if (response.isSuccess()) {
            acknowledge(response, invite.tag("To").isEmpty() && (abandoned || !to.equals(winner)));
        } else {
            agent.transmitIfPossible(flow, sameHop("ACK", to));
        }
        if (first && !abandoned) {
            then.accept(response);
        }
    }

    /** A dialog that nobody wants, because it came late or from a second device, is ended at once. */
    private void acknowledge(SipResponse success, boolean unwanted) {
        Call dialog = Call.of(invite);
        dialog.establish(success);
        dialog.retarget(success);
        List<Header> credentials = copied("Authorization", "Proxy-Authorization");
        dialog.inDialog("ACK")
                .ifPresent(ack -> agent.transmitIfPossible(
                        flow, UserAgent.withVia(dialog.current(ack).with(credentials), flow)));
        dialog.inDialog("BYE")
                .filter(bye -> unwanted)
                .ifPresent(bye -> agent.send(dialog.next(bye), flow, LINGER, outcome -> {}));
    }

    /** A CANCEL may go only after a provisional response. */
    void abandon() {
        repeat.cancel();
        abandoned = true;
        if (proceeding) {
            cancel();
        }
    }

    private void cancel() {
        if (winner == null) {
            agent.sendAsItIs(sameHop("CANCEL", invite.header("To").orElse("")), flow, LINGER, outcome -> {});
        }
    }

    private SipRequest sameHop(String method, String to) {
        return SipRequest.of(method, invite.uri())
                .with(copied("Via", "Route", "Max-Forwards", "From", "Call-ID"))
                .with("To", to)
                .with("CSeq", Call.sequence(invite) + " " + method);
    }

    private List<Header> copied(String... names) {
        return invite.headers().stream()
                .filter(header -> Stream.of(names).anyMatch(header::is))
                .toList();
    }
}
