package io.mcdata.oidc;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.Scheduler;
import io.mcdata.oidc.internal.config.LoginClock;
import io.mcdata.oidc.internal.config.LoginSettings;
import io.mcdata.oidc.internal.flow.HttpsUrls;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * The settings of an {@link OidcLogin}. It needs the client ID, the redirect URI, and the issuer or the endpoints. A
 * setter throws {@link IllegalArgumentException} for a value that cannot work.
 */
public final class OidcLoginBuilder {
    private @Nullable URI issuer;
    private LoginSettings.@Nullable Endpoints endpoints;
    private @Nullable String clientId;
    private @Nullable Supplier<String> clientSecret;
    private @Nullable URI redirectUri;
    private List<String> scopes = List.of(
            "openid",
            "3gpp:mc:data_service",
            "3gpp:mc:data_key_management_service",
            "3gpp:mc:data_config_management_service",
            "3gpp:mc:data_group_management_service");
    private String acrValues = "3gpp:acr:password";
    private String user = "";
    private @Nullable Supplier<String> password;
    private @Nullable Path tokenFile;
    private @Nullable SSLContext tls;
    private Duration timeout = Duration.ofSeconds(10);
    private LoginClock clock = LoginClock.system();

    OidcLoginBuilder() {}

    /**
     * The issuer. The ID token's signature is then checked with the issuer's keys, and the issuer's discovery document
     * gives the endpoints unless {@link #endpoints} does.
     */
    public OidcLoginBuilder issuer(URI url) {
        check(https(url, "the issuer").getRawQuery() == null, "the issuer must have no query");
        issuer = url;
        return this;
    }

    /** The authorisation endpoint and the token endpoint, as the UE initial configuration gives them. */
    public OidcLoginBuilder endpoints(URI authorisation, URI token) {
        endpoints = new LoginSettings.Endpoints(
                https(authorisation, "the authorisation endpoint"), https(token, "the token endpoint"));
        return this;
    }

    /** The OAuth client ID, as registered with the operator. */
    public OidcLoginBuilder clientId(String id) {
        clientId = text(id, "the OAuth client ID");
        return this;
    }

    /** The client's secret, if the operator has issued a secret. It goes to the token endpoint by HTTP Basic. */
    public OidcLoginBuilder clientSecret(Supplier<String> secret) {
        clientSecret = requireNonNull(secret, "secret");
        return this;
    }

    /** The redirect URI, as registered with the operator. A login without a browser never fetches it. */
    public OidcLoginBuilder redirectUri(URI uri) {
        check(
                uri.isAbsolute() && uri.getRawFragment() == null,
                "the redirect URI must have a scheme and no fragment, like http://127.0.0.1/cb");
        redirectUri = uri;
        return this;
    }

    /** The scopes to ask for beside {@code openid}. The default is MCData's four scopes (TS 33.180 B.4.2.2). */
    public OidcLoginBuilder scopes(String... names) {
        check(
                Stream.of(names).allMatch(name -> name.matches("[!#-\\[\\]-~]++")),
                "a scope is one word of printable ASCII");
        scopes = Stream.concat(Stream.of("openid"), Stream.of(names)).distinct().toList();
        return this;
    }

    /** The ways of authenticating to ask for. The default is {@code 3gpp:acr:password}, and none asks for no way. */
    public OidcLoginBuilder acrValues(String... values) {
        acrValues = String.join(" ", values).strip();
        return this;
    }

    /** The name with which the user logs in. It need not be the MCData ID. */
    public OidcLoginBuilder user(String name) {
        user = text(name, "the login name");
        return this;
    }

    /** The user's password, which is asked for at each login. Without it, only a browser or saved tokens can serve. */
    public OidcLoginBuilder password(Supplier<String> supplier) {
        password = requireNonNull(supplier, "supplier");
        return this;
    }

    /**
     * Keeps the tokens in a file that only its owner can read, and that several processes may share. Missing folders
     * are made. By default the tokens are kept only in memory.
     */
    public OidcLoginBuilder tokenFile(Path path) {
        check(path.getFileName() != null, "the token file needs a name");
        tokenFile = path;
        return this;
    }

    /** Whom to trust, and which certificate to show. The default is the JVM's. The host name is always checked. */
    public OidcLoginBuilder sslContext(SSLContext context) {
        tls = requireNonNull(context, "context");
        return this;
    }

    /** How long to wait for each answer of the identity server, up to an hour. The default is 10 seconds. */
    public OidcLoginBuilder timeout(Duration wait) {
        check(
                wait.compareTo(Duration.ofMillis(1)) >= 0 && wait.compareTo(Duration.ofHours(1)) <= 0,
                "the timeout must be a millisecond to an hour");
        timeout = wait;
        return this;
    }

    /** The clock, which should be the client's. The default is the system's. */
    public OidcLoginBuilder scheduler(Scheduler scheduler) {
        clock = new LoginClock(scheduler::now, scheduler::elapsed);
        return this;
    }

    /**
     * Makes the login, without using the network or the token file yet.
     *
     * @throws IllegalStateException if a needed setting is missing
     */
    public OidcLogin build() {
        if (issuer == null && endpoints == null) {
            throw new IllegalStateException("set the issuer or the endpoints first");
        } else if (clientId == null || redirectUri == null) {
            throw new IllegalStateException("set the " + (clientId == null ? "client ID" : "redirect URI") + " first");
        } else if (password != null && user.isEmpty()) {
            throw new IllegalStateException("a password needs a user");
        }
        return new OidcLogin(
                new LoginSettings(
                        issuer,
                        endpoints,
                        clientId,
                        clientSecret,
                        redirectUri,
                        scopes,
                        acrValues,
                        user,
                        password,
                        tls,
                        timeout,
                        clock),
                tokenFile);
    }

    private static URI https(URI url, String name) {
        check(
                HttpsUrls.isUsable(url) && url.getRawFragment() == null,
                name + " must be an https URL without a user or a fragment, like https://idms.example.org");
        return url;
    }

    private static String text(String value, String name) {
        check(
                !value.isBlank()
                        && value.length() <= 1_000
                        && value.strip().chars().noneMatch(Character::isISOControl),
                name + " must be one line of 1 to 1000 characters");
        return value.strip();
    }

    private static void check(boolean holds, String rule) {
        if (!holds) {
            throw new IllegalArgumentException(rule);
        }
    }
}
