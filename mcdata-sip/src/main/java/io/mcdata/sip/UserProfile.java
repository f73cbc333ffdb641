package io.mcdata.sip;

import io.mcdata.core.McDataId;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * One version of the user's MCData user profile (TS 24.484 10.3). It is immutable. Do not implement it: a later release
 * may add methods.
 */
public interface UserProfile {
    /** The profile's own name, such as "Day shift". */
    Optional<String> name();

    /** The groups that the user may affiliate to. */
    List<NamedId> groups();

    /** The groups to which the server affiliates the user without being asked. */
    List<McDataId> implicitAffiliations();

    /** The users to whom this user may send one-to-one. An empty list sets no such limit. */
    List<NamedId> contacts();

    /** The functional aliases that the user may activate. */
    List<McDataId> aliases();

    /** Whether the profile is enabled and lets the user send one-to-one. */
    boolean maySendOneToOne();

    /** The most octets that the profile allows in one one-to-one request. */
    OptionalLong maxOneToOneSize();

    /**
     * Whether the profile grants the right with that element name, such as {@code allow-off-network}. A right that
     * depends on a condition which only the server can judge counts as granted.
     */
    boolean allows(String action);
}
