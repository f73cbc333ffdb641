package io.mcdata.codec;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The one description of each information element (15.2): name, clause, IEI and coding. The decoder, the encoder and
 * the explanation all work from it.
 */
final class Ie<T> {
    /** The IEI of an element that is only ever mandatory. */
    private static final int NONE = -1;

    private static final List<Ie<?>> ALL = new ArrayList<>();

    static final Ie<Instant> DATE_AND_TIME = new Ie<>("Date and time", "15.2.8", NONE, Coding.TIME);
    static final Ie<UUID> CONVERSATION_ID = new Ie<>("Conversation ID", "15.2.9", NONE, Coding.UUID_VALUE);
    static final Ie<UUID> MESSAGE_ID = new Ie<>("Message ID", "15.2.10", NONE, Coding.UUID_VALUE);
    static final Ie<Integer> NUMBER_OF_PAYLOADS = new Ie<>("Number of payloads", "15.2.12", NONE, Coding.COUNT);
    static final Ie<Payload> PAYLOAD = new Ie<>("Payload", "15.2.13", 0x78, Coding.PAYLOAD);
    static final Ie<DispositionRequest> SDS_DISPOSITION_REQUEST =
            new Ie<>("SDS disposition request type", "15.2.3", 0x80, Coding.halfOctet(DispositionRequest.values()));

    /** The number of elements above. A message that has only those elements uses a shorter array. */
    static final int COMMON = ALL.size();

    static final Ie<DispositionType> SDS_NOTIFICATION_TYPE =
            new Ie<>("SDS disposition notification type", "15.2.5", NONE, Coding.enumeration(DispositionType.SDS));
    static final Ie<DispositionType> FD_NOTIFICATION_TYPE =
            new Ie<>("FD disposition notification type", "15.2.6", NONE, Coding.enumeration(DispositionType.FD));
    static final Ie<DispositionType> NOTIFICATION_TYPE =
            new Ie<>("Notification type", "15.2.18", NONE, Coding.enumeration(DispositionType.NETWORK));
    static final Ie<CommunicationRelease.Kind> RELEASE_INFORMATION = new Ie<>(
            "Comm release information type", "15.2.20", NONE, Coding.enumeration(CommunicationRelease.Kind.values()));
    static final Ie<FdHttpTermination.Kind> TERMINATION_INFORMATION = new Ie<>(
            "Termination information type", "15.2.22", NONE, Coding.enumeration(FdHttpTermination.Kind.values()));

    static final Ie<UUID> IN_REPLY_TO = new Ie<>("InReplyTo message ID", "15.2.11", 0x21, Coding.UUID_VALUE);
    static final Ie<ApplicationId> APPLICATION_ID =
            new Ie<>("Application ID", "15.2.7", 0x22, Coding.APPLICATION_NUMBER);
    static final Ie<String> SENDER = new Ie<>("Sender MCData user ID", "15.2.15", 0x51, Coding.IDENTITY);
    static final Ie<Octets> APPLICATION_METADATA = new Ie<>(
            "Application metadata container", "15.2.28", 0x53, Coding.octets(value -> '"' + value.toUtf8() + '"'));
    static final Ie<FileMetadata> METADATA = new Ie<>("Metadata", "15.2.17", 0x79, Coding.METADATA);
    static final Ie<Octets> SECURED_PAYLOAD =
            new Ie<>("Security parameters and Payload", "15.1.4", 0x7A, Coding.octets(Octets::toString));
    static final Ie<String> GROUP_ID = new Ie<>("MCData group ID", "15.2.14", 0x7B, Coding.IDENTITY);
    static final Ie<String> RECIPIENT = new Ie<>("Recipient MCData user ID", "15.2.15", 0x7C, Coding.IDENTITY);
    static final Ie<ApplicationId> EXTENDED_APPLICATION_ID =
            new Ie<>("Extended application ID", "15.2.24", 0x7D, Coding.APPLICATION_NAME);
    static final Ie<Octets> USER_LOCATION = new Ie<>(
            "User location",
            "15.2.25",
            0x7E,
            Coding.octets(value -> Position.from(value).map(Position::toString).orElse(value.toString())));

    static final Ie<FdDispositionRequest> FD_DISPOSITION_REQUEST =
            new Ie<>("FD disposition request type", "15.2.4", 0x90, Coding.halfOctet(FdDispositionRequest.values()));
    static final Ie<MandatoryDownload> MANDATORY_DOWNLOAD =
            new Ie<>("Mandatory download", "15.2.16", 0xA0, Coding.halfOctet(MandatoryDownload.values()));
    static final Ie<DataQuery> DATA_QUERY =
            new Ie<>("Data query type", "15.2.19", 0xB0, Coding.halfOctet(DataQuery.values()));
    static final Ie<ExtensionResponse> EXTENSION_RESPONSE =
            new Ie<>("Extension response type", "15.2.21", 0xC0, Coding.halfOctet(ExtensionResponse.values()));
    static final Ie<FdHttpTermination.ReleaseResponse> RELEASE_RESPONSE = new Ie<>(
            "Release response type", "15.2.23", 0xD0, Coding.halfOctet(FdHttpTermination.ReleaseResponse.values()));

    // The next three elements are in none of our layouts. They are listed so that the decoder can name them and skip
    // them by their true format.
    static final Ie<Octets> SECURITY_PARAMETERS = new Ie<>(
            "Security parameters",
            "15.1.7",
            0x23,
            Coding.octets(Octets::toString).withSize(31));
    static final Ie<Octets> DEFERRED_FD_SIGNALLING =
            new Ie<>("Deferred FD signalling payload", "15.2.27", 0x52, Coding.octets(Octets::toString));
    static final Ie<String> ORGANIZATION_NAME = new Ie<>("Organization name", "15.2.26", 0x7F, Coding.IDENTITY);

    static final int COUNT = ALL.size();

    private static final @Nullable Ie<?>[] BY_IEI = new Ie<?>[256];

    static {
        ALL.stream().filter(ie -> ie.iei != NONE).forEach(ie -> BY_IEI[ie.iei] = ie);
    }

    // Elements with a single defined value, which the messages show as a boolean.
    enum FdDispositionRequest {
        FILE_DOWNLOAD_COMPLETED_UPDATE
    }

    enum MandatoryDownload {
        MANDATORY_DOWNLOAD
    }

    enum DataQuery {
        REMAINING_AMOUNT_OF_DATA
    }

    final String name;
    final String clause;
    final int iei;
    final Coding<T> coding;

    /** Where a message keeps this element's value. */
    final int slot;

    private Ie(String name, String clause, int iei, Coding<T> coding) {
        this.name = name;
        this.clause = clause;
        this.iei = iei;
        this.coding = coding;
        this.slot = ALL.size();
        ALL.add(this);
    }

    /** The element that an optional IE's first octet announces, in any message. */
    static @Nullable Ie<?> announcedBy(int octet) {
        return BY_IEI[octet >= 0x80 ? octet & 0xF0 : octet];
    }

    boolean isHalfOctet() {
        return iei >= 0x80;
    }
}
