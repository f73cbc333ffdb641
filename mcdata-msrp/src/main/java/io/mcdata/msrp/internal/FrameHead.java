package io.mcdata.msrp.internal;

import java.util.Map;

/**
 * The start line and headers of an MSRP frame. {@code kind} is a method or a status. Header names are in lower case.
 */
public record FrameHead(String transaction, String kind, Map<String, String> headers) {
    boolean isResponse() {
        return Character.isDigit(kind.charAt(0));
    }

    /** Returns a header's value, or an empty string if the header is missing. */
    public String header(String name) {
        return headers.getOrDefault(name, "");
    }
}
