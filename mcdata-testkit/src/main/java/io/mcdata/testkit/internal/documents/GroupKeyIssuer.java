package io.mcdata.testkit.internal.documents;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.security.KeyExchange;
import io.mcdata.security.MessageKey;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.keys.KeyMaterial;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.testkit.LabKms;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Makes the GMKs of the lab's groups, and signs them for each member as a GMS does (TS 33.180 5.7). Thread-safe. */
public final class GroupKeyIssuer {
    /** The most keys that a group has at once. Rolling over drops the oldest. */
    private static final int MAX_KEYS = 3;

    private record Issue(String keyId, McDataId user, Instant minute) {}

    private final @Nullable Function<String, KmsKeys> kms;
    private final Supplier<Instant> clock;
    private final Map<McDataId, List<MessageKey>> keys = new HashMap<>();

    /** A message is reused only within its minute, which is the shortest key period of the lab's KMS. */
    private final Map<Issue, String> issued = new BoundedMap<>(10_000);

    /** Without a KMS, no group has a key. */
    public GroupKeyIssuer(@Nullable Function<String, KmsKeys> kms, Supplier<Instant> clock) {
        this.kms = kms;
        this.clock = clock;
    }

    /** Adds a key to the group, and returns the key's ID. */
    public synchronized String roll(McDataId group, Duration delay) {
        if (kms == null) {
            throw new IllegalStateException("group keys need a KMS");
        }
        List<MessageKey> held = keysOf(group);
        Instant wanted = clock.get().plus(delay).truncatedTo(ChronoUnit.SECONDS);
        // Activation is in whole seconds, and clients choose by it, so no two keys may share one.
        Instant earliest =
                held.isEmpty() ? wanted : held.get(held.size() - 1).validFrom().plusSeconds(1);
        MessageKey key = newKey(group, wanted.isBefore(earliest) ? earliest : wanted);
        held.add(key);
        if (held.size() > MAX_KEYS) {
            held.remove(0);
        }
        return key.id();
    }

    public synchronized void remove(McDataId group) {
        keysOf(group).clear();
    }

    /** The first key has been active for a day, so that a client whose clock is slow can use the key. */
    private List<MessageKey> keysOf(McDataId group) {
        return keys.computeIfAbsent(group, unused -> {
            Instant yesterday = clock.get().minus(Duration.ofDays(1)).truncatedTo(ChronoUnit.SECONDS);
            return new ArrayList<>(List.of(newKey(group, yesterday)));
        });
    }

    private static MessageKey newKey(McDataId group, Instant activation) {
        return MessageKey.random(MessageKey.Purpose.GMK)
                .withGroups(List.of(group.toString()))
                .withValidity(activation, Instant.MAX);
    }

    /** Names the group's present keys, and changes whenever they do. */
    synchronized String version(McDataId group) {
        return keysOf(group).stream().map(MessageKey::id).toList().toString();
    }

    /** Writes the GKTPs element with the group's keys for that user, or nothing if the group has no key. */
    synchronized String element(McDataId group, McDataId user) {
        Function<String, KmsKeys> issuer = kms;
        if (issuer == null || keysOf(group).isEmpty()) {
            return "";
        }
        Instant now = clock.get();
        StringBuilder xml =
                new StringBuilder("<mgktp:GKTPs xmlns:mgktp=\"urn:3gpp:ns:mcpttGKTP:1.0\"><mgktp:GMK-GKTPs>");
        for (MessageKey key : keysOf(group)) {
            String hex = issued.computeIfAbsent(
                    new Issue(key.id(), user, now.truncatedTo(ChronoUnit.MINUTES)),
                    unused -> wrap(issuer.apply(LabKms.GROUP_KEY_SERVER), key, user, now));
            xml.append("<mgktp:GKTP id=\"" + Long.parseLong(key.id(), 16) + "\" activationtime=\"" + key.validFrom()
                    + "\">" + hex + "</mgktp:GKTP>");
        }
        return xml.append("</mgktp:GMK-GKTPs></mgktp:GKTPs>").toString();
    }

    private static String wrap(KmsKeys signer, MessageKey key, McDataId user, Instant now) {
        try {
            return HexFormat.of()
                    .formatHex(KeyExchange.builder(LabKms.GROUP_KEY_SERVER, KeyMaterial.ofIssued(signer))
                            .clock(Clock.fixed(now, ZoneOffset.UTC))
                            .build()
                            .wrap(key, user.toString()));
        } catch (ProtectionException e) {
            throw new IllegalStateException("the KMS issued a bad key", e);
        }
    }
}
