package io.mcdata.codec;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** FD SIGNALLING PAYLOAD (15.1.3): the offer of a file. */
public final class FdSignallingPayload extends SignallingPayload {
    static final Layout LAYOUT = new Layout(
            MessageType.FD_SIGNALLING_PAYLOAD,
            List.of(Ie.DATE_AND_TIME, Ie.CONVERSATION_ID, Ie.MESSAGE_ID),
            List.of(
                    Ie.IN_REPLY_TO,
                    Ie.APPLICATION_ID,
                    Ie.FD_DISPOSITION_REQUEST,
                    Ie.MANDATORY_DOWNLOAD,
                    Ie.PAYLOAD,
                    Ie.METADATA,
                    Ie.EXTENDED_APPLICATION_ID,
                    Ie.USER_LOCATION,
                    Ie.SENDER,
                    Ie.APPLICATION_METADATA),
            FdSignallingPayload::new);

    private FdSignallingPayload(Elements elements) {
        super(LAYOUT.type, elements);
    }

    public static Builder builder(Instant dateAndTime, UUID conversationId, UUID messageId) {
        return new Builder(Elements.dated(dateAndTime, conversationId, messageId));
    }

    /** The FD disposition request type IE, whose one value asks for FILE DOWNLOAD COMPLETED. */
    public boolean requestsCompletion() {
        return elements.has(Ie.FD_DISPOSITION_REQUEST);
    }

    public boolean isMandatoryDownload() {
        return elements.has(Ie.MANDATORY_DOWNLOAD);
    }

    public Optional<FileMetadata> metadata() {
        return elements.find(Ie.METADATA);
    }

    /** Normally one FILEURL payload, or none on the media plane. */
    public List<Payload> payloads() {
        return elements.all(Ie.PAYLOAD);
    }

    /** A copy with another Metadata IE, or with none. On the media plane the SDP carries it instead. */
    public FdSignallingPayload withMetadata(@Nullable FileMetadata metadata) {
        return new FdSignallingPayload(elements.copy().replace(Ie.METADATA, metadata));
    }

    /** Adds the optional IEs. */
    public static final class Builder {
        private final Elements elements;

        private Builder(Elements elements) {
            this.elements = elements;
        }

        public Builder inReplyTo(UUID messageId) {
            elements.set(Ie.IN_REPLY_TO, messageId);
            return this;
        }

        public Builder application(ApplicationId id) {
            elements.setApplication(id);
            return this;
        }

        public Builder requestCompletion() {
            elements.set(Ie.FD_DISPOSITION_REQUEST, Ie.FdDispositionRequest.FILE_DOWNLOAD_COMPLETED_UPDATE);
            return this;
        }

        public Builder mandatoryDownload() {
            elements.set(Ie.MANDATORY_DOWNLOAD, Ie.MandatoryDownload.MANDATORY_DOWNLOAD);
            return this;
        }

        public Builder metadata(FileMetadata metadata) {
            elements.set(Ie.METADATA, metadata);
            return this;
        }

        public Builder fileUrl(String url) {
            elements.setAll(Ie.PAYLOAD, List.of(Payload.fileUrl(url)));
            return this;
        }

        public Builder sender(String mcdataId) {
            elements.setIdentity(Ie.SENDER, mcdataId);
            return this;
        }

        public Builder applicationMetadata(Octets metadata) {
            elements.setOctets(Ie.APPLICATION_METADATA, metadata);
            return this;
        }

        public FdSignallingPayload build() {
            return new FdSignallingPayload(elements.copy());
        }
    }
}
