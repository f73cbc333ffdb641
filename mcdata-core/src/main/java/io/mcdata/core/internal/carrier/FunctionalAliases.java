package io.mcdata.core.internal.carrier;

import io.mcdata.core.McDataId;
import org.jspecify.annotations.Nullable;

/** The functional aliases as which, and to which, a message is sent (TS 24.282 clause 22). */
public record FunctionalAliases(
        @Nullable McDataId from, @Nullable McDataId to) {
    public static final FunctionalAliases NONE = new FunctionalAliases(null, null);
}
