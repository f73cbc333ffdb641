package io.mcdata.sip;

import io.mcdata.core.McDataId;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;

/**
 * Someone asks us into an SDS session. Any thread may answer; with no answer within TDU2 it is turned away. Do not
 * implement it: a later release may add methods.
 */
public interface SessionInvitation {
    /** Empty if the server does not say. */
    Optional<McDataId> from();

    Optional<McDataId> group();

    /** The functional alias that the inviter acts as. */
    Optional<McDataId> fromAlias();

    /** The alias of ours that was invited. */
    Optional<McDataId> toAlias();

    /** What the inviter asked for, if the server passes it on. */
    OptionalInt priority();

    /** If it is too late, the session's {@link SdsSession#opened()} says so. */
    SdsSession accept();

    /** Does nothing once it is accepted. */
    void reject();

    /** Completes, with the cause, if it ends unaccepted: cancelled, rejected or not answered in time. */
    CompletableFuture<String> withdrawn();
}
