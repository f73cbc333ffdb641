package io.mcdata.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.mcdata.core.Scheduler;
import io.mcdata.security.KeySource;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.testkit.internal.kms.KeyAuthority;
import io.mcdata.testkit.internal.kms.KmsServer;
import io.mcdata.testkit.internal.tls.SelfSigned;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * A test KMS (TS 33.180 Annex D) over HTTPS. It issues keys for any identity to anyone with the token, from master
 * secrets that it makes when it starts. It is not for production.
 */
public final class LabKms implements AutoCloseable {
    /** The identity that signs {@link #groupKeyMessage}. */
    public static final String GROUP_KEY_SERVER = "sip:gms@example.org";

    private final KeyAuthority authority;
    private final KmsServer server;
    private final Supplier<Instant> clock;
    private final String token;
    private final Optional<SelfSigned> own;

    private LabKms(Builder builder) {
        clock = builder.clock;
        token = requireNonNullElse(builder.token, "lab");
        authority = new KeyAuthority("kms.example.org", builder.keyPeriod.toSeconds());
        own = builder.tls == null ? Optional.of(new SelfSigned(builder.address.getAddress())) : Optional.empty();
        server = new KmsServer(
                authority,
                builder.address,
                builder.tls == null ? own.orElseThrow().context() : builder.tls,
                builder.tokens,
                clock,
                builder.futureKeys);
    }

    /** Starts on a free loopback port, with a certificate of its own making. It takes any token. */
    public static LabKms start() {
        return builder().start();
    }

    public static Builder builder() {
        return new Builder();
    }

    public URI url() {
        return URI.create("https://" + HeaderSyntax.hostPort(server.address()));
    }

    /** The self-signed TLS certificate in PEM, or empty if the builder was given a TLS context. */
    public Optional<String> certificatePem() {
        return own.map(SelfSigned::pem);
    }

    /** A key source that asks this KMS with the right token, and trusts its self-signed certificate. */
    public KeySource keySource() {
        return KeySource.kms(url(), () -> token, own.map(SelfSigned::context).orElse(null));
    }

    /** A KMS response with the certificate and a user's keys for now, to be saved for {@link KeySource#kmsFiles}. */
    public String response(String user) {
        return authority.response(user, clock.get(), "", authority.certificate() + authority.keySet(user, clock.get()));
    }

    /** An I_MESSAGE that brings a user the group's GMK. The group keeps one GMK for as long as this KMS runs. */
    public byte[] groupKeyMessage(String group, String user) {
        return authority.groupKeyMessage(GROUP_KEY_SERVER, group, user, clock.get());
    }

    KmsKeys keysOf(String user) {
        return authority.keysOf(user, clock.get());
    }

    @Override
    public void close() {
        server.close();
    }

    /** The settings of a {@link LabKms}. */
    public static final class Builder {
        private InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
        private @Nullable SSLContext tls;
        private @Nullable String token;
        private Predicate<String> tokens = any -> true;
        private Duration keyPeriod = Duration.ofDays(30);
        private Supplier<Instant> clock = Instant::now;
        private boolean futureKeys = true;

        private Builder() {}

        public Builder address(InetSocketAddress address) {
            this.address = LabBuilder.resolved(address);
            return this;
        }

        /** Presents this context's certificate instead of making one. */
        public Builder tls(SSLContext context) {
            tls = requireNonNull(context, "context");
            return this;
        }

        /** Takes only this bearer token. */
        public Builder token(String token) {
            this.token = requireNonNull(token, "token");
            return tokens(given -> MessageDigest.isEqual(given.getBytes(UTF_8), token.getBytes(UTF_8)));
        }

        /** Sets which bearer tokens are valid, such as those that an identity server has issued. */
        public Builder tokens(Predicate<String> valid) {
            tokens = requireNonNull(valid, "valid");
            return this;
        }

        /** From a minute to ten years. The default is 30 days. */
        public Builder keyPeriod(Duration length) {
            if (length.toMinutes() < 1 || length.toDays() > 3_660) {
                throw new IllegalArgumentException("a key period must be a minute to ten years");
            }
            keyPeriod = length;
            return this;
        }

        /** Whether it issues keys for a future time, as it does by default. Some real KMSs answer 403 instead. */
        public Builder futureKeys(boolean issued) {
            futureKeys = issued;
            return this;
        }

        /** The clock. The default is the system's. */
        public Builder scheduler(Scheduler scheduler) {
            clock = scheduler::now;
            return this;
        }

        /**
         * Starts the KMS.
         *
         * @throws java.io.UncheckedIOException if the port is taken
         */
        public LabKms start() {
            return new LabKms(this);
        }
    }
}
