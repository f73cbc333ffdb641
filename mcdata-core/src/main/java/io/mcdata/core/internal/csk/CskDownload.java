package io.mcdata.core.internal.csk;

import io.mcdata.codec.Octets;
import io.mcdata.core.Scheduler;
import io.mcdata.security.KeyExchange;
import io.mcdata.security.MessageKey;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.ProtectionException.Reason;
import io.mcdata.security.internal.mikey.IMessage;
import io.mcdata.security.internal.payload.KeyId;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Takes a new CSK from the server (TS 24.282 7.2.5, TS 33.180 5.8). Use it only on the event loop. */
public final class CskDownload {
    /** How long before a downloaded key expires the client uploads a new key. */
    private static final Duration LEAD = Duration.ofMinutes(1);

    /** How many downloads may wait for the worker thread. */
    private static final int MAX_WAITING = 8;

    /** How far the client's clock may be ahead of the server's when a download's time is compared with our own. */
    private static final Duration CLOCK_ALLOWANCE = Duration.ofMinutes(5);

    private record Opened(MessageKey key, Instant madeAt) {}

    private final CskRing csks;
    private final IdentityKeys identity;
    private final CskRenewal renewal;
    private final Scheduler clock;
    private int waiting;

    /** The time in the last download that was taken, by the server's clock. */
    private Instant lastMadeAt = Instant.MIN;

    public CskDownload(CskRing csks, IdentityKeys identity, CskRenewal renewal, Scheduler clock) {
        this.csks = csks;
        this.identity = identity;
        this.renewal = renewal;
        this.clock = clock;
    }

    /** Whether the content of an application/mikey part is an I_MESSAGE that brings a CSK. Nothing is verified. */
    public static boolean isOne(Octets part) {
        try {
            return IMessage.parse(part.toByteArray()).csbId().purpose() == KeyId.Purpose.CSK;
        } catch (ProtectionException e) {
            return false;
        }
    }

    public boolean isBusy() {
        return waiting >= MAX_WAITING;
    }

    /**
     * Checks the I_MESSAGE, and sends under its key from then on. A failure is a {@link ProtectionException}.
     *
     * @param servers the identities that may sign a download, from the settings and never from the request
     */
    public CompletableFuture<Void> receive(Octets part, List<String> servers) {
        waiting++;
        byte[] bytes = part.toByteArray();
        return identity.run((exchange, now, endOfKeyPeriod) -> new Opened(
                        unwrap(exchange, bytes, servers), IMessage.parse(bytes).time(now)))
                .whenComplete((opened, failure) -> waiting--)
                .thenCompose(opened -> {
                    try {
                        adopt(opened);
                        return CompletableFuture.completedFuture(null);
                    } catch (ProtectionException e) {
                        return CompletableFuture.failedFuture(e);
                    }
                });
    }

    private static MessageKey unwrap(KeyExchange exchange, byte[] iMessage, List<String> servers)
            throws ProtectionException {
        try {
            return exchange.unwrap(iMessage, servers.get(0));
        } catch (ProtectionException e) {
            if (e.reason() != Reason.NOT_AUTHENTIC || servers.size() == 1) {
                throw e;
            }
            return unwrap(exchange, iMessage, servers.subList(1, servers.size()));
        }
    }

    private void adopt(Opened opened) throws ProtectionException {
        MessageKey key = opened.key;
        if (csks.current().filter(key::equals).isPresent()) {
            // The server has missed our answer, and repeats the download.
            return;
        }
        // Nothing is remembered across a restart, so the start itself bounds the age of a download.
        Instant ownBound = clock.now().minus(csks.sinceStartOrUpload()).minus(CLOCK_ALLOWANCE);
        Instant earliest = Collections.max(List.of(lastMadeAt, ownBound));
        if (opened.madeAt.isBefore(earliest) || csks.hasExchanged(key.id())) {
            throw new ProtectionException(
                    Reason.EXPIRED,
                    key + " of " + opened.madeAt + " has been used before or is older than " + earliest
                            + ". It is a replay, or one of the two clocks is wrong");
        }
        if (clock.now().isAfter(key.validUntil())) {
            throw new ProtectionException(
                    Reason.EXPIRED, key + " expired at " + key.validUntil() + "; check both clocks");
        }
        CskRing.Exchanged csk = new CskRing.Exchanged(key, null);
        lastMadeAt = opened.madeAt.truncatedTo(ChronoUnit.SECONDS);
        csks.add(csk);
        csks.use(csk);
        renewal.planFor(renewalTime(key.validUntil()));
    }

    /** A short-lived key is used for half of its life, so that renewals and downloads do not chase each other. */
    private Instant renewalTime(Instant expiry) {
        return expiry.equals(Instant.MAX)
                ? expiry
                : expiry.minus(Collections.min(
                        List.of(LEAD, Duration.between(clock.now(), expiry).dividedBy(2))));
    }
}
