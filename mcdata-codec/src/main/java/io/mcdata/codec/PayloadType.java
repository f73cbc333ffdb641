package io.mcdata.codec;

import java.util.List;

/** Payload content type (15.2.13). A later release may add to these. */
public enum PayloadType {
    TEXT(1),
    BINARY(2),
    HYPERLINKS(3),
    FILEURL(4),
    LOCATION(5),
    ENHANCED_STATUS(6),
    /** Defined by TS 29.582, and left opaque. */
    INTERWORKING(7),
    LOCATION_ALTITUDE(8),
    LOCATION_TIMESTAMP(9),
    CODED_TEXT(10);

    private static final List<PayloadType> ALL = List.of(values());

    private final int code;

    PayloadType(int code) {
        this.code = code;
    }

    public int code() {
        return code;
    }

    String title() {
        return name().replace('_', ' ');
    }

    static PayloadType of(int code) throws BadValue {
        if (code < 1 || code > ALL.size()) {
            throw BadValue.reserved("content type", code);
        }
        return ALL.get(code - 1);
    }
}
