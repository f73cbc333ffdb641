package io.mcdata.sip.internal.signon;

import static java.util.Objects.requireNonNullElse;

import io.mcdata.core.Dialect;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.mime.internal.Pidf;
import io.mcdata.sip.Authorisation;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.internal.auth.AccessTokens;
import io.mcdata.sip.internal.auth.ClearTokenWarning;
import io.mcdata.sip.internal.auth.ServiceAuthorisation;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.documents.DocumentFollower;
import io.mcdata.sip.internal.documents.OperatorDocuments;
import io.mcdata.sip.internal.identity.ClientIds;
import io.mcdata.sip.internal.link.Registration;
import io.mcdata.sip.internal.link.RequestSender;
import io.mcdata.sip.internal.link.ServerLink;
import io.mcdata.sip.internal.link.ServerSelector;
import io.mcdata.sip.internal.presence.Memberships;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.subscription.Subscriptions;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.sip.internal.xml.ClientXmlProtection;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Provides the steps of a sign-on: keys, connection, registration, authorisation, then groups and aliases. */
public final class SignOnAttempt {
    /** A step's failure, and what the server's answer or silence says about trying again. */
    public static final class Failed extends Exception {
        private static final long serialVersionUID = 1;

        public final ConnectFailedException failure;
        final transient Optional<Outcome> outcome;
        final transient Optional<Duration> retryAfter;

        /** The SIP status, or 0 if no answer came. */
        final int status;

        final boolean silent;
        final boolean serverTrouble;
        final boolean refused;
        final boolean refusesPassword;

        Failed(ConnectFailedException failure, @Nullable Outcome outcome) {
            super(failure.getMessage(), null, false, false);
            this.failure = failure;
            this.outcome = Optional.ofNullable(outcome);
            retryAfter = this.outcome.flatMap(SendResults::retryAfter);
            status = outcome instanceof Outcome.Answered answered
                    ? answered.response().status()
                    : 0;
            silent = outcome != null && status == 0;
            refusesPassword = outcome instanceof Outcome.Answered answered
                    && answered.refusesPassword()
                    && SendResults.warning(answered.response()).isEmpty();
            refused = refusesPassword || (outcome != null && !SendResults.isPassing(outcome));
            serverTrouble = status / 100 == 5 || (status != 0 && !refused);
        }

        /** Whether no request was sent because there is no token, which a person may have to mend. */
        boolean isLoginFailure() {
            return outcome.isEmpty() && failure.reason() == ConnectFailedException.Reason.AUTHENTICATION;
        }

        private boolean refusesToken() {
            return status != 0 && !refusesPassword && failure.reason() == ConnectFailedException.Reason.AUTHENTICATION;
        }

        static Failed unreachable(String why) {
            return new Failed(ConnectFailures.unreachable(why), null);
        }

        /** Defers the next try at the current server for as long as this failure demands. Returns the cause to show. */
        String deferServer(ServerSelector servers) {
            retryAfter.ifPresent(servers::stayAway);
            if (!refusesPassword) {
                return String.valueOf(getMessage());
            }
            Duration wait = servers.passwordRefused(status == 403);
            return getMessage() + "; so that the account is not locked, the client waits " + wait.toSeconds() + " s";
        }
    }

    public final ClientIds ids;
    public final ServerLink link;
    public final Registration registration;
    public final ClientXmlProtection xml;
    public final RequestSender requests;
    public final Subscriptions subscriptions;
    public final Memberships groups;
    public final Memberships aliases;
    public final OperatorDocuments documents;

    private final ClientSettings settings;
    private final ClientRuntime core;
    private final AccessTokens tokens;
    private final ServiceAuthorisation authorisation;
    private final ClearTokenWarning clearToken;
    private Duration authorisedFor = Duration.ZERO;
    private int lostAuthorisations;

