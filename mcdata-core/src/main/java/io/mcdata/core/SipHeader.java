package io.mcdata.core;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.internal.util.ExtraHeaderRules;
import org.jspecify.annotations.Nullable;

/** A SIP header that the application adds to its requests, such as {@code Resource-Priority: mcpttp.4}. Immutable. */
public final class SipHeader {
    private final String name;
    private final String value;

    private SipHeader(String name, String value) {
        this.name = name;
        this.value = value;
    }

    /**
     * Makes a header. White space around the name and the value is dropped.
     *
     * @throws IllegalArgumentException if the name or the value holds a line end or another control character; if the
     *     name is not a token (RFC 3261 25.1); or if the client must write that header itself, as it must Via, Call-ID,
     *     CSeq, Content-Type and Content-Length
     */
    public static SipHeader of(String name, String value) {
        ExtraHeaderRules.check(requireNonNull(name, "name"), requireNonNull(value, "value"));
        return new SipHeader(name.strip(), value.strip());
    }

    /** The name, in the letter case in which it was given. */
    public String name() {
        return name;
    }

    /** The value, which may be empty. */
    public String value() {
        return value;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SipHeader that && name.equals(that.name) && value.equals(that.value);
    }

    @Override
    public int hashCode() {
        return 31 * name.hashCode() + value.hashCode();
    }

    /** Leaves out the value, which may be a credential. */
    @Override
    public String toString() {
        return "SipHeader[" + name + "]";
    }
}
