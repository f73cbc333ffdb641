package io.mcdata.core.internal.emergency;

import io.mcdata.core.Alert;
import io.mcdata.core.McDataId;
import org.jspecify.annotations.Nullable;

/** Identifies a standing alert, which has no ID of its own. */
public record AlertKey(@Nullable McDataId group, McDataId user) {
    public static AlertKey of(Alert alert) {
        return new AlertKey(alert.group().orElse(null), alert.from());
    }
}
