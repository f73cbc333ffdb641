package io.mcdata.mime;

import io.mcdata.codec.Octets;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Bytes under a Content-Type: a whole SIP body, or one part of a multipart. Immutable. */
public final class Body {
    /** A binary signalling payload or notification (TS 24.282 clause 15). */
    public static final String SIGNALLING = "application/vnd.3gpp.mcdata-signalling";

    /** A binary data payload (TS 24.282 clause 15). */
    public static final String PAYLOAD = "application/vnd.3gpp.mcdata-payload";

    /** The content of a file that goes by MSRP. */
    public static final String FILE = "application/vnd.3gpp.mcdata-file";

    /** A presence document, which carries affiliations and functional aliases. */
    public static final String PIDF = "application/pidf+xml";

    /** The service settings that a client publishes. */
    public static final String POC_SETTINGS = "application/poc-settings+xml";

    /** A session description. */
    public static final String SDP = "application/sdp";

    /** A MIKEY-SAKKE I_MESSAGE. */
    public static final String MIKEY = "application/mikey";

    /** The XML of {@link McDataInfo}. */
    public static final String MCDATA_INFO = "application/vnd.3gpp.mcdata-info+xml";

    /** The XML that lists the targets of a request (RFC 4826). */
    public static final String RESOURCE_LISTS = "application/resource-lists+xml";

    /** The XML of a location configuration, request or report (TS 24.282 Annex D.4). */
    public static final String LOCATION = "application/vnd.3gpp.mcdata-location-info+xml";

    /** The XML that creates or removes a temporary group (TS 24.282 Annex D.6). */
    public static final String REGROUP = "application/vnd.3gpp.mcdata-regroup+xml";

    /** The XML with which a supervisor asks a user to change affiliations (TS 24.282 Annex D.3). */
    public static final String AFFILIATION_COMMAND = "application/vnd.3gpp.mcdata-affiliation-command+xml";

    private final String contentType;
    private final String mediaType;
    private final Octets content;
    private final @Nullable String contentId;

    private Body(String contentType, Octets content, @Nullable String contentId) {
        int parameters = contentType.indexOf(';');
        this.contentType = contentType;
        this.mediaType = normalised(parameters < 0 ? contentType : contentType.substring(0, parameters));
        this.content = content;
        this.contentId = contentId;
    }

    /** SIP allows white space on both sides of the slash (RFC 3261 25.1). */
    private static String normalised(String mediaType) {
        String type = mediaType.strip().toLowerCase(Locale.ROOT);
        int slash = type.indexOf('/');
        return slash < 0 || (type.indexOf(' ') < 0 && type.indexOf('\t') < 0)
                ? type
                : type.substring(0, slash).strip() + "/"
                        + type.substring(slash + 1).strip();
    }

    /**
     * Makes a body from the whole value of a Content-Type header and a copy of the bytes. Take the bytes raw from your
     * SIP stack, because decoding them as text damages the binary parts.
     *
     * @throws IllegalArgumentException if the type holds a line break, which would end its header
     */
    public static Body of(String contentType, byte[] content) {
        if (contentType.indexOf('\r') >= 0 || contentType.indexOf('\n') >= 0) {
            throw new IllegalArgumentException("a Content-Type cannot hold a line break");
        }
        return new Body(contentType, Octets.copyOf(content), null);
    }

    /** The value for the Content-Type header, with any parameters, such as a multipart's boundary. */
    public String contentType() {
        return contentType;
    }

    /** The type and subtype alone, in lower case and without white space, to compare with the constants here. */
    public String mediaType() {
        return mediaType;
    }

    /** The bytes, whose number is the value for the Content-Length header. */
    public Octets content() {
        return content;
    }

    /**
     * The part's Content-ID without its angle brackets, by which a signature names the part (TS 24.282 6.5.3). It is a
     * label inside one multipart, and does not count in {@link #equals}.
     */
    public Optional<String> contentId() {
        return Optional.ofNullable(contentId);
    }

    /**
     * Returns the same part with a Content-ID, which is given without angle brackets.
     *
     * @throws IllegalArgumentException if the ID holds a line break, which would end its header
     */
    public Body withContentId(String id) {
        if (id.indexOf('\r') >= 0 || id.indexOf('\n') >= 0) {
            throw new IllegalArgumentException("a Content-ID cannot hold a line break");
        }
        return new Body(contentType, content, id);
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
