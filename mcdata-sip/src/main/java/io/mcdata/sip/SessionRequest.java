package io.mcdata.sip;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.Checks;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An SDS session to open (TS 24.282 9.2.4). It is immutable: each setter returns a changed copy. */
public final class SessionRequest {
    private final McDataId target;
    private final boolean group;
    private final boolean alias;
    private @Nullable McDataId fromAlias;
    private OptionalInt priority = OptionalInt.empty();
    private boolean secure;

    private SessionRequest(McDataId target, boolean group, boolean alias) {
        this.target = target;
        this.group = group;
        this.alias = alias;
    }

    public static SessionRequest to(String user) {
        return new SessionRequest(McDataId.of(user), false, false);
    }

    public static SessionRequest toGroup(String group) {
        return new SessionRequest(McDataId.of(group), true, false);
    }

    /** With whoever holds that functional alias. Such a session cannot be protected. */
    public static SessionRequest toAlias(String alias) {
        return new SessionRequest(McDataId.of(alias), false, true);
    }

    private SessionRequest with(Consumer<SessionRequest> change) {
        SessionRequest copy = new SessionRequest(target, group, alias);
        copy.fromAlias = fromAlias;
        copy.priority = priority;
        copy.secure = secure;
        change.accept(copy);
        return copy;
    }

    /** As one of our active functional aliases. */
    public SessionRequest fromAlias(McDataId ours) {
        return with(copy -> copy.fromAlias = ours);
    }

    /** The application priority to ask the server for, from 0 to 255. */
    public SessionRequest priority(int level) {
        Checks.check(level >= 0 && level <= 255, "a priority is 0 to 255, not " + level);
        return with(copy -> copy.priority = OptionalInt.of(level));
    }

    /** Protects what we send in it end to end. Without a key it is not opened. */
    public SessionRequest secure() {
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

    public boolean isSecure() {
        return secure;
    }

    @Override
    public String toString() {
        return "SessionRequest[to " + target + "]";
    }
}
