package io.mcdata.core;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The server's notice that the user has entered or left an area (TS 24.282 16.2.1.4 and 16.2.1.5). The client does not
 * act on the notice. Immutable.
 */
public final class AreaNotice {
    /** The kinds of area. A later release may add to these. */
    public enum Kind {
        /** An emergency alert area. A handset that enters the area is expected to raise an alert. */
        ALERT_AREA,
        /** A group's area. A handset is expected to affiliate to the group on entering, and to leave it on leaving. */
        GROUP_AREA
    }

    private final Kind kind;
    private final boolean inside;
    private final @Nullable McDataId group;

    private AreaNotice(Kind kind, boolean inside, @Nullable McDataId group) {
        this.kind = requireNonNull(kind, "kind");
        this.inside = inside;
        this.group = group;
    }

    /** Creates a notice. This is for the client and for tests. */
    public static AreaNotice of(Kind kind, boolean inside, @Nullable McDataId group) {
        return new AreaNotice(kind, inside, group);
    }

    public Kind kind() {
        return kind;
    }

    /** True if the user has entered the area, and false if the user has left it. */
    public boolean isInside() {
        return inside;
    }

    /** The group to which the area belongs, if the server named one. */
    public Optional<McDataId> group() {
        return Optional.ofNullable(group);
    }

    private List<?> fields() {
        return List.of(kind, inside, group());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof AreaNotice that && fields().equals(that.fields());
    }

    @Override
    public int hashCode() {
        return fields().hashCode();
    }

    @Override
    public String toString() {
        return (inside ? "entered " : "left ")
                + (kind == Kind.ALERT_AREA ? "an emergency alert area" : "a group's area")
                + (group == null ? "" : " (" + group + ")");
    }
}
