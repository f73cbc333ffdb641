package io.mcdata.core;

import java.time.Instant;
import java.util.List;

/** A message in the store, with its state and its dispositions. */
public final class StoredMessage {
    /** How far a stored message has got. A later release may add to these. */
    public enum State {
        /** Received, and not yet taken by every listener. A file stays new until it is saved or given up. */
        NEW,
        /** Received, and taken by the application. */
        HANDED_OVER,
        /** Sent by this client, and still in the outbox. */
        QUEUED,
        ACCEPTED,
        REFUSED,
        UNCONFIRMED,
        NOT_SENT;

        /** The state in which a result leaves a message. */
        public static State of(SendResult result) {
            if (result instanceof SendResult.Refused) {
                return REFUSED;
            } else if (result instanceof SendResult.Unconfirmed) {
                return UNCONFIRMED;
            } else if (result instanceof SendResult.Queued) {
                return QUEUED;
            }
            return result.isAccepted() ? ACCEPTED : NOT_SENT;
        }
    }

    private final long sequence;
    private final Instant storedAt;
    private final Message message;
    private final State state;
    private final String detail;
    private final List<Disposition> dispositions;

    private StoredMessage(
            long sequence,
            Instant storedAt,
            Message message,
            State state,
            String detail,
            List<Disposition> dispositions) {
        this.sequence = sequence;
        this.storedAt = storedAt;
        this.message = message;
        this.state = state;
        this.detail = detail;
        this.dispositions = List.copyOf(dispositions);
    }

    /** Creates a stored message. This is for stores and tests. */
    public static StoredMessage of(
            long sequence,
            Instant storedAt,
            Message message,
            State state,
            String detail,
            List<Disposition> dispositions) {
        return new StoredMessage(sequence, storedAt, message, state, detail, dispositions);
    }

    /** The message's number in the store: above zero, and greater for each later message. Use it for paging. */
    public long sequence() {
        return sequence;
    }

    /** When the message was stored, by the client's clock, to the millisecond. */
    public Instant storedAt() {
        return storedAt;
    }

    public Message message() {
        return message;
    }

    public State state() {
        return state;
    }

    /** A sent message's result in words, or what became of a received file; otherwise empty. */
    public String detail() {
        return detail;
    }

    /** The recipients' notifications for a sent message, or this client's notifications for a received message. */
    public List<Disposition> dispositions() {
        return dispositions;
    }

    @Override
    public String toString() {
        return sequence + ": " + message + ", " + state;
    }
}
