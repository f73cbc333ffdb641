package io.mcdata.oidc;

import static java.util.Objects.requireNonNull;

import io.mcdata.oidc.internal.config.LoginSettings;
import io.mcdata.oidc.internal.flow.LoopbackRedirect;
import io.mcdata.oidc.internal.tokens.TokenRenewal;
import io.mcdata.security.AccessTokenException;
import io.mcdata.security.AccessTokenSource;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One user's login at the operator's identity server, by OpenID Connect's code flow with PKCE (TS 24.482 6.2). It logs
 * in when a token is first needed, and renews the token at three quarters of its lifetime. It is thread-safe.
 *
 * <pre>{@code
 * OidcLogin login = OidcLogin.builder()
 *         .issuer(URI.create("https://idms.example.org"))
 *         .clientId("console")
 *         .redirectUri(URI.create("http://127.0.0.1/cb"))
 *         .user("ann")
 *         .password(() -> System.getenv("MCDATA_LOGIN_PASSWORD"))
 *         .build();
 * clientBuilder.accessToken(login);
 * }</pre>
 *
 * <p>A password that the server has refused is not sent again until the supplier gives another password, or the
 * application calls {@link #logIn}. Close the login after the clients that use it.
 */
public final class OidcLogin implements AccessTokenSource, AutoCloseable {
    private final LoginSettings settings;
    private final TokenRenewal tokens;

    OidcLogin(LoginSettings settings, @Nullable Path tokenFile) {
        this.settings = settings;
        tokens = new TokenRenewal(settings, tokenFile);
    }

    public static OidcLoginBuilder builder() {
        return new OidcLoginBuilder();
    }

    /**
     * Returns the access token. It comes from memory, the token file, a refresh or a login with the password, whichever
     * first gives a token that is in force.
     *
     * @throws AccessTokenException if there is no token, with the cause
     */
    @Override
    public String get() {
        return tokens.current().accessToken();
    }

    @Override
    public Optional<Duration> renewIn() {
        return tokens.renewIn();
    }

    @Override
    public boolean refused(String token) {
        return tokens.refused(requireNonNull(token, "token"));
    }

    @Override
    public boolean refresh() {
        return tokens.refreshNow();
    }

    /**
     * Returns the ID token's {@code mcdata_id}, or else its {@code mcptt_id}. The token file keeps the ID, so the
     * identity server is asked only if the user has never logged in.
     *
     * @throws AccessTokenException if a login was needed and failed
     */
    @Override
    public Optional<String> mcDataId() {
        return Optional.of(tokens.latest().mcDataId()).filter(id -> !id.isEmpty());
    }

    /**
     * Logs in afresh with the password, even if that password was refused before. Call it only when a person asks.
     *
     * @throws AccessTokenException if the login fails, or its tokens cannot be saved
     * @throws IllegalStateException if no password is set
     */
    public void logIn() {
        if (settings.password() == null) {
            throw new IllegalStateException("set the user and the password first");
        }
        tokens.logInWithPassword();
    }

    /**
     * Logs in afresh in a browser, which a second factor or single sign-on needs. The call listens at the redirect URI,
     * on a free port if the URI has no port, and waits up to five minutes for the user.
     *
     * @param browser shows the given URL to the user, and returns without waiting for the login
     * @throws AccessTokenException if the login fails, or its tokens cannot be saved
     * @throws IllegalStateException if the redirect URI is not an HTTP URL on this computer's loopback interface
     */
    public void logInWithBrowser(Consumer<URI> browser) {
        if (!LoopbackRedirect.canServe(settings.redirectUri())) {
            throw new IllegalStateException("a login in a browser needs a redirect URI like http://127.0.0.1/cb");
        }
        tokens.logInWithBrowser(requireNonNull(browser, "browser"));
    }

    /**
     * Ends the login's thread, after up to two seconds for an exchange that is under way. With a token file, a refresh
     * is awaited until it ends or times out, so that the file stays valid.
     */
    @Override
    public void close() {
        tokens.close();
    }

    @Override
    public String toString() {
        return "OidcLogin[" + settings + "]";
    }
}