    SignOnAttempt(
            ClientSettings settings, ServerLink link, ClientRuntime core, Runnable changed, ServerStateMonitor server) {
        this.settings = settings;
        this.core = core;
        Consumer<String> warnings = text -> core.listeners.report(Problem.Kind.CONFIGURATION, text);
        ids = new ClientIds(
                () -> requireNonNullElse(
                        settings.link().instanceId(), core.service().lease().instanceId()),
                settings.signOn().givenClientId(),
                settings.sds().dialect().has(Dialect.Switch.CLIENT_ID_FROM_TOKEN));
        this.link = link;
        registration = new Registration(settings, ids, link, core, warnings);
        xml = new ClientXmlProtection(
                settings.xml(), settings.sds().dialect(), core.security.csks, core.listeners::report);
        requests = new RequestSender(settings, registration, xml, server::observe);
        subscriptions = new Subscriptions(requests, core);
        tokens = new AccessTokens(settings, core.loop, core.threads);
        documents = new OperatorDocuments(
                settings,
                core,
                tokens,
                subscriptions,
                ids::instanceUrn,
                () -> ClearTokenWarning.defeats(xml.inForce(), link.transport(), link.localAddress()));
        clearToken = new ClearTokenWarning(link::transport, warnings);
        authorisation = new ServiceAuthorisation(settings, ids, requests, core.security.cskUpload, tokens, () -> {
            lostAuthorisations++;
            core.service().serverRestarted();
        });
        groups = new Memberships(Pidf.Kind.AFFILIATION, settings, ids, requests, subscriptions, core, changed, server);
        aliases = new Memberships(
                Pidf.Kind.FUNCTIONAL_ALIAS, settings, ids, requests, subscriptions, core, changed, server);
    }

    /**
     * Takes the store's lease, which gives the instance ID, and then loads the documents and the keys. All come before
     * the connection, so that no protected message arrives before its key.
     */
    CompletableFuture<Void> start() {
        core.service().start();
        return withDocuments(DocumentFollower::load)
                .exceptionallyCompose(thrown -> CompletableFuture.failedFuture(
                        unwrapped(thrown) instanceof ConnectFailedException failure
                                ? new Failed(failure, null)
                                : thrown))
                .thenCompose(loaded -> withFailureDescribed(
                        core.security.start(), failure -> ConnectFailures.ofKeys(failure, settings)));
    }

    private CompletableFuture<Void> withDocuments(Function<DocumentFollower, CompletableFuture<Void>> step) {
        return documents.follower().map(step).orElseGet(() -> CompletableFuture.completedFuture(null));
    }

    CompletableFuture<Void> connect(InetSocketAddress server) {
        return withFailureDescribed(link.open(server), failure -> ConnectFailures.of(failure, settings, link.where()));
    }

