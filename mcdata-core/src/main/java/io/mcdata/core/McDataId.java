package io.mcdata.core;

import io.mcdata.core.internal.util.Printable;
import io.mcdata.security.internal.bytes.Uris;
import org.jspecify.annotations.Nullable;

/**
 * The URI that names an MCData user or group, such as {@code sip:ann@example.org}. It is sent as written; two IDs are
 * equal if they differ only in the letter case of the scheme or host.
 */
public final class McDataId {
    /** The most characters in an ID. */
    public static final int MAX_LENGTH = 512;

    private final String uri;
    private final String key;

    private McDataId(String uri) {
        this.uri = uri;
        this.key = Uris.canonical(uri);
    }

    /**
     * Reads an ID, ignoring spaces around it.
     *
     * @throws IllegalArgumentException if it has no scheme, or holds a space, a quote, an angle bracket or a control
     *     character such as CR or LF
     */
    public static McDataId of(String uri) {
        if (uri.length() > MAX_LENGTH) {
            throw new IllegalArgumentException("an ID has at most " + MAX_LENGTH + " characters, not " + uri.length());
        }
        String text = uri.strip();
        if (!Uris.isUri(text)) {
            throw new IllegalArgumentException("'" + Printable.line(uri) + "' is not a URI like sip:ann@example.org");
        }
        return new McDataId(text);
    }

    /** The same text for all IDs that are equal, as a key for an index. */
    public String canonical() {
        return key;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof McDataId id && key.equals(id.key);
    }

    @Override
    public int hashCode() {
        return key.hashCode();
    }

    /** The URI. */
    @Override
    public String toString() {
        return uri;
    }
}
