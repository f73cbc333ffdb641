package io.mcdata.sip;

import io.mcdata.core.McDataId;
import io.mcdata.core.Urgency;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;

/**
 * An invitation into an SDS session. Any thread may answer it; with no answer within timer TDU2, the client turns the
 * invitation away. Do not implement this interface: a later release may add methods.
 */
public interface SessionInvitation {
    /** The user who invites. Empty if the server does not say. */
    Optional<McDataId> from();

    Optional<McDataId> group();

    /** The functional alias that the inviter acts as. */
    Optional<McDataId> fromAlias();

    /** The functional alias of this user to which the invitation was addressed. */
    Optional<McDataId> toAlias();

    /** The priority that the server has used, or else the priority that the inviter asked for. */
    OptionalInt priority();

    /** Whether the invitation is to an emergency or an imminent peril session, and with which priority. */
    default Urgency urgency() {
        return priority().isPresent() ? Urgency.normal().withPriority(priority().getAsInt()) : Urgency.normal();
    }

    /** Accepts the invitation. If that is too late, the session's {@link SdsSession#opened()} says so. */
    SdsSession accept();

    /** Declines the invitation. This does nothing once the invitation is accepted. */
    void reject();

    /** Completes, with the cause, if the invitation ends unaccepted: cancelled, rejected or not answered in time. */
    CompletableFuture<String> withdrawn();
}
