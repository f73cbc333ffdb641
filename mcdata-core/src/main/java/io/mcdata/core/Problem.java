package io.mcdata.core;

import io.mcdata.core.internal.util.Printable;

/** Something that went wrong with no caller waiting to hear of it. Its text is one printable line, without content. */
public final class Problem {
    /** What happened. A later release may add to these. */
    public enum Kind {
        /** A request could not be read, and got a 4xx where it could be answered. */
        MALFORMED,
        /** A request was readable, but of a kind that this client does not handle. */
        UNSUPPORTED,
        /** A request came from an address other than the server's, and was dropped. */
        FOREIGN_SOURCE,
        /** A message was dropped as the standard demands: it is for an unknown application, or for another user. */
        DISCARDED,
        /** A message was turned away, and the server told: no listener, too many waiting, or no room to store it. */
        TURNED_AWAY,
        /** An INVITE was refused, or an MSRP transfer or a download did not complete. */
        TRANSFER_FAILED,
        /** The store could not record something that went ahead regardless. */
        STORE_FAILED,
        /** A notification from this client could not be sent, or was not accepted. */
        NOTIFICATION_FAILED,
        /** A listener threw an exception. */
        LISTENER_FAILED,
        /** The connection, the registration or the authorisation was lost. The client keeps trying to restore it. */
        OFFLINE,
        /**
         * A request was refused because it did not open, was a replay, had encrypted XML, or was
         * clear where that is not allowed.
         */
        SECURITY,
        /**
         * Keys or the access token could not be renewed, or a key could not be sent after a message that may need it.
         */
        KEYS,
        /** A request to affiliate or to activate an alias failed. */
        MEMBERSHIP,
        /** A message cannot leave for now, as when its key is missing. It stays in the outbox until it expires. */
        HELD_BACK,
        /** The client goes on, but a setting is unsafe or does not suit the server. It is reported once. */
        CONFIGURATION,
        /** The retention deleted old messages, or holds back because the date has jumped. */
        RETENTION,
        /** The location source failed, or a location report was not accepted. A run of failures is reported once. */
        LOCATION,
        /** An emergency alert needs attention: nothing listens, ours is not getting through, or too many stand. */
        ALERT
    }

    private final Kind kind;
    private final String detail;

    private Problem(Kind kind, String detail) {
        this.kind = kind;
        this.detail = Printable.line(detail);
    }

    public static Problem of(Kind kind, String detail) {
        return new Problem(kind, detail);
    }

    public Kind kind() {
        return kind;
    }

    public String detail() {
        return detail;
    }

    @Override
    public String toString() {
        return kind + ": " + detail;
    }
}