    CompletableFuture<Void> register() {
        if (!settings.signOn().authorisesBy(Authorisation.REGISTER)) {
            return refreshRegistration();
        }
        return withProof(proof -> step(then -> requests.register(proof.parts(), then), this::registerFailure)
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
        return withProof(proof -> step(
                        then -> authorisation.publish(proof, then),
                        outcome -> ConnectFailures.ofAuthorisation(outcome, settings, link.where()))
                .thenAccept(grant -> authorised(
                        proof,
                        Collections.min(List.of(settings.signOn().renewal(), RequestSender.refreshDelay(grant))))));
    }

    private void authorised(ServiceAuthorisation.Proof proof, Duration renewIn) {
        proof.accepted().run();
        documents.follower().ifPresent(DocumentFollower::authorised);
        authorisedFor = tokens.renewalWithin(renewIn);
    }

    /** Returns how long after the last authorisation the client must ask for a token again. */
    Duration authorisedFor() {
        return authorisedFor;
    }

    /** How often the server has shown that it had lost our authorisation. */
    int lostAuthorisations() {
        return lostAuthorisations;
    }

    /** Sends a request that authorises, and repeats the request once if the server refuses a renewable token. */
    private CompletableFuture<Void> withProof(Function<ServiceAuthorisation.Proof, CompletableFuture<Void>> send) {
        return proof().thenCompose(send)
                .exceptionallyCompose(thrown ->
                        unwrapped(thrown) instanceof Failed failed && failed.refusesToken() && tokens.refusedLatest()
                                ? proof().thenCompose(send)
                                : CompletableFuture.failedFuture(thrown));
    }

    private CompletableFuture<ServiceAuthorisation.Proof> proof() {
        clearToken.beforeSending(link.localAddress(), link.where());
        return withFailureDescribed(
                authorisation.prove(),
                failure -> failure instanceof ConnectFailedException described
                        ? described
                        : ConnectFailures.ofKeys(failure, settings));
    }

    /**
     * Publishes the wanted groups and aliases, and subscribes to the documents. Authorisation can bring affiliations by
     * itself (TS 24.282 8.1), so an authorised client subscribes to its groups even if it wants none.
     */
    CompletableFuture<Void> restoreMemberships(boolean authorised) {
        CompletableFuture<Void> groupsDone = new CompletableFuture<>();
        CompletableFuture<Void> aliasesDone = new CompletableFuture<>();
        groups.restore(authorised, () -> groupsDone.complete(null));
        aliases.restore(false, () -> aliasesDone.complete(null));
        return CompletableFuture.allOf(groupsDone, aliasesDone, withDocuments(DocumentFollower::follow));
    }

    /** Undoes the steps of signing on, in reverse order. A client that is not online only unregisters. */
    CompletableFuture<Void> signOff(boolean online) {
        tokens.interrupt();
        CompletableFuture<Void> unsubscribed = withDocuments(DocumentFollower::close);
        boolean leave = settings.signOn().leaveOnClose();
        CompletableFuture<Void> left = online
                ? CompletableFuture.allOf(groups.stop(leave), aliases.stop(leave), unsubscribed)
                        .thenCompose(done -> leave ? authorisation.logOff() : CompletableFuture.completedFuture(null))
                : CompletableFuture.completedFuture(null);
        return left.thenCompose(done -> {
            CompletableFuture<Void> unregistered = new CompletableFuture<>();
            registration.unregister(() -> unregistered.complete(null));
            return unregistered;
        });
    }

    private static CompletableFuture<SipResponse> step(
            Consumer<Consumer<Outcome>> send, Function<Outcome, ConnectFailedException> describe) {
        CompletableFuture<SipResponse> result = new CompletableFuture<>();
        send.accept(outcome -> SendResults.success(outcome)
                .ifPresentOrElse(result::complete, () -> result.completeExceptionally(failureOf(outcome, describe))));
        return result;
    }

    /** A request that lacked a CSK for its XML never left, so its failure says nothing about the server. */
    private static Failed failureOf(Outcome outcome, Function<Outcome, ConnectFailedException> describe) {
        return outcome instanceof Outcome.Unsent unsent && unsent.obstacle() == SendResult.Obstacle.NO_KEY
                ? new Failed(new ConnectFailedException(ConnectFailedException.Reason.KEYS, unsent.cause()), null)
                : new Failed(describe.apply(outcome), outcome);
    }

    private static <T> CompletableFuture<T> withFailureDescribed(
            CompletableFuture<T> step, Function<Throwable, ConnectFailedException> describe) {
        return step.exceptionallyCompose(
                thrown -> CompletableFuture.failedFuture(new Failed(describe.apply(unwrapped(thrown)), null)));
    }

    private static Throwable unwrapped(Throwable thrown) {
        return thrown instanceof CompletionException && thrown.getCause() != null ? thrown.getCause() : thrown;
    }

    /**
     * Reports how the work has ended, if {@code matters} is still true then. An exception from {@code success} is
     * reported as a failure too.
     */
    static void whenDone(
            CompletableFuture<Void> work, BooleanSupplier matters, Runnable success, Consumer<Failed> failure) {
        work.thenRun(() -> {
                    if (matters.getAsBoolean()) {
                        success.run();
                    }
                })
                .whenComplete((done, thrown) -> {
                    if (thrown != null && matters.getAsBoolean()) {
                        failure.accept(failure(thrown));
                    }
                });
    }

    /**
     * Unwraps a step's failure. Any other exception is our own bug, and is logged and turned into a failure so that the
     * client does not get stuck.
     */
    public static Failed failure(Throwable thrown) {
        if (unwrapped(thrown) instanceof Failed failed) {
            return failed;
        }
        LoggerFactory.getLogger(SignOnAttempt.class).error("Signing on failed unexpectedly", thrown);
        return new Failed(
                new ConnectFailedException(
                        ConnectFailedException.Reason.REFUSED,
                        "unexpected " + unwrapped(thrown).getClass().getName()),
                null);
    }
}
