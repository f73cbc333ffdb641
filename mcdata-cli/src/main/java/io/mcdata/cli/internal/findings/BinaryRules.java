package io.mcdata.cli.internal.findings;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.mcdata.codec.ConversationMessage;
import io.mcdata.codec.Explanation;
import io.mcdata.codec.FdSignallingPayload;
import io.mcdata.codec.FileMetadata;
import io.mcdata.codec.MalformedMessageException;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Notification;
import io.mcdata.codec.Octets;
import io.mcdata.codec.SdsOffNetworkMessage;
import io.mcdata.codec.SdsOffNetworkNotification;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;

/** The rules for the binary messages of TS 24.282 clause 15. */
public final class BinaryRules {
    private BinaryRules() {}

    /** Adds the finding with the likeliest cause for bytes that do not decode. */
    public static void undecodable(byte[] bytes, MalformedMessageException fault, String place, Findings findings) {
        String text = String.valueOf(fault.getMessage());
        if (new String(bytes, 0, Math.min(bytes.length, 64), ISO_8859_1)
                .stripLeading()
                .startsWith("<")) {
            findings.add(Rule.XML_FOR_BINARY, place, "it is XML, and must be a binary message");
        } else if (fault.reason() == MalformedMessageException.Reason.TRUNCATED
                && bytes.length > 0
                && bytes.length <= 3) {
            findings.add(
                    Rule.CUT_AT_NUL,
                    place,
                    "it ends where its first NUL would be, so something on the way takes it for a C string");
        } else {
            findings.add(Rule.MALFORMED_MESSAGE, place, text);
            boolean nearly = IntStream.rangeClosed(1, 2)
                    .anyMatch(more -> Explanation.of(Arrays.copyOf(bytes, bytes.length + more))
                            .error()
                            .isEmpty());
            findings.addIf(
                    nearly,
                    Rule.TRIMMED_LINE_END,
                    place,
                    "only one or two octets are missing, as when a parser trims a final CR or LF");
        }
    }

    public static void check(McDataMessage message, String place, Findings findings) {
        boolean notification = message instanceof Notification || message instanceof SdsOffNetworkNotification;
        for (Octets ie : message.unknownIes()) {
            String iei = ie.toHex().substring(0, 2).toUpperCase(Locale.ROOT);
            findings.add(
                    message instanceof SdsOffNetworkMessage && iei.matches("2[34]") ? Rule.OLDER_IEIS : Rule.UNKNOWN_IE,
                    place,
                    "IEI " + iei + " is not in this message's table in Rel-18");
        }
        if (message instanceof ConversationMessage ids) {
            findings.addIf(
                    ids.applicationId().isPresent()
                            && ids.extendedApplicationId().isPresent(),
                    Rule.TWO_APPLICATION_IDS,
                    place,
                    "it has both application IEs, so its recipient must discard it");
        }
        findings.addIf(
                notification
                        && (message instanceof Notification sds
                                        ? sds.userLocation()
                                        : ((SdsOffNetworkNotification) message).userLocation())
                                .isPresent(),
                Rule.LOCATION_IN_NOTIFICATION,
                place,
                "Rel-18 has no User location IE here, and some servers reject it");
        if (message instanceof FdSignallingPayload fd && fd.metadata().isPresent()) {
            FileMetadata file = fd.metadata().get();
            findings.addIf(
                    file.name().isPresent() && !file.text().contains("file-selector:"),
                    Rule.METADATA_PREFIX,
                    place,
                    "the Metadata IE lacks 'file-selector:'");
            findings.addIf(
                    file.name().isPresent() && file.hashes().isEmpty(),
                    Rule.METADATA_HASH,
                    place,
                    "the file has no hash, so its download cannot be checked");
        }
    }
}
