package io.mcdata.core.internal.carrier;

import io.mcdata.core.McDataId;
import org.jspecify.annotations.Nullable;

/** The functional aliases of a message (clause 22): the one it is sent as, and the one it is sent to. */
public record FunctionalAliases(
        @Nullable McDataId from, @Nullable McDataId to) {
    public static final FunctionalAliases NONE = new FunctionalAliases(null, null);
}
