package io.mcdata.sip.internal;

import io.mcdata.core.internal.Listeners;
import io.mcdata.core.internal.ThreadLoop;
import io.mcdata.core.internal.Threads;
import io.mcdata.core.internal.secure.Security;
import io.mcdata.mime.internal.Pidf;
import io.mcdata.sip.Authorisation;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.ua.UserAgent;
import io.mcdata.sip.internal.wire.SipResponse;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** One attempt to get on: keys, connection, registration, authorisation, then groups and aliases. */
final class SignOnSteps {
    /** A step's failure, and whether the server was silent or asked for a wait. */
    static final class Failed extends Exception {
        private static final long serialVersionUID = 1;

        final ConnectFailedException failure;
        final boolean silent;
        final transient Optional<Duration> retryAfter;
        final boolean serverTrouble;
        final boolean refused;

        Failed(ConnectFailedException failure, @Nullable Outcome outcome) {
            super(failure.getMessage(), null, false, false);
            this.failure = failure;
            silent = outcome != null && !(outcome instanceof Outcome.Answered);
            retryAfter = outcome == null ? Optional.empty() : Results.retryAfter(outcome);
            serverTrouble = outcome instanceof Outcome.Answered answered
                    && answered.response().status() / 100 == 5;
            refused = outcome != null && !Results.isPassing(outcome);
        }
    }

    final ServerLink link;
    final Registration registration;
    final Requests requests;
    final Memberships groups;
    final Memberships aliases;

    private final ClientSettings settings;
    private final Security security;
    private final Tokens tokens;
    private final Authoriser authoriser;
    private Duration authorisedFor = Duration.ZERO;

    SignOnSteps(
            ClientSettings settings,
            UserAgent agent,
            ThreadLoop loop,
            Listeners listeners,
            Security security,
            Threads threads,
            Runnable changed,
            Runnable forgotten) {
        this.settings = settings;
        this.security = security;
        link = new ServerLink(settings, agent, loop);
        registration = new Registration(settings, link);
        requests = new Requests(settings, link, registration);
        tokens = new Tokens(settings, loop, threads);
        authoriser = new Authoriser(settings, requests, security.cskUpload, tokens);
        groups = new Memberships(Pidf.Kind.AFFILIATION, settings, requests, loop, listeners, changed, forgotten);
        aliases = new Memberships(Pidf.Kind.FUNCTIONAL_ALIAS, settings, requests, loop, listeners, changed, forgotten);
    }

    /** Keys come first, so that no protected message arrives before them. */
    CompletableFuture<Void> getKeys() {
        return worded(security.start(), failure -> ConnectFailures.ofKeys(failure, settings));
    }

    CompletableFuture<Void> connect(InetSocketAddress server) {
        return worded(link.open(server), failure -> ConnectFailures.of(failure, settings, link.where()));
    }

    CompletableFuture<Void> register() {
        if (!settings.signOn().authorisesBy(Authorisation.REGISTER)) {
            return refreshRegistration();
        }
        return proof().thenCompose(proof -> step(
                        then -> registration.register(requests.pack(proof.parts()), then), this::registerFailure)
                .thenAccept(grant -> authorised(proof, settings.signOn().renewal())));
    }

    CompletableFuture<Void> refreshRegistration() {
        return step(then -> registration.register(null, then), this::registerFailure)
                .thenAccept(grant -> {});
    }

    private ConnectFailedException registerFailure(Outcome outcome) {
        return ConnectFailures.ofRegister(outcome, settings, link.where());
    }

    CompletableFuture<Void> publishAuthorisation() {
        return proof().thenCompose(proof -> step(
                        then -> authoriser.publish(proof, then),
                        outcome -> ConnectFailures.ofAuthorisation(outcome, settings, link.where()))
                .thenAccept(grant -> authorised(
                        proof, Collections.min(List.of(settings.signOn().renewal(), Requests.refreshDelay(grant))))));
    }

    private void authorised(Authoriser.Proof proof, Duration renewIn) {
        proof.accepted().run();
        authorisedFor = renewIn;
    }

    /** When to ask for a token again. */
    Duration authorisedFor() {
        return authorisedFor;
    }

    private CompletableFuture<Authoriser.Proof> proof() {
        return worded(
                authoriser.prove(),
                failure -> failure instanceof ConnectFailedException worded
                        ? worded
                        : ConnectFailures.ofKeys(failure, settings));
    }

    /** Authorisation can bring affiliations by itself (8.1), so then the groups are watched in any case. */
    CompletableFuture<Void> restoreMemberships(boolean authorised) {
        CompletableFuture<Void> groupsDone = new CompletableFuture<>();
        CompletableFuture<Void> aliasesDone = new CompletableFuture<>();
        groups.restore(authorised, () -> groupsDone.complete(null));
        aliases.restore(false, () -> aliasesDone.complete(null));
        return CompletableFuture.allOf(groupsDone, aliasesDone);
    }

    /** The reverse of signing on. Only the registration is worth undoing unless we are online. */
    CompletableFuture<Void> signOff(boolean online) {
        tokens.interrupt();
        CompletableFuture<Void> left = online
                ? CompletableFuture.allOf(groups.leave(), aliases.leave()).thenCompose(done -> authoriser.logOff())
                : CompletableFuture.completedFuture(null);
        return left.thenCompose(done -> {
            CompletableFuture<Void> unregistered = new CompletableFuture<>();
            registration.unregister(() -> unregistered.complete(null));
            return unregistered;
        });
    }

    private static CompletableFuture<SipResponse> step(
            Consumer<Consumer<Outcome>> send, Function<Outcome, ConnectFailedException> words) {
        CompletableFuture<SipResponse> result = new CompletableFuture<>();
        send.accept(outcome -> Results.success(outcome)
                .ifPresentOrElse(
                        result::complete,
                        () -> result.completeExceptionally(new Failed(words.apply(outcome), outcome))));
        return result;
    }

    private static <T> CompletableFuture<T> worded(
            CompletableFuture<T> step, Function<Throwable, ConnectFailedException> words) {
        return step.exceptionallyCompose(
                thrown -> CompletableFuture.failedFuture(new Failed(words.apply(unwrapped(thrown)), null)));
    }

    private static Throwable unwrapped(Throwable thrown) {
        return thrown instanceof CompletionException && thrown.getCause() != null ? thrown.getCause() : thrown;
    }

    /** Anything but a {@link Failed} is a fault of ours, and must not leave the client stuck. */
    static Failed failure(Throwable thrown) {
        if (unwrapped(thrown) instanceof Failed failed) {
            return failed;
        }
        LoggerFactory.getLogger(SignOnSteps.class).error("Signing on failed unexpectedly", thrown);
        return new Failed(
                new ConnectFailedException(
                        ConnectFailedException.Reason.REFUSED,
                        "unexpected " + unwrapped(thrown).getClass().getName()),
                null);
    }
}
