package io.mcdata.sip.internal.ua;

import io.mcdata.core.Scheduler;
import io.mcdata.sip.internal.wire.SipRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Repeats a 2xx to an INVITE until its ACK, and absorbs repeats of that INVITE (RFC 3261 13.3.1.4, RFC 6026). */
final class Acceptances {
    private static final Duration T2 = Duration.ofSeconds(4);

    private final Scheduler loop;
    private final Map<String, Scheduler.Timer> repeats = new HashMap<>();

    /** By Call-ID, for as long as an ACK is missing. */
    private final Map<String, List<Runnable>> waiting = new HashMap<>();

    Acceptances(Scheduler loop) {
        this.loop = loop;
    }

    private static String key(SipRequest request) {
        return request.header("Call-ID").orElse("") + " " + Call.sequence(request) + " "
                + request.tag("From").orElse("");
    }

    int size() {
        return repeats.size();
    }

    /** On a connection too, since a later hop may be UDP. */
    void add(SipRequest invite, Runnable sendAgain) {
        String key = key(invite);
        repeatAfter(Invitation.T1, key, sendAgain);
        waiting.putIfAbsent(invite.header("Call-ID").orElse(""), new ArrayList<>());
        loop.schedule(Invitation.LINGER, () -> {
            Optional.ofNullable(repeats.remove(key)).ifPresent(Scheduler.Timer::cancel);
            release(invite);
        });
    }

    void afterAck(String callId, Runnable task) {
        Optional.ofNullable(waiting.get(callId)).ifPresentOrElse(tasks -> tasks.add(task), task);
    }

    private void release(SipRequest request) {
        Optional.ofNullable(waiting.remove(request.header("Call-ID").orElse("")))
                .ifPresent(tasks -> tasks.forEach(Runnable::run));
    }

    private void repeatAfter(Duration gap, String key, Runnable sendAgain) {
        repeats.put(key, loop.schedule(gap, () -> {
            sendAgain.run();
            repeatAfter(Collections.min(List.of(gap.multipliedBy(2), T2)), key, sendAgain);
        }));
    }

    /** Whether it is such an INVITE again, or its ACK. */
    boolean absorbs(SipRequest request) {
        boolean ack = request.method().equals("ACK");
        Scheduler.Timer repeat = ack || request.method().equals("INVITE") ? repeats.get(key(request)) : null;
        if (ack && repeat != null) {
            repeat.cancel();
            release(request);
        }
        return repeat != null;
    }
}
