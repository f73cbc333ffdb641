package io.mcdata.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** A self-signed certificate and its key, made by the JDK's keytool. */
public record TestCertificate(KeyStore store) {
    private static final char[] PASSWORD = "changeit".toCharArray();
    private static final Map<String, TestCertificate> MADE = new HashMap<>();

    /** The names are in keytool's form, such as {@code dns:localhost,ip:127.0.0.1}. */
    public static synchronized TestCertificate of(String names) throws Exception {
        if (!MADE.containsKey(names)) {
            Path file = Files.createTempDirectory("certificate").resolve("keys.p12");
            Process keytool = new ProcessBuilder(
                            Path.of(System.getProperty("java.home"), "bin", "keytool")
                                    .toString(),
                            "-genkeypair",
                            "-keyalg",
                            "EC",
                            "-alias",
                            "key",
                            "-dname",
                            "CN=test" + MADE.size(),
                            "-ext",
                            "san=" + names,
                            "-storepass",
                            new String(PASSWORD),
                            "-keystore",
                            file.toString())
                    .redirectErrorStream(true)
                    .start();
            String output = new String(keytool.getInputStream().readAllBytes(), UTF_8);
            assertThat(keytool.waitFor()).as(output).isZero();
            MADE.put(names, new TestCertificate(KeyStore.getInstance(file.toFile(), PASSWORD)));
            Files.delete(file);
            Files.delete(file.getParent());
        }
        return MADE.get(names);
    }

    public static TestCertificate forLoopback() throws Exception {
        return of("dns:localhost,ip:127.0.0.1,ip:::1");
    }

    /** Presents this certificate, and trusts only it. */
    public SSLContext context() throws GeneralSecurityException {
        return contextTrusting(this);
    }

    /** Presents this certificate, and trusts only the peer's. */
    public SSLContext contextTrusting(TestCertificate peer) throws GeneralSecurityException {
        KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
        keys.init(store, PASSWORD);
        return peer.trustedBy(keys.getKeyManagers());
    }

    /** Trusts only this certificate, and presents none. */
    public SSLContext anonymousContext() throws GeneralSecurityException {
        return trustedBy(new KeyManager[0]);
    }

    private SSLContext trustedBy(KeyManager[] keys) throws GeneralSecurityException {
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(store);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(keys, trust.getTrustManagers(), null);
        return context;
    }

    public String certificatePem() throws GeneralSecurityException {
        return pem("CERTIFICATE", store.getCertificate("key").getEncoded());
    }

    public String keyPem() throws GeneralSecurityException {
        return pem("PRIVATE KEY", store.getKey("key", PASSWORD).getEncoded());
    }

    private static String pem(String label, byte[] der) {
        String text = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
        return "-----BEGIN " + label + "-----\n" + text + "\n-----END " + label + "-----\n";
    }
}
