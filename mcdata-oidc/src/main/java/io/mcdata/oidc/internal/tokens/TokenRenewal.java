package io.mcdata.oidc.internal.tokens;

import com.nimbusds.oauth2.sdk.AuthorizationCode;
import io.mcdata.oidc.internal.config.LoginClock;
import io.mcdata.oidc.internal.config.LoginSettings;
import io.mcdata.oidc.internal.flow.CodeRequest;
import io.mcdata.oidc.internal.flow.IdentityClient;
import io.mcdata.oidc.internal.flow.LoginFailures;
import io.mcdata.oidc.internal.flow.LoopbackRedirect;
import io.mcdata.oidc.internal.flow.Tokens;
import io.mcdata.security.AccessTokenException;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a login's access token in force. A server revokes a whole login when a refresh token is used twice, so each
 * renewal takes the file's lock, reads what another process may have saved, and saves the new tokens before any use.
 */
public final class TokenRenewal {
    private static final Logger LOG = LoggerFactory.getLogger(TokenRenewal.class);

    /** How long a caller waits for a renewal while the old access token is still in force. */
    private static final Duration WAIT_WITH_OLD_TOKEN = Duration.ofSeconds(2);

    /** Keeps a server that refuses every token from causing a flood of refreshes. */
    private static final int MAX_REFUSALS_A_MINUTE = 5;

    private final LoginSettings settings;
    private final LoginClock clock;
    private final IdentityClient server;
    private final @Nullable TokenFile file;
    private final LoginWorker worker = new LoginWorker();
    private final Deque<Duration> refusals = new ArrayDeque<>();
    private volatile @Nullable HeldTokens held;
    private @Nullable Future<Tokens> renewal;

    /** What the file held when the worker last read or wrote it. Anything else there is newer than our tokens. */
    private Optional<Tokens> lastInFile = Optional.empty();

    public TokenRenewal(LoginSettings settings, @Nullable Path path) {
        this.settings = settings;
        clock = settings.clock();
        server = new IdentityClient(settings);
        file = path == null ? null : new TokenFile(path, settings);
    }

    /** Returns tokens whose access token is in force. Callers that come together share one renewal. */
    public Tokens current() {
        HeldTokens old;
        Future<Tokens> pending;
        synchronized (this) {
            old = held;
            if (worker.isClosed()) {
                throw LoginWorker.closed();
            } else if (old != null && !old.isDue(clock)) {
                return old.tokens();
            } else if (renewal == null || renewal.isDone()) {
                renewal = worker.submit(this::renewOrKeep);
            }
            pending = renewal;
        }
        if (old == null || !old.isInForce(clock)) {
            return LoginWorker.await(pending);
        }
        return LoginWorker.await(pending, WAIT_WITH_OLD_TOKEN)
                .orElseGet(() -> old.isInForce(clock) ? old.tokens() : LoginWorker.await(pending));
    }

    /** Returns the latest tokens, however old they are. The server is asked only if there are none. */
    public Tokens latest() {
        HeldTokens known = held;
        return known != null
                ? known.tokens()
                : Optional.ofNullable(file).flatMap(TokenFile::read).orElseGet(this::current);
    }

    public Optional<Duration> renewIn() {
        return Optional.ofNullable(held)
                .map(known -> known.renewAt().minus(clock.elapsed()))
                .map(left -> left.isNegative() ? Duration.ZERO : left);
    }

    /** Gives up an access token that a server has refused, and returns whether the next token will be another. */
    public synchronized boolean refused(String token) {
        HeldTokens known = held;
        if (known == null || !known.tokens().accessToken().equals(token) || !known.isInForce(clock)) {
            return true;
        }
        Duration now = clock.elapsed();
        refusals.removeIf(time -> now.minus(time).toMinutes() >= 1);
        if (refusals.size() >= MAX_REFUSALS_A_MINUTE) {
            return false;
        }
        refusals.add(now);
        held = known.expired(clock);
        return true;
    }

    /** Renews the tokens. If that fails, an access token that is still in force goes on serving. */
    private Tokens renewOrKeep() {
        try {
            return locked(this::renew);
        } catch (AccessTokenException e) {
            HeldTokens old = change(known -> known.postponed(clock));
            if (old == null || !old.isInForce(clock)) {
                throw e;
            }
            LOG.warn("The access token is not renewed yet: {}", e.getMessage());
            return old.tokens();
        }
    }

    /** Refreshes whether or not that is due, and returns false if there is no refresh token. */
    public boolean refreshNow() {
        return worker.call(() -> locked(() -> {
            HeldTokens old = reread();
            if (old == null || old.tokens().refreshToken().isEmpty()) {
                return false;
            } else if (refresh(old.tokens()).isEmpty()) {
                throw LoginFailures.refused("the identity server refused the refresh token");
            }
            return true;
        }));
    }

