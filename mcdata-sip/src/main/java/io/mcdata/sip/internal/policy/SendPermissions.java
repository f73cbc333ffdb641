package io.mcdata.sip.internal.policy;

import static io.mcdata.sip.internal.policy.SettingsInForce.GROUP;
import static io.mcdata.sip.internal.policy.SettingsInForce.PROFILE;
import static io.mcdata.sip.internal.policy.SettingsInForce.SERVICE;

import io.mcdata.core.McDataId;
import io.mcdata.core.SendResult;
import io.mcdata.core.SendResult.Obstacle;
import io.mcdata.core.internal.config.SendIntent;
import io.mcdata.sip.internal.documents.DocumentSnapshot;
import io.mcdata.sip.internal.xcap.GroupDefinition;
import io.mcdata.sip.internal.xcap.ProfileDefinition;
import io.mcdata.sip.internal.xcap.Ruleset;
import io.mcdata.sip.internal.xcap.ServiceConfiguration;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * The checks before sending (TS 24.282 11.1). A send is refused only if a document plainly forbids it. Where a
 * document, an element without an agreed default, or the answer to a rule's condition is missing, the server decides.
 */
final class SendPermissions {
    static final String MAX_SDS = "max-data-size-sds-bytes";
    static final String MAX_FD = "max-data-size-fd-bytes";
    static final String MAX_ONE_TO_ONE = "MaxData1To1";
    static final String MAX_GROUP_SDS = "mcdata-on-network-max-data-size-for-SDS";
    static final String MAX_GROUP_FD = "mcdata-on-network-max-data-size-for-FD";
    static final String MAX_OWN_REQUEST = "mcdata-max-data-in-single-request";

    private SendPermissions() {}

    /** Returns the result of a send that the documents forbid. */
    static Optional<SendResult> refusal(DocumentSnapshot documents, SendIntent send) {
        if (send.group() != null) {
            return Optional.ofNullable(documents.groups().get(send.group())).flatMap(group -> byGroup(group, send));
        }
        return documents
                .profile()
                .flatMap(profile -> byProfile(profile, send))
                .or(() -> documents.service().flatMap(service -> byService(service, send)));
    }

    private static Optional<SendResult> byProfile(ProfileDefinition profile, SendIntent send) {
        McDataId recipient = send.recipient();
        if (profile.rights().grants("allow-transmit-data") == Ruleset.Answer.NO) {
            return forbidden(PROFILE, "does not let this user send one-to-one (allow-transmit-data is not true)");
        }
        if (recipient != null
                && !profile.contacts().isEmpty()
                && profile.contacts().stream().noneMatch(contact -> contact.id().equals(recipient))) {
            return forbidden(PROFILE, "does not list " + recipient + " as a recipient (One-to-One-Communication)");
        }
        return overLimit(send, PROFILE, MAX_ONE_TO_ONE, profile.maxOneToOneSize());
    }

    private static Optional<SendResult> byService(ServiceConfiguration service, SendIntent send) {
        return send.isFile()
                ? overLimit(send, SERVICE, MAX_FD, service.maxFile())
                : overLimit(send, SERVICE, MAX_SDS, service.maxShortData());
    }

    private static Optional<SendResult> byGroup(GroupDefinition group, SendIntent send) {
        String document = GROUP + " of " + group.id();
        if (group.disabledBy().isPresent()) {
            return forbidden(
                    document, "bars the group's use (" + group.disabledBy().get() + ")");
        }
        if (group.rights().grants(GroupDefinition.TRANSMIT_ACTION) == Ruleset.Answer.NO) {
            return forbidden(
                    document, "does not let this user send (" + GroupDefinition.TRANSMIT_ACTION + " is not true)");
        }
        if (send.isFile() && !group.filesAllowed().orElse(true)) {
            return forbidden(document, "allows no files (mcdata-allow-file-distribution is false)");
        }
        if (!send.isFile() && !group.shortDataAllowed().orElse(true)) {
            return forbidden(document, "allows no short data (mcdata-allow-short-data-service is false)");
        }
        OptionalLong groupLimit = send.isFile() ? group.maxFile() : group.maxShortData();
        // The lower limit is named, because a send that is cut to the higher limit would be refused again.
        return group.maxOwnRequest().orElse(Long.MAX_VALUE) < groupLimit.orElse(Long.MAX_VALUE)
                ? overLimit(send, document, MAX_OWN_REQUEST, group.maxOwnRequest())
                : overLimit(send, document, send.isFile() ? MAX_GROUP_FD : MAX_GROUP_SDS, groupLimit);
    }

    private static Optional<SendResult> forbidden(String document, String what) {
        return Optional.of(SendResult.notSent(Obstacle.NOT_ALLOWED, "the " + document + " " + what));
    }

    private static Optional<SendResult> overLimit(
            SendIntent send, String document, String element, OptionalLong limit) {
        if (send.size() <= limit.orElse(Long.MAX_VALUE)) {
            return Optional.empty();
        }
        return Optional.of(SendResult.notSent(
                Obstacle.TOO_LARGE,
                "the " + (send.isFile() ? "file" : "payload") + " has " + send.size() + " octets, and the " + document
                        + " allows " + limit.orElseThrow() + " (" + element + ")"));
    }
}
