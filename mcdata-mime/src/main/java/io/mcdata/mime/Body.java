package io.mcdata.mime;

import io.mcdata.codec.Octets;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Bytes under a Content-Type: a whole SIP body, or one part of a multipart. */
public final class Body {
    public static final String SIGNALLING = "application/vnd.3gpp.mcdata-signalling";
    public static final String PAYLOAD = "application/vnd.3gpp.mcdata-payload";
    public static final String FILE = "application/vnd.3gpp.mcdata-file";
    public static final String PIDF = "application/pidf+xml";
    public static final String POC_SETTINGS = "application/poc-settings+xml";
    public static final String SDP = "application/sdp";
    public static final String MIKEY = "application/mikey";
    public static final String MCDATA_INFO = "application/vnd.3gpp.mcdata-info+xml";
    public static final String RESOURCE_LISTS = "application/resource-lists+xml";

    private final String contentType;
    private final String mediaType;
    private final Octets content;

    private Body(String contentType, Octets content) {
        int parameters = contentType.indexOf(';');
        this.contentType = contentType;
        this.mediaType = (parameters < 0 ? contentType : contentType.substring(0, parameters))
                .strip()
                .toLowerCase(Locale.ROOT);
        this.content = content;
    }

    /**
     * Makes a body.
     *
     * @throws IllegalArgumentException if the type holds a line break, which would end its header
     */
    public static Body of(String contentType, byte[] content) {
        if (contentType.indexOf('\r') >= 0 || contentType.indexOf('\n') >= 0) {
            throw new IllegalArgumentException("a Content-Type cannot hold a line break");
        }
        return new Body(contentType, Octets.copyOf(content));
    }

    /** The header's value, with any parameters. */
    public String contentType() {
        return contentType;
    }

    /** The type alone, in lower case. */
    public String mediaType() {
        return mediaType;
    }

    public Octets content() {
        return content;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Body body && contentType.equals(body.contentType) && content.equals(body.content);
    }

    @Override
    public int hashCode() {
        return 31 * contentType.hashCode() + content.hashCode();
    }

    @Override
    public String toString() {
        return mediaType + "[" + content + "]";
    }
}
