package io.mcdata.sip.internal.link;

import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.ua.UserAgent;
import io.mcdata.sip.internal.wire.SipRequest;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends the requests of one UDP flow. A large request moves to a TCP connection beside the flow (RFC 3261 18.1.1), and
 * only a few MESSAGE requests are on UDP at once. A request's timeout starts when the request leaves. Loop only.
 */
public final class UdpRequestSender {
    /**
     * The most MESSAGE requests on UDP at once. RFC 3428 clause 8 allows one for each URI, but every MCData message
     * goes to the same URI, so one slow recipient would then hold up all the others.
     */
    private static final int MAX_OVERLAPPING_MESSAGES = 8;

    private static final int MAX_WAITING = 10_000;
    private static final int MAX_DATAGRAM = 65_000;

    /** After TCP fails, large requests go by UDP for this long before TCP is tried again. */
    private static final Duration TCP_RETRY_GAP = Duration.ofSeconds(30);

    /** After this much silence, the sender checks whether the server's port is closed. */
    private static final Duration PORT_CHECK_DELAY = Duration.ofSeconds(1);

    /** What the sender needs beside its UDP flow. Each future completes on the loop. */
    public interface Sockets {
        /** Gives a TCP flow to the same server. */
        CompletableFuture<Flow> connectByTcp();

        CompletableFuture<Boolean> isUdpPortClosed();
    }

    private record Waiting(SipRequest request, int size, Consumer<Outcome> then) {
        boolean isData() {
            return request.method().equals("MESSAGE") && !request.isControlMessage();
        }
    }

    private final UserAgent agent;
    private final Sockets sockets;
    private final Scheduler loop;
    private final Flow udp;
    private final int sizeLimit;
    private final Duration timeout;
    private final Queue<Waiting> messages = new ArrayDeque<>();

    /** The requests that carry no data. They wait apart, so that a REGISTER or an alert never waits behind data. */
    private final Queue<Waiting> otherRequests = new ArrayDeque<>();

    private @Nullable Flow tcp;
    private Duration nextTcpTry;
    private int overlappingMessages;
    private boolean connecting;
    private boolean checkingPort;
    private boolean sending;
    private boolean stopped;

    public UdpRequestSender(
            UserAgent agent, Sockets sockets, Scheduler loop, Flow udp, int sizeLimit, Duration timeout) {
        this.agent = agent;
        this.sockets = sockets;
        this.loop = loop;
        this.udp = udp;
        this.sizeLimit = sizeLimit;
        this.timeout = timeout;
        nextTcpTry = loop.elapsed();
    }

    /** Sends or queues the request. Messages keep their order, and so do the other requests. */
    public void send(SipRequest request, Consumer<Outcome> then) {
        Waiting waiting = new Waiting(request, UserAgent.sizeOn(udp, request), then);
        Queue<Waiting> queue = waiting.isData() ? messages : otherRequests;
        if (queue.size() >= MAX_WAITING) {
            then.accept(new Outcome.Unsent(
                    SendResult.Obstacle.QUEUE_FULL, MAX_WAITING + " requests wait for their turn on UDP"));
            return;
        }
        queue.add(waiting);
        sendWaiting();
    }

    private void sendWaiting() {
        // A request that fails at once calls back into this method.
        if (sending) {
            return;
        }
        sending = true;
        try {
            boolean progress = true;
            while (progress && !stopped) {
                progress = sendFirst(otherRequests) || sendFirst(messages);
            }
        } finally {
            sending = false;
        }
    }

    /** Returns false if the queue is empty, or its first request must go on waiting. */
    private boolean sendFirst(Queue<Waiting> queue) {
        Waiting first = queue.peek();
        if (first == null) {
            return false;
        }
        boolean large = first.size > sizeLimit;
        if (large && tcp != null && tcp.isOpen()) {
            sendByTcp(queue.remove(), tcp);
        } else if (large && loop.elapsed().compareTo(nextTcpTry) >= 0) {
            connect();
            // A host's stack gives its flow at once.
            return !connecting;
        } else if (first.size > MAX_DATAGRAM) {
            String why = large ? "the server refuses TCP" : "the request may not move to TCP";
            queue.remove()
                    .then
                    .accept(new Outcome.Unsent(
                            SendResult.Obstacle.TOO_LARGE,
                            why + ", and the limit on UDP is " + MAX_DATAGRAM + " octets"));
        } else if (first.isData() && overlappingMessages >= MAX_OVERLAPPING_MESSAGES) {
            return false;
        } else {
            // RFC 3261 18.1.1: when TCP is refused, a large request goes by UDP after all.
            sendByUdp(queue.remove());
        }
        return true;
    }

