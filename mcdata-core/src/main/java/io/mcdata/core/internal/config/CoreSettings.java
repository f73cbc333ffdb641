package io.mcdata.core.internal.config;

import io.mcdata.core.Scheduler;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** What every client is told once, whatever its carrier. */
public record CoreSettings(
        SdsSettings sds,
        SecuritySettings security,
        @Nullable Executor callbacks,
        @Nullable Scheduler scheduler) {}
