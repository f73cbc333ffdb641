package io.mcdata.sip.internal.link;

import io.mcdata.core.Scheduler;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Finds a dead or half-open link. A connection gets CRLF pings (RFC 5626 4.4.1). Not every server answers those, and
 * UDP has none, so silence is first tested with a SIP request. Any bytes from the server count as an answer. A server
 * that has closed the connection on a ping gets only SIP requests from then on.
 */
public final class KeepAlive {
    private static final Duration MAX_ANSWER_WAIT = Duration.ofSeconds(5);

    private final ServerLink link;
    private final Scheduler loop;
    private final Runnable probe;
    private final Runnable dead;
    private final Set<InetSocketAddress> closingOnPing = new HashSet<>();
    private Duration interval = Duration.ZERO;
    private Scheduler.Timer timer = () -> {};
    private boolean checking;

    /** The value of {@link ServerLink#heard} when the last ping left, or -1 while no ping awaits an answer. */
    private long heardAtPing = -1;

    public KeepAlive(ServerLink link, Scheduler loop, Runnable probe, Runnable dead) {
        this.link = link;
        this.loop = loop;
        this.probe = probe;
        this.dead = dead;
    }

    /** Tests the link at this interval. An interval of zero turns the tests off. */
    public void start(Duration every) {
        stop();
        interval = every;
        if (!every.isZero()) {
            timer = loop.schedule(every, this::checkNow);
        }
    }

    public void stop() {
        timer.cancel();
        interval = Duration.ZERO;
        checking = false;
        heardAtPing = -1;
    }

    public void connectionClosed() {
        if (link.heard() == heardAtPing) {
            closingOnPing.add(link.server());
        }
    }

    public void checkNow() {
        if (interval.isZero() || checking) {
            return;
        }
        checking = true;
        long before = link.heard();
        Runnable byRequest = () -> {
            unlessHeard(before, dead);
            probe.run();
        };
        if (!closingOnPing.contains(link.server()) && link.ping()) {
            heardAtPing = before;
            unlessHeard(before, byRequest);
        } else {
            byRequest.run();
        }
    }

    private void unlessHeard(long before, Runnable otherwise) {
        Duration answerWait = Collections.min(List.of(MAX_ANSWER_WAIT, interval));
        timer.cancel();
        timer = loop.schedule(answerWait, () -> {
            heardAtPing = -1;
            if (link.heard() == before) {
                otherwise.run();
            } else {
                checking = false;
                timer = loop.schedule(interval.minus(answerWait), this::checkNow);
            }
        });
    }
}
