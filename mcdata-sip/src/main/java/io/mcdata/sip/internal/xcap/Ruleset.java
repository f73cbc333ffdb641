package io.mcdata.sip.internal.xcap;

import io.mcdata.codec.internal.xml.XmlElement;
import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.PeerIds;
import java.util.HashSet;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/**
 * What a common-policy ruleset (RFC 4745) grants to one user. An action is granted if any rule that applies sets it.
 *
 * @param granted the actions, in lower case, that a rule which applies sets to true
 * @param undecided the actions that a rule sets to true under a condition which the client cannot judge
 */
public record Ruleset(Set<String> granted, Set<String> undecided) {
    /** Whether a condition holds, or a right is granted. With UNKNOWN the server must decide. */
    public enum Answer {
        NO,
        UNKNOWN,
        YES
    }

    /** Judges an action by the name of its element, such as {@code allow-transmit-data}. */
    public Answer grants(String action) {
        String name = action.strip().toLowerCase(Locale.ROOT);
        if (granted.contains(name)) {
            return Answer.YES;
        }
        return undecided.contains(name) ? Answer.UNKNOWN : Answer.NO;
    }

    /** Reads the rules for a user who is known by any of the given IDs. */
    static Ruleset read(Selection ruleset, Set<McDataId> user, Answer isListMember) {
        Set<String> granted = new HashSet<>();
        Set<String> undecided = new HashSet<>();
        for (Selection rule : ruleset.at("rule").each()) {
            Answer applies = Answer.YES;
            for (XmlElement conditions : rule.at("conditions").elements()) {
                for (XmlElement condition : conditions.children()) {
                    Answer holds = holds(condition, user, isListMember);
                    applies = holds.compareTo(applies) < 0 ? holds : applies;
                }
            }
            if (applies != Answer.NO) {
                Set<String> actions = applies == Answer.YES ? granted : undecided;
                rule.at("actions").elements().forEach(parent -> collectTrue(parent, actions));
            }
        }
        return new Ruleset(Set.copyOf(granted), Set.copyOf(undecided));
    }

    private static Answer holds(XmlElement condition, Set<McDataId> user, Answer isListMember) {
        if (condition.name().equalsIgnoreCase("is-list-member")) {
            return isListMember;
        }
        if (!condition.name().equalsIgnoreCase("identity")) {
            return Answer.UNKNOWN;
        }
        Answer answer = Answer.NO;
        for (XmlElement identity : condition.children()) {
            Optional<McDataId> id = identity.attribute("id").flatMap(PeerIds::read);
            if (!identity.name().equalsIgnoreCase("one")) {
                answer = Answer.UNKNOWN;
            } else if (id.filter(user::contains).isPresent()) {
                return Answer.YES;
            }
        }
        return answer;
    }

    /** Collects at any depth, because the actions of later releases stand inside anyExt. */
    private static void collectTrue(XmlElement parent, Set<String> actions) {
        for (XmlElement action : parent.children()) {
            if (action.text().strip().matches("(?i)true|1")) {
                actions.add(action.name().toLowerCase(Locale.ROOT));
            }
            collectTrue(action, actions);
        }
    }
}
