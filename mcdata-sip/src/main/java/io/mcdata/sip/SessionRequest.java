package io.mcdata.sip;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.McDataId;
import io.mcdata.core.Urgency;
import io.mcdata.core.internal.util.Checks;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An SDS session to open (TS 24.282 9.2.4). It is immutable: each {@code with} returns a changed copy. */
public final class SessionRequest {
    private final McDataId target;
    private final boolean group;
    private final boolean alias;
    private @Nullable McDataId fromAlias;
    private OptionalInt priority = OptionalInt.empty();
    private Urgency.Level level = Urgency.Level.NORMAL;
    private boolean secure;

    private SessionRequest(McDataId target, boolean group, boolean alias) {
        this.target = target;
        this.group = group;
        this.alias = alias;
    }

    public static SessionRequest to(McDataId user) {
        return new SessionRequest(requireNonNull(user, "user"), false, false);
    }

    public static SessionRequest to(String user) {
        return to(McDataId.of(user));
    }

    public static SessionRequest toGroup(McDataId group) {
        return new SessionRequest(requireNonNull(group, "group"), true, false);
    }

    public static SessionRequest toGroup(String group) {
        return toGroup(McDataId.of(group));
    }

    /** Asks for a session with whoever holds that functional alias. Such a session cannot be protected. */
    public static SessionRequest toAlias(McDataId alias) {
        return new SessionRequest(requireNonNull(alias, "alias"), false, true);
    }

    public static SessionRequest toAlias(String alias) {
        return toAlias(McDataId.of(alias));
    }

    private SessionRequest with(Consumer<SessionRequest> change) {
        SessionRequest copy = new SessionRequest(target, group, alias);
        copy.fromAlias = fromAlias;
        copy.priority = priority;
        copy.level = level;
        copy.secure = secure;
        change.accept(copy);
        return copy;
    }

    /** Opens the session as one of this user's active functional aliases. */
    public SessionRequest withFromAlias(McDataId ownAlias) {
        return with(copy -> copy.fromAlias = requireNonNull(ownAlias, "ownAlias"));
    }

    public SessionRequest withFromAlias(String ownAlias) {
        return withFromAlias(McDataId.of(ownAlias));
    }

    /** Sets the application priority to ask the server for, from 0 to 255. */
    public SessionRequest withPriority(int wanted) {
        Checks.check(wanted >= 0 && wanted <= 255, "a priority is 0 to 255, not " + wanted);
        return with(copy -> copy.priority = OptionalInt.of(wanted));
    }

    /**
     * Starts the session as an emergency or under imminent peril (TS 24.282 6.2.8). In a group this sets the group's
     * state, which outlasts the session. It raises no alert. If the server refuses, the session does not open.
     *
     * @throws IllegalArgumentException for imminent peril outside a group
     */
    public SessionRequest withUrgency(Urgency.Level wanted) {
        Checks.check(group || wanted != Urgency.Level.IMMINENT_PERIL, "only a group session can have imminent peril");
        return with(copy -> copy.level = requireNonNull(wanted, "wanted"));
    }

    /** Protects end to end what this client sends in the session. Without a key the session is not opened. */
    public SessionRequest withProtection() {
        return with(copy -> copy.secure = true);
    }

    /** The user, group or alias. */
    public McDataId target() {
        return target;
    }

    public boolean isGroup() {
        return group;
    }

    public boolean isToAlias() {
        return alias;
    }

    public Optional<McDataId> fromAlias() {
        return Optional.ofNullable(fromAlias);
    }

    public OptionalInt priority() {
        return priority;
    }

    /** The level and the priority to ask for. */
    public Urgency urgency() {
        return priority.isPresent() ? Urgency.of(level).withPriority(priority.getAsInt()) : Urgency.of(level);
    }

    public boolean isSecure() {
        return secure;
    }

    @Override
    public String toString() {
        return "SessionRequest[to " + target + "]";
    }
}
