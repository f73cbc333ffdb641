package io.mcdata.sip.internal.media;

import io.mcdata.core.Scheduler;
import io.mcdata.msrp.internal.MsrpRefusal;
import io.mcdata.msrp.internal.MsrpSession;
import java.time.Duration;

/**
 * Sends an empty SEND on an idle connection, so that a NAT or a firewall does not forget the connection (RFC 4975
 * 7.1.1). The answer never ends the session. A peer that refuses or ignores the SEND gets no further keep-alive. Used
 * only on the event loop.
 */
final class MsrpKeepAlive {
    /** A connection is probed after one to two of these gaps without anything from the peer. */
    private static final Duration GAP = Duration.ofSeconds(60);

    private final MediaPlane plane;
    private final MsrpSession session;
    private Scheduler.Timer timer = () -> {};
    private boolean stopped;

    MsrpKeepAlive(MediaPlane plane, MsrpSession session) {
        this.plane = plane;
        this.session = session;
    }

    void start() {
        if (stopped) {
            return;
        }
        long before = session.activity();
        timer = plane.loop.schedule(GAP, () -> {
            if (session.activity() != before) {
                start();
            } else if (plane.sendsKeepAlives) {
                probe();
            }
        });
    }

    private void probe() {
        session.sendEmpty()
                .whenComplete((done, thrown) -> plane.loop.offer(() -> {
                    if (thrown == null) {
                        start();
                    } else if (thrown instanceof MsrpRefusal || !stopped) {
                        // The server refused the SEND or hung up, so later sessions send no keep-alive either.
                        plane.sendsKeepAlives = false;
                    }
                }));
    }

    void stop() {
        stopped = true;
        timer.cancel();
    }
}
