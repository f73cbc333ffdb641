package io.mcdata.msrp.internal;

import java.util.Map;

/** What comes before the content. {@code kind} is a method or a status; header names are in lower case. */
public record FrameHead(String transaction, String kind, Map<String, String> headers) {
    boolean isResponse() {
        return Character.isDigit(kind.charAt(0));
    }

    /** Empty if there is none. */
    public String header(String name) {
        return headers.getOrDefault(name, "");
    }
}
