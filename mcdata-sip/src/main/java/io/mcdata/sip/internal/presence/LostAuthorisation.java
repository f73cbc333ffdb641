package io.mcdata.sip.internal.presence;

import io.mcdata.core.SendResult;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.ua.Outcome;
import java.util.Set;

/**
 * Recognises the refusals of a request about groups or aliases that a new sign-on may cure: warnings 139 to 141, and a
 * 401, 403 or 407 from a SIP core that has let such a request through before.
 */
final class LostAuthorisation {
    /** One retry follows the new authorisation. A second is needed if the first overtakes the third-party REGISTER. */
    private static final int RETRIES = 2;

    private static final Set<Integer> NOT_LET_THROUGH = Set.of(401, 403, 407);

    private final ServerStateListener server;
    private boolean servedBefore;
    private int refusalsInARow;

    LostAuthorisation(ServerStateListener server) {
        this.server = server;
    }

    /**
     * Returns whether a new sign-on may cure this outcome, and if so asks for that sign-on. Pass every outcome, because
     * successes reset the count of retries.
     */
    boolean cures(Outcome outcome) {
        SendResult result = SendResults.of(outcome);
        servedBefore |= result.isAccepted();
        boolean barred = servedBefore
                && result instanceof SendResult.Refused refused
                && NOT_LET_THROUGH.contains(refused.sipStatus())
                && refused.warning().isEmpty();
        refusalsInARow = barred || SendResults.isNotAuthorised(result) ? refusalsInARow + 1 : 0;
        boolean again = refusalsInARow > 0 && refusalsInARow <= RETRIES;
        if (again) {
            server.forgotClient("the server no longer knows us: a request was " + result);
        }
        return again;
    }
}
