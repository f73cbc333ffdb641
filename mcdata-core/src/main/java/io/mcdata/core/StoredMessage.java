package io.mcdata.core;

import java.time.Instant;
import java.util.List;

/** A message as the record has it. */
public final class StoredMessage {
    /** How far it has got. A later release may add to these. */
    public enum State {
        /** Received, and not yet taken by every listener. A file stays new until it is saved or given up. */
        NEW,
        /** Received, and taken. */
        HANDED_OVER,
        /** Ours, and in the outbox. */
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

    /** For stores and tests. */
    public static StoredMessage of(
            long sequence,
            Instant storedAt,
            Message message,
            State state,
            String detail,
            List<Disposition> dispositions) {
        return new StoredMessage(sequence, storedAt, message, state, detail, dispositions);
    }

    /** Above zero, and greater for each later message. It is the cursor for paging. */
    public long sequence() {
        return sequence;
    }

    /** By our clock, to the millisecond. */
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

    /** The recipients' notifications for a message that we sent, or ours for one that we received. */
    public List<Disposition> dispositions() {
        return dispositions;
    }

    @Override
    public String toString() {
        return sequence + ": " + message + ", " + state;
    }
}
