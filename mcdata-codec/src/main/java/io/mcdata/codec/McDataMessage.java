package io.mcdata.codec;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A message of TS 24.282 clause 15. Every message is immutable and valid, and its {@code toString} leaves out the
 * content. Each subclass has a builder or a factory. A later release may add subclasses.
 */
public abstract sealed class McDataMessage
        permits ConversationMessage, DataPayload, CommunicationRelease, OpaqueMessage {
    /** The most octets that {@link #decode} reads: 16 MiB, room for 255 payloads of the largest size. */
    public static final int MAX_SIZE = 1 << 24;

    final Elements elements;
    private final MessageType type;

    McDataMessage(MessageType type, Elements elements) {
        this.type = type;
        this.elements = elements;
    }

    /**
     * Decodes one whole message. Optional IEs may come in any order. If an IE other than a payload is repeated, the
     * first counts.
     */
    public static McDataMessage decode(byte[] bytes) throws MalformedMessageException {
        return new Decoder(bytes, null).decode();
    }

    /** Encodes the message as Release 18 does: the IEs in table order, and then any unknown IEs as they arrived. */
    public byte[] encode() {
        return Encoder.encode(requireNonNull(Layout.of(type)), elements);
    }

    public MessageType type() {
        return type;
    }

    /** Optional IEs outside this message's table, each whole from its IEI on. */
    public List<Octets> unknownIes() {
        return elements.unknown();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof McDataMessage message && type == message.type && elements.sameAs(message.elements);
    }

    @Override
    public int hashCode() {
        return 31 * type.code() + elements.hash();
    }

    @Override
    public String toString() {
        return type.title() + elements.find(Ie.MESSAGE_ID).map(id -> " " + id).orElse("");
    }
}
