package io.mcdata.sip.internal.stream;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.SendResult;
import io.mcdata.core.internal.loop.EventLoop;
import io.mcdata.msrp.internal.MsrpRefusal;
import io.mcdata.msrp.internal.MsrpSession;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.SipResponse;
import java.io.InputStream;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Holds one dialog's outgoing messages until each has an outcome, and reports MSRP's answers as SIP outcomes. Messages
 * wait here until MSRP has connected. Used only on the event loop.
 */
public final class MsrpSendQueue {
    private record Send(String name, String type, long size, InputStream content, CompletableFuture<Outcome> result) {}

    private final EventLoop loop;
    private final boolean carriesFile;
    private final Consumer<String> problems;
    private final Consumer<String> broken;
    private final Runnable afterOutcome;
    private final Set<Send> sending = new LinkedHashSet<>();
    private @Nullable MsrpSession session;
    private long peerMaxSize = Long.MAX_VALUE;

    /**
     * Creates an empty queue.
     *
     * @param broken gets the cause when the peer reports that the way to the far end has failed
     * @param afterOutcome runs after each message has got its own outcome
     */
    public MsrpSendQueue(
            EventLoop loop,
            boolean carriesFile,
            Consumer<String> problems,
            Consumer<String> broken,
            Runnable afterOutcome) {
        this.loop = loop;
        this.carriesFile = carriesFile;
        this.problems = problems;
        this.broken = broken;
        this.afterOutcome = afterOutcome;
    }

    /** Sends the waiting messages, and all later messages, on a session that has connected. */
    public void start(MsrpSession connected, long peerMaxSize) {
        session = connected;
        this.peerMaxSize = peerMaxSize;
        sending.forEach(this::transmit);
    }

    /** Adds a message. The name identifies the message in a problem, if the peer reports a failure after its 200. */
    public CompletableFuture<Outcome> add(String name, String type, long size, InputStream content) {
        Send send = new Send(name, type, size, content, new CompletableFuture<>());
        sending.add(send);
        if (session != null) {
            transmit(send);
        }
        return send.result;
    }

    /** Whether every message has its outcome. */
    public boolean isEmpty() {
        return sending.isEmpty();
    }

    /** Gives this outcome to every message that has no answer yet. */
    public void endAll(Outcome outcome) {
        List<Send> unanswered = List.copyOf(sending);
        sending.clear();
        unanswered.forEach(each -> each.result.complete(outcome));
    }

    private void transmit(Send send) {
        if (send.size > peerMaxSize) {
            String cause =
                    "the MSRP peer takes at most " + peerMaxSize + " octets (a=max-size), and this has " + send.size;
            loop.offer(() -> sent(send, new Outcome.Unsent(SendResult.Obstacle.TOO_LARGE, cause)));
            return;
        }
        // The session keeps the callback after the 200, so the callback must not hold the content.
        String name = send.name;
        requireNonNull(session)
                .send(send.type, send.size, send.content, status -> loop.offer(() -> failedLate(name, status)))
                .whenComplete((done, thrown) -> loop.offer(() -> sent(send, outcome(thrown))));
    }

    private void sent(Send send, Outcome outcome) {
        if (sending.remove(send)) {
            send.result.complete(outcome);
            afterOutcome.run();
        }
    }

    private Outcome outcome(@Nullable Throwable thrown) {
        if (thrown == null) {
            return new Outcome.Answered(SipResponse.of(200));
        } else if (thrown instanceof MsrpRefusal refusal) {
            return refused(refusal.status());
        } else if (requireNonNull(session).ended().isDone()) {
            return new Outcome.Unanswered(String.valueOf(thrown.getMessage()));
        }
        return new Outcome.Unsent(
                carriesFile ? SendResult.Obstacle.UNREADABLE : SendResult.Obstacle.QUEUE_FULL,
                String.valueOf(thrown.getMessage()));
    }

    /** Reports a failure REPORT that followed the 200. After 408 the way to the far end is broken (RFC 4975 7.1.4). */
    private void failedLate(String name, int status) {
        problems.accept(name + " was accepted, but may not have arrived: the MSRP peer then reported " + status);
        if (status == 408) {
            broken.accept("the MSRP peer reported 408: a hop further on has failed");
        }
    }

    /** 408 says that a hop further on has failed (RFC 4975 10.4), and MSRP defines no status from 201 to 399. */
    private static Outcome refused(int status) {
        return status == 408 || status < 400
                ? new Outcome.Unanswered("the transfer broke: the MSRP peer answered " + status)
                : new Outcome.Answered(SipResponse.of(status));
    }
}
