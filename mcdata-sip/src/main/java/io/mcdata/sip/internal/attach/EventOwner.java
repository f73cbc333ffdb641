package io.mcdata.sip.internal.attach;

import org.jspecify.annotations.Nullable;

/**
 * The application data that marks a transaction or a dialog as MCData's. The mark outlives its client, so that the
 * client's late events stay away from the host, but does not keep a closed client in memory.
 */
final class EventOwner {
    private final EventOwners scope;
    private volatile @Nullable AttachedClient client;

    EventOwner(EventOwners scope) {
        this.scope = scope;
    }

    /** A stack with several providers may have several attachments. */
    boolean belongsTo(EventOwners owners) {
        return scope.equals(owners);
    }

    /** Null once the client has closed, and for a request that the attachment itself refuses. */
    @Nullable
    AttachedClient client() {
        return client;
    }

    void set(@Nullable AttachedClient current) {
        client = current;
    }
}
