package io.mcdata.core;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.internal.config.CoreSettings;
import io.mcdata.core.internal.config.SdsSettings;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.core.internal.util.Checks;
import io.mcdata.security.KeyExchange;
import io.mcdata.security.KeySource;
import io.mcdata.security.internal.keys.KeyMaterial;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The settings that every client has. A setter throws {@link IllegalArgumentException} for a value that cannot
 * work. It is not for extending.
 *
 * @param <B> the builder itself
 */
public abstract class SdsClientBuilder<B extends SdsClientBuilder<B>> {
    private @Nullable MessageStore store;
    private @Nullable Executor callbacks;
    private @Nullable Scheduler scheduler;
    private Dialect dialect = Dialect.standard();
    private KeyMaterial keys = KeyMaterial.NONE;
    private boolean requireSecure;
    private Duration expiry = Duration.ofHours(1);
    private @Nullable Duration retention;
    private Duration pckLifetime = Duration.ofHours(1);
    private final Map<McDataId, Set<Integer>> statuses = new HashMap<>();

    /** Not part of the API. */
    protected SdsClientBuilder() {}

    @SuppressWarnings("unchecked") // each subclass names itself as B
    private B self() {
        return (B) this;
    }

    public final B dialect(Dialect dialect) {
        this.dialect = requireNonNull(dialect, "dialect");
        return self();
    }

    /** The default is {@link MessageStore#inMemory()}. A store serves one identity. */
    public final B store(MessageStore store) {
        this.store = requireNonNull(store, "store");
        return self();
    }

    /** Where listeners run, such as {@code SwingUtilities::invokeLater}. The default is one thread of the client's. */
    public final B callbackExecutor(Executor executor) {
        callbacks = requireNonNull(executor, "executor");
        return self();
    }

    /** The clock and the timers. The default is the system's. */
    public final B scheduler(Scheduler scheduler) {
        this.scheduler = requireNonNull(scheduler, "scheduler");
        return self();
    }

    /** The default for {@link ShortData.Builder#expiry}: an hour. */
    public final B expiry(Duration duration) {
        expiry = SdsSettings.checkedExpiry(duration);
        return self();
    }

    /** Deletes messages this long after they were stored, unless they are new or queued. By default none is deleted. */
    public final B retention(Duration duration) {
        Checks.check(
                duration.toMinutes() >= 1 && duration.toDays() <= 36_600,
                "the retention must be a minute to 100 years");
        retention = duration;
        return self();
    }

    /** The enhanced status ids of a group. Any other status from that group is then discarded (14.2). */
    public final B enhancedStatuses(String group, Set<Integer> ids) {
        statuses.put(McDataId.of(group), Set.copyOf(ids));
        return self();
    }

    /** Adds keys for TS 33.180. Call it once for each source; at most one may be a KMS, and one a lookup. */
    public final B keys(KeySource source) {
        KeyMaterial all = keys.plus(KeyMaterial.of(source));
        Checks.check(all.servers().size() <= 1, "a client has at most one KMS");
        Checks.check(all.lookups().size() <= 1, "a client has at most one key lookup");
        keys = all;
        return self();
    }

    /** True protects every message that we send, and refuses clear ones. With a CSK, clear signalling too. */
    public final B requireSecure(boolean required) {
        requireSecure = required;
        return self();
    }

    /** How long a PCK that we make is used before a new one takes over. The default is an hour. */
    public final B pckLifetime(Duration lifetime) {
        Checks.check(
                lifetime.compareTo(Duration.ofMinutes(1)) >= 0 && lifetime.compareTo(KeyExchange.MAX_PCK_LIFETIME) <= 0,
                "a PCK's lifetime must be a minute to 7 days");
        pckLifetime = lifetime;
        return self();
    }

    /** Claims the store for that user. Not part of the API. */
    @SuppressWarnings("exports")
    protected final CoreSettings settings(
            McDataId id, Duration tdu1, Duration tdu2, int maxPayloadSize, Duration timeout) {
        MessageStore used = store == null ? MessageStore.inMemory() : store;
        try {
            used.claim(id);
        } catch (StoreException e) {
            throw new IllegalStateException(e.getMessage(), e);
        }
        return new CoreSettings(
                new SdsSettings(id, dialect, used, tdu1, tdu2, maxPayloadSize, Map.copyOf(statuses), expiry, retention),
                new SecuritySettings(id, dialect, keys, requireSecure, pckLifetime, timeout),
                callbacks,
                scheduler);
    }
}
