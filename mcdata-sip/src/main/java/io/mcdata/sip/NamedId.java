package io.mcdata.sip;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.McDataId;
import java.util.Optional;

/**
 * A user or a group as an operator's document lists it.
 *
 * @param id the MCData ID or the group ID
 * @param name the display name, which is the operator's text and must be escaped wherever it is shown
 */
public record NamedId(McDataId id, Optional<String> name) {
    public NamedId {
        requireNonNull(id, "id");
        requireNonNull(name, "name");
    }
}
