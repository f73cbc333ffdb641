package io.mcdata.offnet.internal;

import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.SdsNotification;
import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.core.internal.carrier.Carrier;
import io.mcdata.core.internal.carrier.Envelope;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * Sends each message and notification as repeated datagrams (TS 24.282 9.3.2.2, 9.3.2.3 and 12.3.5). Use it only on the
 * event loop.
 */
final class DatagramSender implements Carrier {
    /** The largest UDP payload on IPv4, in octets. */
    static final int MAX_DATAGRAM = 65_507;

    interface Wire {
        void send(byte[] datagram, InetSocketAddress to) throws IOException;
    }

    private final OffNetworkSettings settings;
    private final Scheduler loop;
    private final Wire wire;

    /** The datagrams being repeated. The outbox bounds their number, since each is unanswered until its last copy. */
    private final Set<Copies> running = new LinkedHashSet<>();

    DatagramSender(OffNetworkSettings settings, Scheduler loop, Wire wire) {
        this.settings = settings;
        this.loop = loop;
        this.wire = wire;
    }

    @Override
    public CompletableFuture<SendResult> send(Envelope envelope) {
        McDataMessage signalling = envelope.signalling().get(0);
        boolean notification = signalling instanceof SdsNotification;
        // A notification goes only to the message's sender, at the configured address and never the datagram's source.
        McDataId target = notification || envelope.group() == null ? envelope.recipient() : envelope.group();
        InetSocketAddress address = settings.peers().get(target);
        if (!notification && settings.barred().contains(target)) {
            return notSent(SendResult.Obstacle.NOT_ALLOWED, "AllowedSDS is false for " + target);
        }
        if (address == null) {
            return notSent(SendResult.Obstacle.NO_ADDRESS, "there is no address for " + target);
        }
        if (!Datagrams.fits(envelope)) {
            return notSent(
                    SendResult.Obstacle.NOT_ALLOWED,
                    "an off-network message has no place for a file, an "
                            + "alias, application metadata or a group's protection");
        }
        int size = envelope.size();
        byte[] datagram = size > MAX_DATAGRAM ? null : Datagrams.write(envelope);
        if (datagram == null || datagram.length > MAX_DATAGRAM) {
            return notSent(
                    SendResult.Obstacle.TOO_LARGE,
                    "it needs " + (datagram == null ? "at least " + size : datagram.length)
                            + " octets, and the limit for a datagram is " + MAX_DATAGRAM);
        }
        Copies copies = new Copies(datagram, address, notification ? settings.notifications() : settings.messages());
        running.add(copies);
        copies.next();
        return copies.result;
    }

    @Override
    public boolean keepsOrder() {
        return false;
    }

    @Override
    public boolean isOffNetwork() {
        return true;
    }

    @Override
    public boolean takesEntriesForServer() {
        return settings.sendsQueuedDirect();
    }

    private static CompletableFuture<SendResult> notSent(SendResult.Obstacle obstacle, String cause) {
        return CompletableFuture.completedFuture(SendResult.notSent(obstacle, cause));
    }

    void close() {
        List.copyOf(running).forEach(Copies::end);
    }

    private final class Copies {
        final CompletableFuture<SendResult> result = new CompletableFuture<>();

        private final byte[] datagram;
        private final InetSocketAddress address;
        private final OffNetworkSettings.Repeats repeats;
        private Scheduler.Timer timer = () -> {};
        private int counter;
        private boolean anyCopySent;
        private String failure = "";

        Copies(byte[] datagram, InetSocketAddress address, OffNetworkSettings.Repeats repeats) {
            this.datagram = datagram;
            this.address = address;
            this.repeats = repeats;
        }

        void next() {
            try {
                wire.send(datagram, address);
                anyCopySent = true;
            } catch (IOException e) {
                failure = String.valueOf(e.getMessage());
            }
            counter++;
            if (counter < repeats.copies()) {
                timer = loop.schedule(repeats.gap(), this::next);
            } else {
                end();
            }
        }

        void end() {
            timer.cancel();
            running.remove(this);
            result.complete(
                    anyCopySent
                            ? SendResult.accepted()
                            : SendResult.notSent(
                                    SendResult.Obstacle.OFFLINE,
                                    "cannot send to " + address.getAddress().getHostAddress() + ": " + failure));
        }
    }
}
