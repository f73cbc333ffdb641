package io.mcdata.sip;

import io.mcdata.core.Subscription;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * The operator's documents that are in force. There are none before the client first signs on, or without {@code
 * McDataClientBuilder#documents}. It is thread-safe, and no method waits. Do not implement it: a later release may add
 * methods.
 */
public interface Documents {
    Optional<UserProfile> userProfile();

    /** The documents of the user profile's groups, and then of other groups that the application has affiliated to. */
    List<GroupDocument> groups();

    /**
     * The document of one group.
     *
     * @throws IllegalArgumentException if the group ID is not a URI
     */
    Optional<GroupDocument> group(String groupId);

    /** One entry for each document that the client has asked for. */
    List<DocumentStatus> statuses();

    /** Listens for changes in a document or in its status. Changes that follow each other closely may be told once. */
    Subscription onChange(Consumer<Documents> listener);
}
