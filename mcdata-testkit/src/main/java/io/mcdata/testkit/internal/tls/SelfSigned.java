package io.mcdata.testkit.internal.tls;

import java.io.IOException;
import java.io.StringWriter;
import java.math.BigInteger;
import java.net.InetAddress;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.SecureRandom;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.openssl.jcajce.JcaPEMWriter;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/** A TLS certificate for localhost, one address and any domains, whose key never leaves this process. */
public final class SelfSigned {
    private final SSLContext context;
    private final String pem;

    /** Makes a new key and a certificate that is valid for a year. */
    public SelfSigned(InetAddress address, String... domains) {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
            generator.initialize(256);
            KeyPair pair = generator.generateKeyPair();
            X509Certificate certificate = certify(pair, address, domains);
            context = TlsContexts.of(pair.getPrivate(), List.of(certificate));
            StringWriter text = new StringWriter();
            try (JcaPEMWriter writer = new JcaPEMWriter(text)) {
                writer.writeObject(certificate);
            }
            pem = text.toString();
        } catch (GeneralSecurityException | IOException | OperatorCreationException e) {
            throw new IllegalStateException("cannot make a certificate", e);
        }
    }

    private static X509Certificate certify(KeyPair pair, InetAddress address, String... domains)
            throws GeneralSecurityException, IOException, OperatorCreationException {
        X500Name name = new X500Name("CN=MCData lab");
        List<GeneralName> names = new ArrayList<>();
        names.add(new GeneralName(GeneralName.dNSName, "localhost"));
        names.add(
                new GeneralName(GeneralName.iPAddress, address.getHostAddress().replaceFirst("%.*", "")));
        List.of(domains).forEach(domain -> names.add(new GeneralName(GeneralName.dNSName, domain)));
        GeneralNames hosts = new GeneralNames(names.toArray(GeneralName[]::new));
        Instant now = Instant.now();
        return new JcaX509CertificateConverter()
                .getCertificate(new JcaX509v3CertificateBuilder(
                                name,
                                new BigInteger(63, new SecureRandom()).add(BigInteger.ONE),
                                Date.from(now.minus(Duration.ofDays(1))),
                                Date.from(now.plus(Duration.ofDays(365))),
                                name,
                                pair.getPublic())
                        .addExtension(Extension.subjectAlternativeName, false, hosts)
                        .build(new JcaContentSignerBuilder("SHA256withECDSA").build(pair.getPrivate())));
    }

    /** Returns TLS settings that present this certificate and trust no other. */
    public SSLContext context() {
        return context;
    }

    /** Returns the certificate, without its key, in PEM form. */
    public String pem() {
        return pem;
    }
}
