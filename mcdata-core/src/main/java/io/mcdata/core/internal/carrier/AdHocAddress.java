package io.mcdata.core.internal.carrier;

import io.mcdata.core.McDataId;
import java.util.List;

/**
 * Says whether a message belongs to an ad hoc group (TS 24.282 clause 24).
 *
 * @param participants the users of whom the server is to make the group, or none if the group exists
 */
public record AdHocAddress(boolean isAdHoc, List<McDataId> participants) {
    public static final AdHocAddress NONE = new AdHocAddress(false, List.of());
}
