package io.mcdata.core.internal.secure;

import static java.util.Objects.requireNonNullElse;

import io.mcdata.codec.Octets;
import io.mcdata.core.Dialect;
import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.core.internal.keyring.CryptoWorker;
import io.mcdata.core.internal.keyring.KeyRing;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.security.KeyExchange;
import io.mcdata.security.MessageKey;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.ProtectionException.Reason;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Makes the PCKs that we send with, one for each peer at a time. Each spelling of a peer's ID has a PCK of its own,
 * because an I_MESSAGE is encrypted for the exact spelling. Use it only on the event loop.
 */
final class PckIssuer {
    private static final int MAX_PEERS = 10_000;

    /**
     * The life of a fresh PCK. OpenMCX refuses an I_MESSAGE older than 300 s, and the rest of that time allows for a
     * second try and for clock error.
     */
    private static final Duration FRESH_LIFETIME = Duration.ofMinutes(2);

    /** A key, and the I_MESSAGE that brings it. */
    static final class Pck {
        final MessageKey key;
        final Octets iMessage;

        /** The last moment, by the date, at which the key is sent with. */
        private final Instant expiry;

        /** The elapsed time at which the key is retired, even if the clock has been set back. */
        private final Duration retiresAt;

        /** Whether the peer has shown that it holds the key. */
        boolean confirmed;

        Pck(MessageKey key, Octets iMessage, Instant expiry, Duration retiresAt) {
            this.retiresAt = retiresAt;
            this.key = key;
            this.iMessage = iMessage;
            this.expiry = expiry;
        }
    }

    private final SecuritySettings settings;
    private final KeyRing keys;
    private final Scheduler clock;
    private final CryptoWorker worker;

    private final Map<String, Pck> current = new BoundedMap<>(MAX_PEERS);
    private final Map<String, List<Consumer<CryptoWorker.Job<Pck>>>> waiting = new HashMap<>();

    PckIssuer(SecuritySettings settings, KeyRing keys, Scheduler clock, CryptoWorker worker) {
        this.settings = settings;
        this.keys = keys;
        this.clock = clock;
        this.worker = worker;
    }

    /**
     * Reports the peer's PCK, in the order of the calls. The limit on unanswered sends bounds the callers that wait.
     */
    void forPeer(McDataId peer, Consumer<CryptoWorker.Job<Pck>> then) throws ProtectionException {
        Pck pck = current.get(peer.toString());
        if (pck != null
                && !clock.now().isBefore(pck.key.validFrom())
                && !clock.now().isAfter(pck.expiry)
                && clock.elapsed().compareTo(pck.retiresAt) <= 0) {
            then.accept(() -> pck);
        } else if (waiting.containsKey(peer.toString())) {
            waiting.get(peer.toString()).add(then);
        } else {
            make(peer, then);
        }
    }

    private void make(McDataId peer, Consumer<CryptoWorker.Job<Pck>> first) throws ProtectionException {
        Instant now = clock.now().truncatedTo(ChronoUnit.SECONDS);
        keys.requireSigningKeys(now);
        Duration lifetime = settings.dialect().has(Dialect.Switch.FRESH_PCK)
                ? Collections.min(List.of(settings.pckLifetime(), FRESH_LIFETIME))
                : settings.pckLifetime();
        Duration retiresAt = clock.elapsed().plus(lifetime);
        Instant expiry = Collections.min(List.of(now.plus(lifetime), keys.endOfNextPeriod(peer, now)));
        // A peer that is told no expiry may answer under our key long after we have stopped sending with it.
        Instant honouredUntil =
                settings.dialect().has(Dialect.Switch.BARE_PCK) ? now.plus(KeyExchange.MAX_PCK_LIFETIME) : expiry;
        KeyExchange exchange = settings.keyExchange(keys.kmsKeys(), now);

        waiting.put(peer.toString(), new ArrayList<>(List.of(first)));
        worker.run(
                () -> {
                    MessageKey key = exchange.newPck(peer.toString()).withValidity(now, honouredUntil);
                    return new Pck(key, settings.mikeyPart(exchange.wrap(key, peer.toString())), expiry, retiresAt);
                },
                made -> {
                    CryptoWorker.Job<Pck> kept = () -> keep(peer, made.get());
                    requireNonNullElse(waiting.remove(peer.toString()), List.<Consumer<CryptoWorker.Job<Pck>>>of())
                            .forEach(each -> each.accept(kept));
                });
    }

    /** Keeps the PCK, and also adds it to the key ring, because some peers answer under our key. */
    private Pck keep(McDataId peer, Pck pck) {
        current.put(peer.toString(), pck);
        keys.addPck(pck.key, peer);
        return pck;
    }

    void close() {
        List<Consumer<CryptoWorker.Job<Pck>>> all =
                waiting.values().stream().flatMap(List::stream).toList();
        waiting.clear();
        all.forEach(each -> each.accept(() -> {
            throw new ProtectionException(Reason.NO_KEY, "the client closed before the key was made");
        }));
    }
}
