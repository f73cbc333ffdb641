package io.mcdata.core.internal.carrier;

import io.mcdata.codec.FileMetadata;
import io.mcdata.core.Message;
import java.util.Optional;

/** What brought a message in. A SIP request that stands alone needs none of this. */
public interface InboundChannel {
    /** Called before any notification about the message goes out. */
    default void brought(Message message) {}

    /** Whether a server delivers again after UNDELIVERED. */
    default boolean redelivers() {
        return true;
    }

    /** What the SDP says of a file. */
    default Optional<FileMetadata> fileSelector() {
        return Optional.empty();
    }

    /** Where that file will come from. */
    default Optional<FileSource> fileSource() {
        return Optional.empty();
    }
}
