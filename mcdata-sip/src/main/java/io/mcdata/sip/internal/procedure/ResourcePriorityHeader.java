package io.mcdata.sip.internal.procedure;

import io.mcdata.core.McDataId;
import io.mcdata.core.Urgency.Level;
import io.mcdata.mime.Body;
import io.mcdata.mime.McDataInfo;
import io.mcdata.sip.internal.config.ResourcePriorities;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.request.UrgencyIndicators;
import io.mcdata.sip.internal.wire.SipRequest;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Adds the operator's Resource-Priority value to an INVITE (TS 24.282 6.2.8.1). Used only on the event loop. */
public final class ResourcePriorityHeader {
    private static final String NAME = "Resource-Priority";

    private final Supplier<ResourcePriorities> values;
    private Function<McDataId, Level> groupStates = group -> Level.NORMAL;

    ResourcePriorityHeader(Supplier<ResourcePriorities> values) {
        this.values = values;
    }

    /** Sets the source of each group's emergency or imminent peril state. */
    public void followGroups(Function<McDataId, Level> states) {
        groupStates = states;
    }

    /** Returns the level, or the group's state if that state is more urgent. */
    public Level inGroup(Level level, @Nullable McDataId group) {
        Level state = group == null ? Level.NORMAL : groupStates.apply(group);
        return state.compareTo(level) > 0 ? state : level;
    }

    /** Adds the header to a new INVITE if its parts ask for an urgent level, or go to a group in an urgent state. */
    SipRequest addToNew(SipRequest invite, List<Body> bodies) {
        RequestParts parts = RequestParts.ofOwn(bodies);
        Level level = inGroup(
                UrgencyIndicators.read(parts.info()).level(),
                parts.id(McDataInfo::requestUri).orElse(null));
        return level == Level.NORMAL ? invite : addTo(invite, level);
    }

    /** Adds the level's value, unless there is no such setting or the application has set the header on a message. */
    public SipRequest addTo(SipRequest invite, Level level) {
        return values.get()
                .valueFor(level)
                .filter(value -> invite.header(NAME).isEmpty())
                .map(value -> invite.with(NAME, value))
                .orElse(invite);
    }
}
