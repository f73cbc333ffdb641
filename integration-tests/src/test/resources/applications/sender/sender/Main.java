package sender;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.security.KeySource;
import io.mcdata.sip.McDataClient;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** Sends one protected text. The arguments are the lab's port, and the URL and the certificate file of its KMS. */
public final class Main {
    public static void main(String[] args) throws Exception {
        try (McDataClient client = McDataClient.builder()
                .server("127.0.0.1", Integer.parseInt(args[0]))
                .user("sip:ann@example.org")
                .psi("sip:mcdata@example.org")
                .keys(KeySource.kms(URI.create(args[1]), () -> "lab", trusting(Path.of(args[2]))))
                .requireSecure(true)
                .build()) {
            client.connect();
            SentMessage sent = client.send(ShortData.to("sip:bob@example.org")
                    .text("Gate 2")
                    .request(DispositionRequest.DELIVERY)
                    .build());
            System.out.println(sent.result().get(30, TimeUnit.SECONDS));
            System.out.println("delivered: " + sent.delivered().get(30, TimeUnit.SECONDS));
        }
    }

    private static SSLContext trusting(Path certificate) throws Exception {
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        try (InputStream in = Files.newInputStream(certificate)) {
            store.setCertificateEntry("kms", CertificateFactory.getInstance("X.509").generateCertificate(in));
        }
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(store);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);
        return context;
    }
}
