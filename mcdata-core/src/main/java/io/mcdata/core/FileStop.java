package io.mcdata.core;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.internal.util.Printable;
import java.util.Optional;
import java.util.UUID;

/**
 * The server's notice that it, or a supervisor, has stopped or is about to stop distributing a file that this user
 * uploaded (TS 24.282 13.2). The two IDs are those of the file's {@link Message}. {@code toString()} is for people.
 */
public final class FileStop {
    private final UUID conversationId;
    private final UUID messageId;
    private final boolean stopped;
    private final String reason;

    private FileStop(UUID conversationId, UUID messageId, boolean stopped, String reason) {
        this.conversationId = requireNonNull(conversationId, "conversationId");
        this.messageId = requireNonNull(messageId, "messageId");
        this.stopped = stopped;
        this.reason = Printable.line(reason);
    }

    /** Creates a notice, whose reason may be the empty string. This is for tests. */
    public static FileStop of(UUID conversationId, UUID messageId, boolean stopped, String reason) {
        return new FileStop(conversationId, messageId, stopped, reason);
    }

    public UUID conversationId() {
        return conversationId;
    }

    public UUID messageId() {
        return messageId;
    }

    /** True if the file has been stopped, and false if the server only intends to stop the file. */
    public boolean isStopped() {
        return stopped;
    }

    /** The text of the server's Reason header, as one line. */
    public Optional<String> reason() {
        return reason.isEmpty() ? Optional.empty() : Optional.of(reason);
    }

    @Override
    public String toString() {
        return "the server " + (stopped ? "has stopped" : "is about to stop") + " file " + messageId
                + (reason.isEmpty() ? "" : ": " + reason);
    }
}
