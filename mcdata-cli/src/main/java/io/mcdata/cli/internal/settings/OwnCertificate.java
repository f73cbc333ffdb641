package io.mcdata.cli.internal.settings;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.testkit.internal.tls.TlsContexts;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.security.interfaces.RSAKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;
import org.jspecify.annotations.Nullable;

/**
 * The key manager that presents the user's certificate and its chain.
 *
 * <p>The JDK's key managers hold a certificate back unless the server lists its issuer, and the user is then told that
 * no certificate was given. This class presents the certificate to any server that asks, as OpenSSL does.
 */
public final class OwnCertificate extends X509ExtendedKeyManager {
    private static final String ALIAS = "own";

    private final PrivateKey key;
    private final List<X509Certificate> chain;

    private OwnCertificate(PrivateKey key, List<X509Certificate> chain) {
        this.key = key;
        this.chain = chain;
    }

    /**
     * Reads the certificates and the key, which may share a file. The certificates may be in any order: the user's own
     * is the certificate that fits the key.
     */
    public static OwnCertificate read(Path certificateFile, Path keyFile) {
        List<X509Certificate> certificates = Pem.certificates(certificateFile);
        PKCS8EncodedKeySpec encoded = Pem.privateKey(keyFile);
        for (X509Certificate certificate : certificates) {
            Optional<PrivateKey> key = keyFor(certificate.getPublicKey(), encoded);
            if (key.isPresent()) {
                return new OwnCertificate(key.get(), chainFrom(certificate, certificates));
            }
        }
        throw new CommandFailure(
                CommandFailure.Exit.BAD_INPUT,
                "the key in " + keyFile + " does not match the certificate in " + certificateFile,
                "Give the key for which that certificate was issued. It may be RSA, EdDSA, or EC on a NIST curve.");
    }

    private static Optional<PrivateKey> keyFor(PublicKey certified, PKCS8EncodedKeySpec encoded) {
        try {
            PrivateKey key = KeyFactory.getInstance(certified.getAlgorithm()).generatePrivate(encoded);
            return isPair(key, certified) ? Optional.of(key) : Optional.empty();
        } catch (GeneralSecurityException e) {
            // The key is of another algorithm or curve than the certificate.
            return Optional.empty();
        }
    }

    private static boolean isPair(PrivateKey key, PublicKey certified) throws GeneralSecurityException {
        if (key instanceof RSAKey privateRsa && certified instanceof RSAKey publicRsa) {
            return privateRsa.getModulus().equals(publicRsa.getModulus());
        }
        Signature signature = Signature.getInstance(
                switch (key.getAlgorithm()) {
                    case "EC" -> "SHA256withECDSA";
                    case "DSA" -> "SHA256withDSA";
                    default -> key.getAlgorithm();
                });
        signature.initSign(key);
        signature.update(certified.getEncoded());
        byte[] signed = signature.sign();
        signature.initVerify(certified);
        signature.update(certified.getEncoded());
        return signature.verify(signed);
    }

    /** Orders the chain so that each certificate is followed by its issuer's (RFC 5246 7.4.2), and drops the rest. */
    private static List<X509Certificate> chainFrom(X509Certificate own, List<X509Certificate> certificates) {
        List<X509Certificate> chain = new ArrayList<>();
        Optional<X509Certificate> next = Optional.of(own);
        while (next.isPresent()) {
            chain.add(next.get());
            Principal issuer = next.get().getIssuerX500Principal();
            next = certificates.stream()
                    .filter(each -> issuer.equals(each.getSubjectX500Principal()) && !chain.contains(each))
                    .findFirst();
        }
        return List.copyOf(chain);
    }

    public List<X509Certificate> chain() {
        return chain;
    }

    /** Returns a TLS context for the lab, whose own clients trust the certificates that it presents. */
    public SSLContext labContext() {
        try {
            return TlsContexts.of(key, List.copyOf(chain));
        } catch (GeneralSecurityException | IOException e) {
            throw CommandFailure.badInput("cannot set up TLS: " + e.getMessage());
        }
    }

    private @Nullable String aliasFor(String... keyTypes) {
        return Stream.of(keyTypes).anyMatch(key.getAlgorithm()::equals) ? ALIAS : null;
    }

    @Override
    public @Nullable String chooseClientAlias(String[] keyTypes, Principal[] issuers, Socket socket) {
        return aliasFor(keyTypes);
    }

    @Override
    public @Nullable String chooseEngineClientAlias(String[] keyTypes, Principal[] issuers, SSLEngine engine) {
        return aliasFor(keyTypes);
    }

    /** Chooses the certificate when the client is the TLS server, as it is when an MSRP peer connects. */
    @Override
    public @Nullable String chooseServerAlias(String keyType, Principal[] issuers, Socket socket) {
        return aliasFor(keyType);
    }

    @Override
    public @Nullable String chooseEngineServerAlias(String keyType, Principal[] issuers, SSLEngine engine) {
        return aliasFor(keyType);
    }

    @Override
    public String[] getClientAliases(String keyType, Principal[] issuers) {
        return Stream.ofNullable(aliasFor(keyType)).toArray(String[]::new);
    }

    @Override
    public String[] getServerAliases(String keyType, Principal[] issuers) {
        return getClientAliases(keyType, issuers);
    }

    @Override
    public X509Certificate[] getCertificateChain(String alias) {
        return chain.toArray(X509Certificate[]::new);
    }

    @Override
    public PrivateKey getPrivateKey(String alias) {
        return key;
    }
}
