package io.mcdata.testkit.internal.delivery;

import io.mcdata.core.McDataId;
import io.mcdata.sip.internal.media.MsrpDialog;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The legs of all sessions and MSRP file transfers, so that a test can have the lab release them. */
public final class OpenLegs {
    private final Set<Leg> legs = new LinkedHashSet<>();

    void add(Leg leg) {
        legs.add(leg);
        leg.transfer().ended().thenRun(() -> legs.remove(leg));
    }

    /** Returns the user's dialogs that have been accepted and have not ended. */
    public List<MsrpDialog> of(McDataId user) {
        return legs.stream()
                .filter(leg -> leg.user().equals(user))
                .map(Leg::transfer)
                .filter(dialog -> dialog.isOpen() && dialog.answered().isDone())
                .toList();
    }
}
