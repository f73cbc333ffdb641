package io.mcdata.sip.internal.xcap;

import io.mcdata.codec.Octets;
import io.mcdata.core.McDataId;
import io.mcdata.sip.NamedId;
import io.mcdata.sip.UserProfile;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/**
 * All that the client reads of an MCData user profile (TS 24.484 10.3).
 *
 * @param enabled the Status element, which is true if absent
 * @param maxAffiliations MaxAffiliationsN2
 * @param contentServer MCDataContentServerURI, as written
 * @param alertGroup the entry of GroupEmergencyAlert, to which an alert goes if the user names no group
 */
public record ProfileDefinition(
        Optional<String> name,
        boolean enabled,
        OptionalLong maxOneToOneSize,
        List<NamedId> contacts,
        List<NamedId> groups,
        List<McDataId> implicitAffiliations,
        OptionalLong maxAffiliations,
        Optional<String> contentServer,
        List<McDataId> aliases,
        Optional<McDataId> alertGroup,
        Ruleset rights)
        implements UserProfile {
    public static final int MAX_SIZE = 4 * 1024 * 1024;

    public static ProfileDefinition read(Octets content, McDataId user) throws MalformedDocumentException {
        Selection root = Selection.root(content, MAX_SIZE, "mcdata-user-profile");
        Selection common = root.at("Common");
        Selection onNetwork = root.at("OnNetwork");
        return new ProfileDefinition(
                root.at("ProfileName").text(),
                root.at("Status").flag().orElse(true),
                common.at("TxRxControl/MaxData1To1").number(),
                common.at("One-to-One-Communication/One-to-One-CommunicationListEntry/MCData-ID")
                        .entries(),
                onNetwork.at("MCDataGroupInfo/MCData-Group-ID").entries(),
                onNetwork.at("ImplicitAffiliations/entry").entryIds(),
                onNetwork.at("MaxAffiliationsN2").number(),
                onNetwork.anywhere("MCDataContentServerURI").text(),
                onNetwork.anywhere("FunctionalAliasList").at("entry").entryIds(),
                root.anywhere("GroupEmergencyAlert").at("entry").entryIds().stream()
                        .findFirst(),
                Ruleset.read(root.at("ruleset"), Set.of(user), Ruleset.Answer.UNKNOWN));
    }

    @Override
    public boolean allows(String action) {
        return rights.grants(action) != Ruleset.Answer.NO;
    }

    @Override
    public boolean maySendOneToOne() {
        return enabled && allows("allow-transmit-data");
    }

    @Override
    public String toString() {
        return "UserProfile[" + groups.size() + " groups, " + contacts.size() + " contacts]";
    }
}
