package io.mcdata.core.internal.carrier;

import io.mcdata.codec.FileMetadata;
import io.mcdata.core.Message;
import java.util.Optional;

/** Tells the service how a message arrived. The defaults describe a SIP MESSAGE outside any session. */
public interface InboundChannel {
    /** The channel of a message that came by itself, outside any session. */
    InboundChannel ALONE = new InboundChannel() {};

    /** Notes that the channel brought the message. This is called before any notification about it goes out. */
    default void brought(Message message) {}

    /** Whether a server delivers again after UNDELIVERED. */
    default boolean redelivers() {
        return true;
    }

    /** The file's description from the SDP, if an INVITE offers a file. */
    default Optional<FileMetadata> fileSelector() {
        return Optional.empty();
    }

    /** The source of the file that an INVITE offers. */
    default Optional<FileSource> fileSource() {
        return Optional.empty();
    }
}
