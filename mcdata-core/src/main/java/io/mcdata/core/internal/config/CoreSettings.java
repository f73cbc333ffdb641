package io.mcdata.core.internal.config;

import io.mcdata.core.Scheduler;
import io.mcdata.security.internal.keys.KeyMaterial;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** What every client is told once, whatever its carrier. */
public record CoreSettings(
        SdsSettings sds,
        SecuritySettings security,
        @Nullable Executor callbacks,
        @Nullable Scheduler scheduler) {

    /** Returns the same settings with other keys. */
    public CoreSettings withKeys(KeyMaterial keys) {
        return new CoreSettings(sds, security.withKeys(keys), callbacks, scheduler);
    }
}
