package io.mcdata.sip;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.McDataId;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A temporary group into which an authorised user has joined groups or users (TS 24.282 clause 23). */
public final class Regroup {
    private final McDataId temporaryGroup;
    private final @Nullable McDataId preconfiguredGroup;
    private final List<McDataId> groups;
    private final List<McDataId> users;
    private final boolean removed;

    private Regroup(
            McDataId temporaryGroup,
            @Nullable McDataId preconfiguredGroup,
            List<McDataId> groups,
            List<McDataId> users,
            boolean removed) {
        this.temporaryGroup = requireNonNull(temporaryGroup, "temporaryGroup");
        this.preconfiguredGroup = preconfiguredGroup;
        this.groups = List.copyOf(groups);
        this.users = List.copyOf(users);
        this.removed = removed;
    }

    /** Describes a regroup that is in force. This is for the client and for tests. */
    public static Regroup of(
            McDataId temporaryGroup,
            @Nullable McDataId preconfiguredGroup,
            List<McDataId> groups,
            List<McDataId> users) {
        return new Regroup(temporaryGroup, preconfiguredGroup, groups, users, false);
    }

    /** Returns a copy for which {@link #isRemoved()} is true. */
    public Regroup asRemoved() {
        return new Regroup(temporaryGroup, preconfiguredGroup, groups, users, true);
    }

    /** The group in which the members' messages arrive while the regroup lasts. */
    public McDataId temporaryGroup() {
        return temporaryGroup;
    }

    /** The group whose settings and key the regroup borrows, if the server named it. */
    public Optional<McDataId> preconfiguredGroup() {
        return Optional.ofNullable(preconfiguredGroup);
    }

    /** The constituent groups. The list is empty if users were joined, or if the server did not name the groups. */
    public List<McDataId> groups() {
        return groups;
    }

    /** The users who were joined. The list is empty if groups were joined, or if the server did not name the users. */
    public List<McDataId> users() {
        return users;
    }

    /** Whether the regroup has ended, so that messages go to the constituent groups again. */
    public boolean isRemoved() {
        return removed;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Regroup that
                && temporaryGroup.equals(that.temporaryGroup)
                && Objects.equals(preconfiguredGroup, that.preconfiguredGroup)
                && groups.equals(that.groups)
                && users.equals(that.users)
                && removed == that.removed;
    }

    @Override
    public int hashCode() {
        return temporaryGroup.hashCode();
    }

    @Override
    public String toString() {
        return (removed ? "the removal of the regroup " : "the regroup ") + temporaryGroup;
    }
}
