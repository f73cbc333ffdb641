package io.mcdata.sip;

import io.mcdata.core.McDataId;
import io.mcdata.core.SentMessage;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SortedMap;

/**
 * One version of a group's document (TS 24.481 7.2), as it applies to this client's user. It is immutable. Do not
 * implement it: a later release may add methods.
 */
public interface GroupDocument {
    McDataId id();

    /** The display name, which is the operator's text and must be escaped wherever it is shown. */
    Optional<String> name();

    /** The members by MCData ID, in the document's order, or empty if the server does not show them to this user. */
    Optional<List<NamedId>> members();

    /**
     * The members who have not yet reported the message as delivered or read, without its sender. Empty if the server
     * does not show the members. Members report only if the message asks for that, and only those who are affiliated
     * get the message at all.
     */
    default Optional<List<NamedId>> notAnswered(SentMessage sent) {
        Set<McDataId> answered = new HashSet<>();
        sent.message().from().ifPresent(answered::add);
        sent.recipients().forEach((member, furthest) -> {
            if (furthest.isDelivered()) {
                answered.add(member);
            }
        });
        return members()
                .map(all -> all.stream()
                        .filter(member -> !answered.contains(member.id()))
                        .toList());
    }

    /** False if the document forbids this user to send short data to the group. */
    boolean maySendShortData();

    /** False if the document forbids this user to send files to the group. */
    boolean maySendFiles();

    /** The most octets of short data in one request: the lower of the group's limit and this member's. */
    OptionalLong maxShortDataSize();

    /** The most octets in a file: the lower of the group's limit and this member's. */
    OptionalLong maxFileSize();

    /** Whether payloads must be protected with the group's key. */
    boolean requiresProtection();

    /** The short text of each enhanced status, by ID. A text that lacks that language is in its first language. */
    SortedMap<Integer, String> statusTexts(Locale language);

    /**
     * Whether the group's rules grant this user the action with that element name. An action that depends on a
     * condition which only the server can judge counts as granted.
     */
    boolean allows(String action);
}
