package io.mcdata.core.internal.secure;

import static java.util.Objects.requireNonNullElse;

import io.mcdata.codec.Octets;
import io.mcdata.core.Dialect;
import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.kms.KeySet;
import io.mcdata.security.internal.kms.KmsCertificate;
import io.mcdata.security.internal.kms.Validity;
import io.mcdata.security.internal.mikey.KeyParameters;
import io.mcdata.security.internal.payload.Dppk;
import java.security.SecureRandom;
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
 * The PCKs that we make, one for each peer at a time. A UID follows the ID's exact spelling, and so do they. Loop only.
 */
final class PckIssuer {
    private static final int MAX_PEERS = 10_000;

    /** OpenMCX refuses an I_MESSAGE older than 300 s. The rest allows for a second try and for clock error. */
    private static final Duration FRESH_LIFETIME = Duration.ofMinutes(2);

    /** A key, and the I_MESSAGE that brings it. */
    static final class Pck {
        final Dppk key;
        final Octets iMessage;

        /** When the key is sent with, by the date. */
        final Validity validity;

        /** The elapsed time at which that ends, even if the clock has been set back. */
        private final Duration retiresAt;

        /** Whether the peer has shown that it holds the key, as far as we know. */
        boolean confirmed;

        Pck(Dppk key, Octets iMessage, Validity validity, Duration retiresAt) {
            this.retiresAt = retiresAt;
            this.key = key;
            this.iMessage = iMessage;
            this.validity = validity;
        }
    }

    private final SecuritySettings settings;
    private final KeyRing keys;
    private final Scheduler clock;
    private final CryptoWorker worker;
    private final SecureRandom random;
    private final Map<String, Pck> current = new BoundedMap<>(MAX_PEERS);
    private final Map<String, List<Consumer<CryptoWorker.Job<Pck>>>> waiting = new HashMap<>();

    PckIssuer(SecuritySettings settings, KeyRing keys, Scheduler clock, CryptoWorker worker, SecureRandom random) {
        this.settings = settings;
        this.keys = keys;
        this.clock = clock;
        this.worker = worker;
        this.random = random;
    }

    /** Reports in the order of the calls. The limit on unanswered sends bounds those that wait. */
    void forPeer(McDataId peer, Consumer<CryptoWorker.Job<Pck>> then) throws SecurityFault {
        Pck pck = current.get(peer.toString());
        if (pck != null && pck.validity.includes(clock.now()) && clock.elapsed().compareTo(pck.retiresAt) <= 0) {
            then.accept(() -> pck);
        } else if (waiting.containsKey(peer.toString())) {
            waiting.get(peer.toString()).add(then);
        } else {
            make(peer, then);
        }
    }

    private void make(McDataId peer, Consumer<CryptoWorker.Job<Pck>> first) throws SecurityFault {
        Instant now = clock.now().truncatedTo(ChronoUnit.SECONDS);
        KeySet own = keys.signingKeys(now);
        KmsCertificate theirs = keys.issued(now).responsibleFor(peer.toString(), own);
        if (!theirs.validity().includes(now)) {
            throw new SecurityFault("the certificate of " + theirs + " is not in force");
        }
        Duration lifetime = settings.dialect().has(Dialect.Switch.FRESH_PCK)
                ? Collections.min(List.of(settings.pckLifetime(), FRESH_LIFETIME))
                : settings.pckLifetime();
        Duration retiresAt = clock.elapsed().plus(lifetime);
        // The peer keeps its previous period's keys, and no older ones, so the I_MESSAGE is of use until the next ends.
        Instant expiry = Collections.min(List.of(
                now.plus(lifetime),
                theirs.periods().start(theirs.periods().at(now) + 2).minusSeconds(1)));

        waiting.put(peer.toString(), new ArrayList<>(List.of(first)));
        worker.run(
                () -> {
                    Dppk key = isBare() ? Dppk.newUnmarkedPck(random) : Dppk.newPck(random);
                    KeyParameters parameters = isBare()
                            ? null
                            : new KeyParameters(false, now.getEpochSecond(), expiry.getEpochSecond(), List.of());
                    return new Pck(
                            key.writingAs(settings.self().canonical()),
                            settings.iMessage(key, parameters, own, peer.toString(), theirs, now, random),
                            new Validity(now, expiry),
                            retiresAt);
                },
                made -> {
                    CryptoWorker.Job<Pck> kept = () -> keep(peer, made.get());
                    requireNonNullElse(waiting.remove(peer.toString()), List.<Consumer<CryptoWorker.Job<Pck>>>of())
                            .forEach(each -> each.accept(kept));
                });
    }

    private boolean isBare() {
        return settings.dialect().has(Dialect.Switch.BARE_PCK);
    }

    /** Some peers answer under our key. A peer that was told no expiry may do so long after we have moved on. */
    private Pck keep(McDataId peer, Pck pck) {
        Instant madeAt = pck.validity.from();
        current.put(peer.toString(), pck);
        keys.addPck(
                pck.key,
                peer,
                isBare() ? new Validity(madeAt, madeAt.plus(SecuritySettings.MAX_PCK_LIFETIME)) : pck.validity);
        return pck;
    }

    void close() {
        List<Consumer<CryptoWorker.Job<Pck>>> all =
                waiting.values().stream().flatMap(List::stream).toList();
        waiting.clear();
        all.forEach(each -> each.accept(() -> {
            throw new SecurityFault("the client closed before the key was made");
        }));
    }
}
