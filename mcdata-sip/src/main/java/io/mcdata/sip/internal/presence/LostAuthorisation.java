package io.mcdata.sip.internal.presence;

import io.mcdata.core.SendResult;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.ua.Outcome;
import java.util.Set;

/**
 * Recognises the refusals of a request about groups or aliases that a new sign-on may cure: warning 141, and a refusal
 * by the SIP core of what it has let through before.
 */
final class LostAuthorisation {
    /** One for authorising again, and one for a request that then overtakes the third-party REGISTER. */
    private static final int RETRIES = 2;

    private static final Set<Integer> NOT_LET_THROUGH = Set.of(401, 403, 407);

    private final ServerStateListener server;
    private boolean servedBefore;
    private int inARow;

    LostAuthorisation(ServerStateListener server) {
        this.server = server;
    }

    /** Whether the request is worth repeating on that account. It must see every outcome. */
    boolean cures(Outcome outcome) {
        SendResult result = SendResults.of(outcome);
        servedBefore |= result.isAccepted();
        boolean barred = servedBefore
                && result instanceof SendResult.Refused refused
                && NOT_LET_THROUGH.contains(refused.sipStatus())
                && refused.warning().isEmpty();
        inARow = barred || SendResults.isNotAuthorised(result) ? inARow + 1 : 0;
        boolean again = inARow > 0 && inARow <= RETRIES;
        if (again) {
            server.forgotClient("the server no longer knows us: a request was " + result);
        }
        return again;
    }
}
