package io.mcdata.sip.internal.procedure;

import io.mcdata.core.SendResult;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.Regroup;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.signon.SignOn;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Sends one request, and repeats it after restoring what a refusal shows that the server has lost, or after a regroup
 * has changed where the request should go.
 */
final class RefusalRecovery {
    /** The state that a server can lose. Each kind is restored at most once for a request. */
    private enum Loss {
        REGISTRATION,
        AUTHORISATION,
        AFFILIATION
    }

    /** Allows for a missed removal, a later regroup of the same group, and a notice about another group. */
    private static final int MAX_REDIRECTIONS = 3;

    private final SignOn signOn;
    private final RegroupTable regroups;
    private final boolean registers;
    private final Supplier<CompletableFuture<SendResult>> send;
    private final BooleanSupplier inTime;
    private final Set<Loss> restored = EnumSet.noneOf(Loss.class);
    private int redirections;

    RefusalRecovery(
            SignOn signOn,
            RegroupTable regroups,
            boolean registers,
            Supplier<CompletableFuture<SendResult>> send,
            BooleanSupplier inTime) {
        this.signOn = signOn;
        this.regroups = regroups;
        this.registers = registers;
        this.send = send;
        this.inTime = inTime;
    }

    CompletableFuture<SendResult> send() {
        int attempt = signOn.attempt();
        int registrations = signOn.renewal.registrations();
        int bareRefusals = signOn.monitor.bareRefusals();
        List<Regroup> regroupsBefore = regroups.inForce();
        return send.get().thenCompose(result -> {
            boolean misdirected = SendResults.isRegrouped(result)
                    || (SendResults.isUnknownGroup(result)
                            && !regroups.inForce().equals(regroupsBefore));
            if (misdirected && redirections < MAX_REDIRECTIONS) {
                redirections++;
                return redirect(result, regroupsBefore);
            }
            Optional<Loss> loss = loss(result, attempt, bareRefusals).filter(restored::add);
            if (loss.isEmpty()) {
                return CompletableFuture.completedFuture(result);
            }
            CompletableFuture<Optional<String>> obstacle = new CompletableFuture<>();
            Consumer<Optional<ConnectFailedException>> done =
                    failure -> obstacle.complete(failure.map(why -> String.valueOf(why.getMessage())));
            switch (loss.get()) {
                case REGISTRATION -> signOn.registerAgain(registrations, done);
                case AUTHORISATION -> signOn.signOnAgain(attempt, lossOfAuthorisation(result), done);
                case AFFILIATION ->
                    signOn.steps.groups.publishAgain(answered -> obstacle.complete(
                            answered ? Optional.empty() : Optional.of("the affiliation is not restored yet")));
            }
            return obstacle.thenCompose(why -> sendAgain(result, why));
        });
    }

    private static String lossOfAuthorisation(SendResult result) {
        int code = ((SendResult.Refused) result).warning().orElseThrow().code();
        return "the server no longer knows us (warning " + code + ")";
    }

    /** Sends again once the regroups have changed. Warning 148 can overtake the notice that explains it. */
    private CompletableFuture<SendResult> redirect(SendResult refusal, List<Regroup> before) {
        return regroups.awaitChange(before).thenCompose(wait -> switch (wait) {
            case CHANGED -> sendAgain(refusal, Optional.empty());
            case CLOSING -> sendAgain(refusal, Optional.of("the client closed before a regroup notice came"));
            case TIMED_OUT -> CompletableFuture.completedFuture(refusal);
        });
    }

    private CompletableFuture<SendResult> sendAgain(SendResult refusal, Optional<String> obstacle) {
        if (obstacle.isPresent()) {
            return CompletableFuture.completedFuture(SendResult.notSent(SendResult.Obstacle.OFFLINE, obstacle.get()));
        }
        return inTime.getAsBoolean() ? send() : CompletableFuture.completedFuture(refusal);
    }

    private Optional<Loss> loss(SendResult result, int attempt, int bareRefusalsBefore) {
        if (SendResults.isCskRefused(result)) {
            return !restored.contains(Loss.AUTHORISATION) && signOn.monitor.admitsCskRecovery(attempt)
                    ? Optional.of(Loss.AUTHORISATION)
                    : Optional.empty();
        } else if (SendResults.isNotAuthorised(result)) {
            return Optional.of(Loss.AUTHORISATION);
        } else if (SendResults.isNotAffiliated(result) && signOn.steps.groups.hasDispute()) {
            return Optional.of(Loss.AFFILIATION);
        }
        boolean bySipCore = SendResults.isBare403(result) && signOn.monitor.bareRefusals() != bareRefusalsBefore;
        return registers && bySipCore ? Optional.of(Loss.REGISTRATION) : Optional.empty();
    }
}