    private void connect() {
        if (connecting) {
            return;
        }
        connecting = true;
        sockets.connectByTcp().whenComplete((connection, failure) -> {
            connecting = false;
            if (failure != null || !connection.isOpen()) {
                nextTcpTry = loop.elapsed().plus(TCP_RETRY_GAP);
            } else if (stopped) {
                connection.close();
            } else {
                tcp = connection;
            }
            sendWaiting();
        });
    }

    /**
     * Sends on the TCP connection. The keep-alive tests only UDP, so only an unanswered request shows that a firewall
     * has forgotten the connection.
     */
    private void sendByTcp(Waiting waiting, Flow connection) {
        long heard = connection.heard();
        agent.send(waiting.request, connection, timeout, outcome -> {
            if (outcome instanceof Outcome.Unsent unsent
                    && unsent.obstacle() == SendResult.Obstacle.OFFLINE
                    && !stopped) {
                // A host's stack connects only when it sends, so a refusal of TCP shows here.
                connection.abort();
                tcp = null;
                nextTcpTry = loop.elapsed().plus(TCP_RETRY_GAP);
                send(waiting.request, waiting.then);
                return;
            }
            if (metSilence(outcome, connection, heard)) {
                connection.abort();
            }
            waiting.then.accept(
                    outcome instanceof Outcome.Answered answered
                            ? answered.withRemark("the request went by TCP, because its " + waiting.size
                                    + " octets are over the UDP size limit of " + sizeLimit)
                            : outcome);
        });
    }

    private void sendByUdp(Waiting waiting) {
        long heard = udp.heard();
        int places = waiting.isData() ? 1 : 0;
        overlappingMessages += places;
        Scheduler.Timer portCheck = loop.schedule(PORT_CHECK_DELAY, () -> checkPort(heard));
        agent.send(waiting.request, udp, timeout, outcome -> {
            portCheck.cancel();
            overlappingMessages -= places;
            if (metSilence(outcome, udp, heard)) {
                // Otherwise a long queue would wait for a silent server, one timeout after another.
                failAll(messages, "the server has stopped answering");
            }
            waiting.then.accept(outcome);
            sendWaiting();
        });
    }

    /** Whether the request timed out, and nothing at all has come on the flow since the request left. */
    private static boolean metSilence(Outcome outcome, Flow flow, long heardBefore) {
        return outcome instanceof Outcome.Unanswered unanswered && unanswered.timedOut() && flow.heard() == heardBefore;
    }

    /**
     * Fails the requests after an ICMP port unreachable error (RFC 3261 18.4), unless the server has sent anything
     * meanwhile.
     */
    private void checkPort(long heardBefore) {
        if (checkingPort || stopped || udp.heard() != heardBefore) {
            return;
        }
        checkingPort = true;
        sockets.isUdpPortClosed().thenAccept(closed -> {
            checkingPort = false;
            if (closed && !stopped && udp.heard() == heardBefore) {
                String cause = "the server's UDP port is closed";
                failAll(messages, cause);
                agent.abandon(udp, cause);
            }
        });
    }

    private static void failAll(Queue<Waiting> queue, String cause) {
        List<Waiting> failed = List.copyOf(queue);
        queue.clear();
        failed.forEach(each -> each.then.accept(new Outcome.Unsent(SendResult.Obstacle.OFFLINE, cause)));
    }

    /** Sends nothing more. The requests that still wait end as not sent. */
    public void stop(String cause) {
        stopped = true;
        failAll(otherRequests, cause);
        failAll(messages, cause);
    }

    /** Closes the TCP connection at once, if there is one. */
    public void abortConnection() {
        if (tcp != null) {
            tcp.abort();
        }
    }
}
