package io.mcdata.sip;

import io.mcdata.core.Subscription;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * The operator's documents that are in force. There are none before the client first signs on, or without {@link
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

    /**
     * Asks for every document now, whether or not the client has signed on. The future completes when each document has
     * its new {@link #statuses status}, or the client closes, and never fails.
     *
     * @throws IllegalStateException if the client is closed
     */
    CompletableFuture<Void> fetch();

    /** Listens for changes in a document or in its status. Changes that follow each other closely may be told once. */
    Subscription onChange(Consumer<Documents> listener);
}
