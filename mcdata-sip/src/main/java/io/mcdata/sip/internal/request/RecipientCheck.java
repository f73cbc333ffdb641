package io.mcdata.sip.internal.request;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.sip.ClientState;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * Refuses a request for another user with 404 (RFC 3261 8.2.2.1). A request that may be ours is taken, since losing it
 * would be worse than showing it. Loop only.
 */
public final class RecipientCheck {
    private final McDataId ownId;
    private final McDataId sipIdentity;
    private final McDataId psi;
    private final Supplier<Optional<McDataId>> tokenUser;
    private final Predicate<McDataId> isAssociated;
    private final Supplier<ClientState> state;
    private final BiConsumer<Problem.Kind, String> problems;
    private boolean doubtReported;

    public RecipientCheck(
            McDataId ownId,
            McDataId sipIdentity,
            McDataId psi,
            Supplier<Optional<McDataId>> tokenUser,
            Predicate<McDataId> isAssociated,
            Supplier<ClientState> state,
            BiConsumer<Problem.Kind, String> problems) {
        this.ownId = ownId;
        this.sipIdentity = sipIdentity;
        this.psi = psi;
        this.tokenUser = tokenUser;
        this.isAssociated = isAssociated;
        this.state = state;
        this.problems = problems;
    }

    /**
     * Answers the request and reports a problem, if the recipient that its mcdata-request-uri names is another user.
     *
     * @return whether the request has been refused
     */
    public boolean refuses(Incoming incoming, McDataId named) {
        if (named.equals(ownId)
                || named.equals(psi)
                || tokenUser.get().equals(Optional.of(named))
                || isAssociated.test(named)
                || state.get().groups().containsKey(named)
                || state.get().aliases().containsKey(named)) {
            return false;
        }
        Addressee addressee = Addressee.of(named, incoming.request(), ownId, sipIdentity);
        String ours = "our MCData ID is " + ownId + ". If both name the same user, set the MCData ID to " + named;
        if (addressee == Addressee.ANOTHER_USER) {
            incoming.respond(SipResponse.of(404));
            problems.accept(Problem.Kind.DISCARDED, "a request for " + named + " is refused with 404: " + ours);
        } else if (addressee == Addressee.POSSIBLY_OUR_USER && !doubtReported) {
            doubtReported = true;
            problems.accept(Problem.Kind.CONFIGURATION, "a request for " + named + " is taken, although " + ours);
        }
        return addressee == Addressee.ANOTHER_USER;
    }
}
