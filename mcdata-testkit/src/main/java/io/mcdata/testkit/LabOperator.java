package io.mcdata.testkit;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.internal.util.Printable;
import io.mcdata.sip.Transport;
import io.mcdata.sip.XmlProtection;
import io.mcdata.testkit.internal.tls.SelfSigned;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * A whole operator for tests, on loopback: a DNS server, an identity server, the documents, a KMS, and a {@link Lab}
 * that takes TLS and protects its XML. Every part takes only the identity server's tokens, and all parts present one
 * self-signed certificate. The users ann, bob and cat are the members of {@link #GROUP}. It is not for production.
 *
 * <pre>{@code
 * try (LabOperator operator = LabOperator.start()) {
 *     InitialConfiguration ue =
 *             InitialConfiguration.fetch(operator.initialConfigurationUrl(), operator.clientSslContext());
 * }
 * }</pre>
 */
public final class LabOperator implements AutoCloseable {
    /** The domain of every identity. The user with the login name ann is {@code sip:ann@example.org}. */
    public static final String DOMAIN = "example.org";

    /** A group of all the users, whose messages must be protected with the group's key. */
    public static final String GROUP = "sip:fire@example.org";

    /** The OAuth client that the identity server knows. */
    public static final String OAUTH_CLIENT = "console";

    /** That client's redirect URI. */
    public static final URI REDIRECT_URI = URI.create("http://127.0.0.1/cb");

    private final Deque<Runnable> closers = new ArrayDeque<>();
    private final SelfSigned certificate = new SelfSigned(InetAddress.getLoopbackAddress(), DOMAIN);
    private final String loginPassword;
    private final LabIdentityServer identityServer;
    private final LabKms kms;
    private final Lab lab;
    private final LabDocuments documents;
    private final LabDns dns;

    private LabOperator(Builder builder) {
        loginPassword = builder.loginPassword;
        SSLContext tls = certificate.context();
        try {
            LabIdentityServer.Builder logins =
                    LabIdentityServer.builder().tls(tls).client(OAUTH_CLIENT, REDIRECT_URI);
            builder.users.forEach(name -> logins.user(name, loginPassword, idOf(name)));
            identityServer = started(logins.start(), server -> server::close);
            LabKms.Builder keys = LabKms.builder().tls(tls).tokens(identityServer::accepts);
            builder.kms.accept(keys);
            kms = started(keys.start(), server -> server::close);
            LabBuilder sip = Lab.builder()
                    .tls(tls, 0)
                    .kms(kms)
                    .tokens(identityServer::accepts)
                    .requireAuthorisation(true)
                    .xmlProtection(XmlProtection.BOTH)
                    .group(GROUP, builder.users.stream().map(LabOperator::idOf).toArray(String[]::new));
            builder.lab.accept(sip);
            lab = started(sip.start(), server -> server::close);
            documents = started(
                    LabDocuments.builder()
                            .tls(tls)
                            .tokens(identityServer::mcDataIdOf)
                            .kms(kms)
                            .login(identityServer.authorisationEndpoint(), identityServer.tokenEndpoint(), OAUTH_CLIENT)
                            .start(lab),
                    server -> server::close);
            dns = started(
                    builder.core == null
                            ? LabDns.start(DOMAIN, lab)
                            : LabDns.start(DOMAIN, builder.core, Transport.TCP),
                    server -> server::close);
        } catch (RuntimeException e) {
            closers.forEach(Runnable::run);
            throw e;
        }
    }

    private <T> T started(T part, Function<T, Runnable> closer) {
        closers.push(closer.apply(part));
        return part;
    }

    private static String idOf(String name) {
        return "sip:" + name + "@" + DOMAIN;
    }

    /** Starts every part on a free loopback port, with a random login password and no SIP password. */
    public static LabOperator start() {
        return builder().start();
    }

    public static Builder builder() {
        return new Builder();
    }

    /** The URL that an operator would hand out. */
    public URI initialConfigurationUrl() {
        return documents.initialConfigurationUrl();
    }

    /** The password with which every user logs in. */
    public String loginPassword() {
        return loginPassword;
    }

    /** TLS settings that trust every part. */
    public SSLContext clientSslContext() {
        return certificate.context();
    }

    /** The certificate of every part, in PEM. */
    public String certificatePem() {
        return certificate.pem();
    }

    /** The DNS server that leads {@link #DOMAIN} to the SIP core, for {@code ImsOptions.withDnsServer}. */
    public InetSocketAddress dnsServer() {
        return dns.address();
    }

    public Lab lab() {
        return lab;
    }

    public LabIdentityServer identityServer() {
        return identityServer;
    }

    public LabDocuments documents() {
        return documents;
    }

    public LabKms kms() {
        return kms;
    }

    @Override
    public void close() {
        while (!closers.isEmpty()) {
            closers.pop().run();
        }
    }

    /** The settings of a {@link LabOperator}. */
    public static final class Builder {
        private final Set<String> users = new LinkedHashSet<>(List.of("ann", "bob", "cat"));
        private String loginPassword = UUID.randomUUID().toString();
        private Consumer<LabBuilder> lab = settings -> {};
        private Consumer<LabKms.Builder> kms = settings -> {};
        private @Nullable InetSocketAddress core;

        private Builder() {}

        /**
         * Adds a user by the login name, which is also the user part of the MCData ID.
         *
         * @throws IllegalArgumentException unless the name has 1 to 64 letters, digits, dots, hyphens or underscores
         */
        public Builder user(String name) {
            if (!name.matches("[\\w.-]{1,64}")) {
                throw new IllegalArgumentException("expected a name such as dan, not '" + Printable.line(name) + "'");
            }
            users.add(name);
            return this;
        }

        /** Sets the password with which every user logs in. The default is random. */
        public Builder loginPassword(String password) {
            loginPassword = requireNonNull(password, "password");
            return this;
        }

        /** Changes the settings of the MCData server, after the operator has made its own. */
        public Builder lab(Consumer<LabBuilder> change) {
            lab = lab.andThen(change);
            return this;
        }

        /** Changes the settings of the KMS, after the operator has made its own. */
        public Builder kms(Consumer<LabKms.Builder> change) {
            kms = kms.andThen(change);
            return this;
        }

        /**
         * Leads the domain to this SIP core by TCP, for a lab that is {@link LabBuilder#behind} that core. Clients must
         * then ask for the transport TCP.
         */
        public Builder core(InetSocketAddress addressForClients) {
            core = LabBuilder.resolved(addressForClients);
            return this;
        }

        /**
         * Starts every part.
         *
         * @throws java.io.UncheckedIOException if a port is taken
         */
        public LabOperator start() {
            return new LabOperator(this);
        }
    }
}
