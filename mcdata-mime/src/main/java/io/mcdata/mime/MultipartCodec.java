package io.mcdata.mime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.mcdata.mime.internal.MultipartReader;
import io.mcdata.mime.internal.MultipartWriter;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * Packs parts into the body of a SIP request and unpacks them again, with every byte unchanged (TS 24.282 6.4).
 *
 * <p>A codec is thread-safe. Keep one and reuse it, because making one searches the class path for a MIME provider.
 */
public final class MultipartCodec {
    /** An aggregated notification has a part for each recipient. */
    private static final int MAX_PARTS = MultipartReader.MAX_PARTS;

    /** How many multiparts may lie inside each other, counting the body itself. */
    private static final int MAX_DEPTH = 4;

    private final MultipartReader reader;
    private final MultipartWriter writer;
    private final boolean base64;

    private MultipartCodec(MultipartReader reader, MultipartWriter writer, boolean base64) {
        this.reader = reader;
        this.writer = writer;
        this.base64 = base64;
    }

    /** Makes a codec that writes binary parts as raw octets, as the standard asks. */
    public static MultipartCodec create() {
        return new MultipartCodec(new MultipartReader(), new MultipartWriter(), false);
    }

    /**
     * Returns a codec that always writes a multipart, with every part but XML and SDP in base64. Use it only for a
     * server that damages raw octets, since some other products cannot read base64. Every codec reads both forms.
     */
    public MultipartCodec withBase64Parts() {
        return new MultipartCodec(reader, writer, true);
    }

    /** Packs {@link McDataParts#bodies()}, as {@link #pack(List)} does. */
    public Body pack(McDataParts parts) {
        return pack(parts.bodies());
    }

    /**
     * Makes a multipart/mixed body of the parts. A single raw part needs no multipart, and is returned as it is.
     *
     * @throws IllegalArgumentException unless there are 1 to 1,024 parts
     */
    public Body pack(List<Body> parts) {
        if (parts.isEmpty() || parts.size() > MAX_PARTS) {
            throw new IllegalArgumentException("a body has 1 to " + MAX_PARTS + " parts, not " + parts.size());
        }
        return parts.size() == 1 && !base64 ? parts.get(0) : writer.write(parts, base64);
    }

    /**
     * Returns the parts of a multipart in order, with any transfer encoding undone. Any other body is its own single
     * part. {@link McDataParts#of} sorts the result by role.
     *
     * <p>A multipart inside a multipart is replaced by its parts (RFC 5621), to a depth of four multiparts. An inner
     * multipart that cannot be read is returned whole, unless it names an MCData media type.
     *
     * @throws MalformedBodyException if the boundary or the closing delimiter is missing, a part does not match its
     *     transfer encoding, there are more than 1,024 parts in all, or mcdata-info or resource-lists parts lie in
     *     more than one multipart. A location part that does not match its transfer encoding is returned empty.
     */
    public List<Body> unpack(Body body) throws MalformedBodyException {
        if (!isMultipart(body)) {
            return List.of(body);
        }
        List<Body> found = new ArrayList<>();
        flatten(reader.read(body), 1, found, new HashSet<>());
        return List.copyOf(found);
    }

    private void flatten(List<Body> parts, int depth, List<Body> found, Set<String> partyTypesSeen)
            throws MalformedBodyException {
        // A server rewrites only its own mcdata-info. One in a sender's attachment must not name other parties.
        for (String type : List.of(Body.MCDATA_INFO, Body.RESOURCE_LISTS)) {
            if (parts.stream().anyMatch(part -> part.mediaType().equals(type)) && !partyTypesSeen.add(type)) {
                throw new MalformedBodyException("multipart", "more than one multipart holds a part of type " + type);
            }
        }
        for (Body part : parts) {
            List<Body> inner = isMultipart(part) ? innerParts(part, depth + 1) : List.of();
            if (!inner.isEmpty()) {
                flatten(inner, depth + 1, found, partyTypesSeen);
            } else if (found.size() < MAX_PARTS) {
                found.add(part);
            } else {
                throw new MalformedBodyException("multipart", "the parts in all are over the limit of " + MAX_PARTS);
            }
        }
    }

    /** Returns no parts for an unreadable multipart that is not MCData's, so that an attachment costs no message. */
    private List<Body> innerParts(Body multipart, int depth) throws MalformedBodyException {
        try {
            if (depth > MAX_DEPTH) {
                throw new MalformedBodyException("multipart", "nested deeper than the limit of " + MAX_DEPTH);
            }
            return reader.read(multipart);
        } catch (MalformedBodyException e) {
            String text = new String(multipart.content().toByteArray(), ISO_8859_1);
            if (text.toLowerCase(Locale.ROOT).contains("vnd.3gpp.mcdata")) {
                throw e;
            }
            return List.of();
        }
    }

    private static boolean isMultipart(Body body) {
        return body.mediaType().startsWith("multipart/");
    }
}
