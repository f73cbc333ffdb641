package io.mcdata.sip;

import java.net.URI;
import java.util.Optional;

/** Where the client stands with one of the operator's documents. It is immutable. Do not implement it. */
public interface DocumentStatus {
    /** Where the version in force came from. A later release may add to these. */
    enum State {
        /** The server gave or confirmed this version when it was last asked. */
        CURRENT,
        /** The last request failed, or has not been answered yet, so the last good copy is in force. */
        LAST_GOOD_COPY,
        /** The server says that there is no such document. */
        ABSENT,
        /** The last request failed, or has not been answered yet, and the client has no copy. */
        UNAVAILABLE
    }

    /** The document in words, such as "user profile" or "group document of sip:fire@example.org". */
    String name();

    URI url();

    State state();

    /** Why the last request failed, as one printable line. */
    Optional<String> failure();
}
