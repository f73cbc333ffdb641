package io.mcdata.sip;

import io.mcdata.core.Subscription;
import java.util.List;
import java.util.function.Consumer;

/**
 * The changes that others make to a client's groups: regroups and affiliation commands. It is thread-safe. Do not
 * implement it: a later release may add methods.
 */
public interface Groups {
    /**
     * Listens for each regroup that is created, changed or removed. With or without a listener, the client sends to
     * the temporary group whatever is addressed to a regrouped group.
     */
    Subscription onRegroup(Consumer<Regroup> listener);

    /** The regroups in force of which the server has told this client since it was built, oldest first. */
    List<Regroup> regroups();

    /** Listens for affiliation commands. Without a listener, a command is reported as a problem and changes nothing. */
    Subscription onAffiliationCommand(Consumer<AffiliationCommand> listener);
}
