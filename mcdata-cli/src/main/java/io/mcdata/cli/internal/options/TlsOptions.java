package io.mcdata.cli.internal.options;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.settings.LayeredSettings;
import io.mcdata.cli.internal.settings.OwnCertificate;
import io.mcdata.cli.internal.settings.Pem;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;

/** Turns the options into the TLS context for SIP, MSRP, the content server and the KMS. */
public final class TlsOptions {
    private TlsOptions() {}

    /** A TLS option with no transport named means that TLS was intended, so the client must not go on in the clear. */
    public static void checkInUse(LayeredSettings given) {
        if (given.get("transport").isPresent() || ServerOptions.findsByDomain(given)) {
            return;
        }
        if (given.get("tls-server-name").isPresent()) {
            throw CommandFailure.usage("--tls-server-name needs --transport tls");
        }
        boolean https = Stream.of("ue-config", "kms", "content-server", "issuer", "token-endpoint")
                .anyMatch(key -> given.get(key).isPresent());
        for (String key : List.of("ca-file", "tls-cert", "tls-key")) {
            if (!https && given.get(key).isPresent()) {
                throw CommandFailure.usage("--" + key + " needs --transport tls or --kms, or --content-server");
            }
        }
    }

    /** Empty if the options leave both the trusted CAs and our certificate to the JVM. */
    public static Optional<SSLContext> context(LayeredSettings given) {
        Optional<Path> caFile = given.get("ca-file").map(LayeredSettings.Value::path);
        Optional<OwnCertificate> own = ownCertificate(given);
        if (caFile.isEmpty() && own.isEmpty()) {
            return Optional.empty();
        }
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(
                    own.isPresent() ? new KeyManager[] {own.get()} : null,
                    caFile.isPresent() ? trusting(Pem.certificates(caFile.get())) : null,
                    null);
            return Optional.of(context);
        } catch (GeneralSecurityException | IOException e) {
            throw CommandFailure.badInput("cannot set up TLS: " + e.getMessage());
        }
    }

    private static Optional<OwnCertificate> ownCertificate(LayeredSettings given) {
        // The second user of a check has a certificate and its key of their own, or both of the first user's.
        String prefix = given.hasOwn("tls-cert") || given.hasOwn("tls-key") ? "second-" : "";
        Optional<Path> certificateFile = given.get(prefix + "tls-cert").map(LayeredSettings.Value::path);
        Optional<Path> keyFile = given.get(prefix + "tls-key").map(LayeredSettings.Value::path);
        if (certificateFile.isEmpty() && keyFile.isPresent()) {
            throw CommandFailure.usage("--" + prefix + "tls-key needs --" + prefix + "tls-cert");
        }
        return certificateFile.map(file -> {
            OwnCertificate own = OwnCertificate.read(file, keyFile.orElse(file));
            checkNotExpired(own.chain().get(0), file);
            return own;
        });
    }

    /** A certificate that is not yet valid is left to the server to judge, since a clock that is unset runs slow. */
    private static void checkNotExpired(X509Certificate certificate, Path file) {
        Instant end = certificate.getNotAfter().toInstant();
        if (end.isBefore(Instant.now())) {
            throw new CommandFailure(
                    CommandFailure.Exit.BAD_INPUT,
                    "the certificate in " + file + " expired at " + end,
                    "Ask for a new certificate. If that time has not yet come, set this machine's clock.");
        }
    }

    private static TrustManager[] trusting(List<X509Certificate> authorities)
            throws GeneralSecurityException, IOException {
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        for (X509Certificate authority : authorities) {
            store.setCertificateEntry("trusted" + store.size(), authority);
        }
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(store);
        return trust.getTrustManagers();
    }
}
