package io.mcdata.testkit;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.testkit.internal.idms.Grants;
import io.mcdata.testkit.internal.idms.IdentityServer;
import io.mcdata.testkit.internal.idms.IdentitySettings;
import io.mcdata.testkit.internal.tls.SelfSigned;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * A test identity server (TS 33.180 Annex B) over HTTPS, with a login form and rotating refresh tokens. It is not for
 * production. To make a lab and a KMS take only its tokens, give {@link #accepts} to {@link LabBuilder#tokens} and
 * {@link LabKms.Builder#tokens}.
 */
public final class LabIdentityServer implements AutoCloseable {
    private final Grants grants;
    private final IdentityServer server;
    private final SSLContext tls;
    private final Optional<String> certificatePem;

    private LabIdentityServer(Builder builder) {
        IdentitySettings settings = new IdentitySettings(
                Map.copyOf(builder.accounts),
                Map.copyOf(builder.clients),
                builder.tokenLifetime,
                builder.date,
                builder.elapsed);
        Optional<SelfSigned> own =
                builder.tls == null ? Optional.of(new SelfSigned(builder.address.getAddress())) : Optional.empty();
        tls = builder.tls == null ? own.orElseThrow().context() : builder.tls;
        certificatePem = own.map(SelfSigned::pem);
        grants = new Grants(settings);
        server = new IdentityServer(settings, grants, builder.address, tls);
    }

    public static Builder builder() {
        return new Builder();
    }

    public URI issuer() {
        return server.issuer();
    }

    public URI authorisationEndpoint() {
        return issuer().resolve(IdentityServer.AUTHORISATION_PATH);
    }

    public URI tokenEndpoint() {
        return issuer().resolve(IdentityServer.TOKEN_PATH);
    }

    /** TLS settings that trust the self-signed certificate, or the context that the builder was given. */
    public SSLContext clientSslContext() {
        return tls;
    }

    /** The self-signed TLS certificate in PEM, or empty if the builder was given a TLS context. */
    public Optional<String> certificatePem() {
        return certificatePem;
    }

    /** Whether this server has issued the access token, and the token has neither expired nor been revoked. */
    public boolean accepts(String accessToken) {
        return mcDataIdOf(accessToken).isPresent();
    }

    /** The MCData ID of the user whose access token this is, or empty unless the server {@link #accepts} the token. */
    public Optional<String> mcDataIdOf(String accessToken) {
        return grants.mcDataIdOf(accessToken);
    }

    /** Revokes every access token so far. Clients can get new tokens by a refresh. */
    public void revokeAccessTokens() {
        grants.revokeAccessTokens();
    }

    /** Revokes every refresh token so far. Clients must log in again once their access tokens end. */
    public void revokeRefreshTokens() {
        grants.revokeRefreshTokens();
    }

    /** True answers every refresh with {@code invalid_grant} from now on. */
    public void refuseRefreshes(boolean refuse) {
        grants.refuseRefreshes(refuse);
    }

    /** The access and refresh tokens that the server remembers, for a test that looks for them in a log. */
    public List<String> issuedTokens() {
        return grants.issuedTokens();
    }

    /** How many passwords, right or wrong, have been posted. */
    public int passwordTries() {
        return grants.passwordTries();
    }

    /** How many refreshes have succeeded. */
    public int refreshes() {
        return grants.refreshes();
    }

    @Override
    public void close() {
        server.close();
    }

    /** The settings of a {@link LabIdentityServer}. */
    public static final class Builder {
        private final Map<String, IdentitySettings.Account> accounts = new HashMap<>();
        private final Map<String, URI> clients = new HashMap<>();
        private InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
        private @Nullable SSLContext tls;
        private Duration tokenLifetime = Duration.ofHours(1);
        private Supplier<Instant> date = Instant::now;
        private Supplier<Duration> elapsed = () -> Duration.ofNanos(System.nanoTime());

        private Builder() {}

        /** Adds a user, whose ID token holds that MCData ID. */
        public Builder user(String name, String password, String mcDataId) {
            accounts.put(
                    requireNonNull(name, "name"),
                    new IdentitySettings.Account(
                            name,
                            requireNonNull(password, "password"),
                            McDataId.of(mcDataId).toString()));
            return this;
        }

        /** Registers an OAuth client. A redirect URI at {@code http://127.0.0.1} may be used with any port. */
        public Builder client(String id, URI redirectUri) {
            clients.put(requireNonNull(id, "id"), requireNonNull(redirectUri, "redirectUri"));
            return this;
        }

        /** By default the server takes a free loopback port. */
        public Builder address(InetSocketAddress address) {
            this.address = LabBuilder.resolved(address);
            return this;
        }

        /** Presents this context's certificate instead of making a certificate. */
        public Builder tls(SSLContext context) {
            tls = requireNonNull(context, "context");
            return this;
        }

        /** How long an access token lasts, from a second to a day. The default is an hour. */
        public Builder tokenLifetime(Duration lifetime) {
            if (lifetime.toSeconds() < 1 || lifetime.compareTo(Duration.ofDays(1)) > 0) {
                throw new IllegalArgumentException("a token's lifetime must be a second to a day");
            }
            tokenLifetime = lifetime;
            return this;
        }

        /** The clock. The default is the system's. */
        public Builder scheduler(Scheduler scheduler) {
            date = scheduler::now;
            elapsed = scheduler::elapsed;
            return this;
        }

        /**
         * Starts the server.
         *
         * @throws java.io.UncheckedIOException if the port is taken
         */
        public LabIdentityServer start() {
            return new LabIdentityServer(this);
        }
    }
}