    /** Returns the tokens, after taking over any that another process has saved. */
    private @Nullable HeldTokens reread() {
        Optional<Tokens> saved = file == null ? Optional.empty() : file.read();
        if (saved.isPresent() && !saved.equals(lastInFile)) {
            adopt(saved.get());
        }
        lastInFile = saved;
        return held;
    }

    /** Refreshes. With a file, closing waits for the answer, which holds the next run's only valid refresh token. */
    private Optional<Tokens> refresh(Tokens old) {
        return file == null ? useRefreshToken(old) : worker.unbroken(() -> useRefreshToken(old));
    }

    /** Uses the refresh token, and forgets that token if the server no longer takes it. */
    private Optional<Tokens> useRefreshToken(Tokens old) {
        Optional<Tokens> refreshed = server.refresh(old);
        if (refreshed.isPresent()) {
            keep(refreshed.get(), this::saveOrWarn);
        } else {
            LOG.info("The identity server no longer takes the refresh token");
            change(HeldTokens::withoutRefreshToken);
            saveOrWarn(old.withoutRefreshToken());
        }
        return refreshed;
    }

    private Tokens renew() {
        HeldTokens old = reread();
        if (old != null && !old.isDue(clock)) {
            return old.tokens();
        }
        if (old != null && !old.tokens().refreshToken().isEmpty()) {
            Optional<Tokens> refreshed = refresh(old.tokens());
            if (refreshed.isPresent()) {
                return refreshed.get();
            }
        }
        if (settings.password() == null) {
            throw LoginFailures.authentication((old == null ? "there is no saved login" : "the saved login has ended")
                    + (settings.user().isEmpty() ? "" : " for " + settings.user())
                    + "; log in, or give the login password");
        }
        return keep(server.logInWithPassword(), this::saveOrWarn);
    }

    /** Logs in afresh through the form, whatever tokens there are. */
    public void logInWithPassword() {
        worker.call(() -> locked(() -> {
            checkFile();
            server.forgetFailedPassword();
            return keep(server.logInWithPassword(), this::save);
        }));
    }

    /** Logs in afresh through a browser. Neither the worker nor the file's lock is held while the user types. */
    public void logInWithBrowser(Consumer<URI> browser) {
        checkFile();
        try (LoopbackRedirect redirect = new LoopbackRedirect(settings.redirectUri(), clock)) {
            CodeRequest request = worker.call(() -> server.newRequest(redirect.redirectUri()));
            browser.accept(request.url());
            AuthorizationCode code = redirect.awaitCode(request, worker::isClosed);
            worker.call(() -> locked(() -> keep(server.redeem(request, code), this::save)));
        } catch (IOException e) {
            throw LoginFailures.refused(
                    "cannot listen for the browser at " + settings.redirectUri() + ": " + e.getMessage());
        }
    }

    /** Fails before the user's password is used if the file is not a token file. */
    private void checkFile() {
        if (file != null) {
            file.read();
        }
    }

    private <T> T locked(Supplier<T> work) {
        return file == null ? work.get() : file.locked(work);
    }

    private Tokens keep(Tokens tokens, Consumer<Tokens> saver) {
        HeldTokens fresh = HeldTokens.issued(tokens, clock);
        saver.accept(tokens);
        hold(fresh);
        return tokens;
    }

    private void save(Tokens tokens) {
        if (file != null) {
            file.write(tokens);
            lastInFile = file.read();
        }
    }

    /** Saves the tokens if it can. A full disk must not take a console off the network. */
    private void saveOrWarn(Tokens tokens) {
        try {
            save(tokens);
        } catch (AccessTokenException e) {
            LOG.warn("The new tokens are kept only in memory: {}", e.getMessage());
            eraseSpentToken(tokens);
        }
    }

    /** Takes a replaced refresh token out of the file, because another process's use of it would end our login too. */
    private void eraseSpentToken(Tokens current) {
        String saved = lastInFile.map(Tokens::refreshToken).orElse("");
        if (file == null || saved.isEmpty() || saved.equals(current.refreshToken())) {
            return;
        }
        try {
            file.eraseRefreshToken(saved);
            lastInFile = file.read();
        } catch (AccessTokenException e) {
            LOG.warn("A spent refresh token stays in the file, and its use may end the login: {}", e.getMessage());
        }
    }

    /** Takes over another process's tokens. An access token that is known here keeps its times, and stays refused. */
    private synchronized void adopt(Tokens saved) {
        HeldTokens known = held;
        held = known != null && known.tokens().accessToken().equals(saved.accessToken())
                ? new HeldTokens(saved, known.renewAt(), known.expiresAt())
                : HeldTokens.saved(saved, clock);
    }

    private synchronized void hold(HeldTokens tokens) {
        held = tokens;
    }

    private synchronized @Nullable HeldTokens change(UnaryOperator<HeldTokens> change) {
        HeldTokens known = held;
        held = known == null ? null : change.apply(known);
        return held;
    }

    public void close() {
        worker.close();
    }
}
