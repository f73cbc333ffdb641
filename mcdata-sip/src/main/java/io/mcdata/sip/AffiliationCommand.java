package io.mcdata.sip;

import io.mcdata.core.McDataId;
import java.util.List;
import java.util.Optional;

/**
 * A supervisor's request that this user change affiliations (TS 24.282 8.2). Nothing changes unless the application
 * calls {@link #accept()}. It is thread-safe. Do not implement it: a later release may add methods.
 */
public interface AffiliationCommand {
    /** The user who gave the command, if the server named them. */
    Optional<McDataId> from();

    /** The groups to affiliate to. */
    List<McDataId> affiliate();

    /** The groups to leave. */
    List<McDataId> deaffiliate();

    /**
     * Makes the changes, as {@link McDataClient#deaffiliate} and then {@link McDataClient#affiliate} would. {@link
     * McDataClient#state()} shows the outcome. This method never waits.
     *
     * @throws IllegalStateException if the client is closed
     */
    void accept();
}
