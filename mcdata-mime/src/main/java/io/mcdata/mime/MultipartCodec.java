package io.mcdata.mime;

import io.mcdata.mime.internal.MultipartReader;
import io.mcdata.mime.internal.MultipartWriter;
import jakarta.mail.MessagingException;
import java.io.IOException;
import java.util.List;

/**
 * Packs parts into a SIP body and back (TS 24.282 6.4), exactly for any bytes. It is thread-safe. Keep one and reuse
 * it: Jakarta Mail searches the class path for its provider whenever a multipart or a part is made, and this class
 * makes them only once.
 */
public final class MultipartCodec {
    /** The most parts in one body. An aggregated notification has one for each recipient. */
    public static final int MAX_PARTS = 1024;

    private final MultipartReader reader = new MultipartReader();
    private final MultipartWriter writer = new MultipartWriter();

    /** Makes a codec. */
    public MultipartCodec() {}

    /** A lone part stands as it is; several become multipart/mixed, with raw binary parts. */
    public Body pack(List<Body> parts) {
        return pack(parts, false);
    }

    /** The same, with the parts that are not XML or SDP in base64, for a peer that needs it. */
    public Body packBase64(List<Body> parts) {
        return pack(parts, true);
    }

    private Body pack(List<Body> parts, boolean base64) {
        if (parts.isEmpty() || parts.size() > MAX_PARTS) {
            throw new IllegalArgumentException("a body has 1 to " + MAX_PARTS + " parts, not " + parts.size());
        }
        if (parts.size() == 1 && !base64) {
            return parts.get(0);
        }
        try {
            return writer.write(parts, base64);
        } catch (IOException | MessagingException e) {
            throw new IllegalStateException("writing to memory failed", e);
        }
    }

    /**
     * The parts of a multipart, in order and with any transfer encoding undone; any other body is its own one part.
     *
     * @throws MalformedBodyException also when the closing delimiter is missing, since the last part may be cut off
     */
    public List<Body> unpack(Body body) throws MalformedBodyException {
        return body.mediaType().startsWith("multipart/") ? reader.read(body) : List.of(body);
    }
}
