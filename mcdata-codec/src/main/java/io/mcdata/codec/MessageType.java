package io.mcdata.codec;

import org.jspecify.annotations.Nullable;

/** Bits 6 to 1 of a message's first octet (15.2.2). A later release may add to these. */
public enum MessageType {
    SDS_SIGNALLING_PAYLOAD(0x01, "15.1.2"),
    FD_SIGNALLING_PAYLOAD(0x02, "15.1.3"),
    DATA_PAYLOAD(0x03, "15.1.4"),
    SDS_NOTIFICATION(0x05, "15.1.5"),
    FD_NOTIFICATION(0x06, "15.1.6"),
    SDS_OFF_NETWORK_MESSAGE(0x07, "15.1.7"),
    SDS_OFF_NETWORK_NOTIFICATION(0x08, "15.1.8"),
    FD_NETWORK_NOTIFICATION(0x09, "15.1.9"),
    COMMUNICATION_RELEASE(0x0A, "15.1.10"),
    DEFERRED_DATA_REQUEST(0x0B, "15.1.11"),
    DEFERRED_DATA_RESPONSE(0x0C, "15.1.12"),
    FD_HTTP_TERMINATION(0x0D, "15.1.13"),
    GROUP_EMERGENCY_ALERT(0x11, "15.1.14"),
    GROUP_EMERGENCY_ALERT_ACK(0x12, "15.1.15"),
    GROUP_EMERGENCY_ALERT_CANCEL(0x13, "15.1.16"),
    GROUP_EMERGENCY_ALERT_CANCEL_ACK(0x14, "15.1.17");

    static final int MASK = 0x3F;
    static final int PROTECTED = 0x40;
    static final int AUTHENTICATED = 0x80;

    private static final @Nullable MessageType[] BY_CODE = new MessageType[MASK + 1];

    static {
        for (MessageType type : values()) {
            BY_CODE[type.code] = type;
        }
    }

    private final int code;
    private final String clause;

    MessageType(int code, String clause) {
        this.code = code;
        this.clause = clause;
    }

    public int code() {
        return code;
    }

    /** The clause of TS 24.282 that lays the message out. */
    public String clause() {
        return clause;
    }

    /** The name as TS 24.282 prints it, such as "SDS OFF-NETWORK MESSAGE". */
    public String title() {
        return name().replace("OFF_", "OFF-").replace('_', ' ');
    }

    static MessageType of(int firstOctet) throws BadValue {
        MessageType type = BY_CODE[firstOctet & MASK];
        if (type == null) {
            throw BadValue.reserved("type", firstOctet & MASK);
        }
        return type;
    }
}
