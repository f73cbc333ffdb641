package io.mcdata.core.internal;

import io.mcdata.codec.FileMetadata;
import io.mcdata.core.Message;
import java.util.Optional;

/** The dialog that brought a message in. A request that stands alone needs none of this. */
public interface Origin {
    /** Called before any notification about the message goes out. */
    default void brought(Message message) {}

    /** What the SDP says of a file. */
    default Optional<FileMetadata> fileSelector() {
        return Optional.empty();
    }

    /** Where that file will come from. */
    default Optional<FileSource> fileSource() {
        return Optional.empty();
    }
}
