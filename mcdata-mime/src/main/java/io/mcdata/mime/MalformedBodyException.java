package io.mcdata.mime;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A body or one of its parts cannot be read. A SIP request with such a body is answered with 400. The exception's text
 * never quotes the body, so it is safe to log.
 */
public final class MalformedBodyException extends Exception {
    private static final long serialVersionUID = 1;

    private final @Nullable String part;

    /** Reports a fault that lies in no single part. */
    public MalformedBodyException(String problem) {
        super(problem);
        part = null;
    }

    /** Reports a fault in the named part, as "part: problem". */
    public MalformedBodyException(String part, String problem) {
        super(part + ": " + problem);
        this.part = part;
    }

    /** The faulty part's name, such as {@code mcdata-info} or {@code mcdata-payload}, or {@code multipart}. */
    public Optional<String> part() {
        return Optional.ofNullable(part);
    }
}
