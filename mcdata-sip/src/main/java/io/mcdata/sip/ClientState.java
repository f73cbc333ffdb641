package io.mcdata.sip;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.Printable;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import java.net.InetSocketAddress;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A client's sign-on phase, server, groups and aliases at one moment. {@code toString()} is one line for people. */
public final class ClientState {
    /** The steps of getting on the network. A later release may add to these. */
    public enum Phase {
        /** Not yet started, or waiting to try again. */
        OFFLINE,
        /** Getting keys and a connection. */
        CONNECTING,
        REGISTERING,
        AUTHORISING,
        /** Asking for groups and aliases. */
        AFFILIATING,
        /** Signed on. The client sends its outbox only in this phase. */
        ONLINE,
        CLOSED
    }

    private final Phase phase;
    private final String cause;
    private final InetSocketAddress server;
    private final Map<McDataId, Membership> groups;
    private final Map<McDataId, Membership> aliases;

    private ClientState(
            Phase phase,
            String cause,
            InetSocketAddress server,
            Map<McDataId, Membership> groups,
            Map<McDataId, Membership> aliases) {
        this.phase = phase;
        this.cause = Printable.line(cause);
        this.server = server;
        this.groups = Collections.unmodifiableMap(new LinkedHashMap<>(groups));
        this.aliases = Collections.unmodifiableMap(new LinkedHashMap<>(aliases));
    }

    /** Creates a state. This is for tests. */
    public static ClientState of(
            Phase phase,
            String cause,
            InetSocketAddress server,
            Map<McDataId, Membership> groups,
            Map<McDataId, Membership> aliases) {
        return new ClientState(phase, cause, server, groups, aliases);
    }

    public Phase phase() {
        return phase;
    }

    public boolean isOnline() {
        return phase == Phase.ONLINE;
    }

    /**
     * What last went wrong. The cause stays through the attempts to recover, and is empty once the client is online.
     */
    public Optional<String> cause() {
        return Optional.of(cause).filter(text -> !text.isEmpty());
    }

    /** The server in use, or being tried, as it was configured. */
    public InetSocketAddress server() {
        return server;
    }

    /** The groups that the client asked for, and those to which the server affiliated it unasked. */
    public Map<McDataId, Membership> groups() {
        return groups;
    }

    public Map<McDataId, Membership> aliases() {
        return aliases;
    }

    private List<?> parts() {
        return List.of(phase, cause, server, groups, aliases);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ClientState that && parts().equals(that.parts());
    }

    @Override
    public int hashCode() {
        return parts().hashCode();
    }

    @Override
    public String toString() {
        return phase + " (" + HeaderSyntax.hostPort(server) + ")" + (cause.isEmpty() ? "" : ": " + cause)
                + (groups.isEmpty() ? "" : ", groups " + groups) + (aliases.isEmpty() ? "" : ", aliases " + aliases);
    }
}
