package io.mcdata.testkit.internal.config;

import io.mcdata.core.McDataId;
import java.time.Duration;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The lab's rules for location.
 *
 * @param askers the users who may ask where others are, or null if everyone may
 * @param reportingPeriod how often clients are told to report, or null if the lab sends no configuration
 */
public record LocationPolicy(
        @Nullable Set<McDataId> askers, @Nullable Duration reportingPeriod) {}
