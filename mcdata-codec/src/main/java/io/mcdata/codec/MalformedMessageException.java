package io.mcdata.codec;

/**
 * Says which element of a message is wrong, where, and why. Decoding throws no other exception for bad bytes. The text
 * never quotes payload data.
 */
public final class MalformedMessageException extends Exception {
    private static final long serialVersionUID = 1;

    /** Why the bytes were rejected. */
    public enum Reason {
        /** The bytes end inside the element. */
        TRUNCATED,
        /** The element has a size that its type does not allow. */
        BAD_LENGTH,
        /** A value that TS 24.282 reserves (15.2.1). */
        RESERVED_VALUE,
        /** An identity that is not UTF-8. */
        BAD_TEXT,
        /** Number of payloads disagrees with the Payload IEs. */
        WRONG_PAYLOAD_COUNT,
        /** An unknown IE that the receiver is required to understand. */
        COMPREHENSION_REQUIRED
    }

    private final Reason reason;
    private final String element;
    private final int offset;

    MalformedMessageException(Reason reason, String element, int offset, String detail) {
        super(element + " at offset " + offset + ": " + detail);
        this.reason = reason;
        this.element = element;
        this.offset = offset;
    }

    public Reason reason() {
        return reason;
    }

    /** The element's name in TS 24.282, such as "Message ID". */
    public String element() {
        return element;
    }

    /** Where the element starts, counted from 0 at the message type octet. */
    public int offset() {
        return offset;
    }
}
