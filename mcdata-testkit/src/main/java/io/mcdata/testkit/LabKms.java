package io.mcdata.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.mcdata.core.Scheduler;
import io.mcdata.security.KeySource;
import io.mcdata.security.TransportKeys;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.security.internal.transport.TransportKeyFile;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.testkit.internal.kms.KeyAuthority;
import io.mcdata.testkit.internal.kms.KmsProtection;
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
    private final @Nullable KmsProtection protection;

    private LabKms(Builder builder) {
        clock = builder.clock;
        token = requireNonNullElse(builder.token, "lab");
        authority = new KeyAuthority("kms.example.org", builder.keyPeriod.toSeconds());
        own = builder.tls == null ? Optional.of(new SelfSigned(builder.address.getAddress())) : Optional.empty();
        protection = builder.transportKeys == null ? null : new KmsProtection(builder.transportKeys);
        server = new KmsServer(
                authority,
                builder.address,
                builder.tls == null ? own.orElseThrow().context() : builder.tls,
                builder.tokens,
                clock,
                builder.futureKeys,
                protection);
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

    /** A key source that asks this KMS with the right token and transport keys, and trusts its own certificate. */
    public KeySource keySource() {
        SSLContext tls = own.map(SelfSigned::context).orElse(null);
        if (protection == null) {
            return KeySource.kms(url(), () -> token, tls);
        }
        TransportKeys keys = TransportKeys.parse(TransportKeyFile.format(protection.newest()));
        // No later run can need the keys, since they end with this KMS.
        return KeySource.kms(url(), () -> token, tls, keys.whenRenewed(renewed -> {}));
    }

    /**
     * A KMS response with the certificate and a user's keys for now, to be saved for {@link KeySource#kmsFiles}. With
     * transport keys it is signed, and its keys are wrapped.
     */
    public String response(String user) {
        String clear = authority.response(
                user, clock.get(), "", authority.certificate() + authority.keySet(user, clock.get()));
        return protection == null ? clear : protection.protect(clear, user, protection.newest());
    }

    /**
     * Makes new transport keys, which each client gets with its next key set. The last 7 earlier keys still work.
     *
     * @throws IllegalStateException if the KMS has no transport key
     */
    public void renewTransportKeys() {
        if (protection == null) {
            throw new IllegalStateException("this KMS has no transport keys");
        }
        protection.renew();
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
        private @Nullable TransportKeys transportKeys;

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

        /** Takes only requests that are signed under these keys, signs its responses, and wraps the users' keys. */
        public Builder transportKeys(TransportKeys keys) {
            transportKeys = requireNonNull(keys, "keys");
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
