package io.mcdata.sip.internal.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.TestCertificate;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The certificates are made by OpenSSL and keytool. */
class CertificateNamesTest {
    @TempDir
    private Path folder;

    private CertificateNames names(String commonName, String alternativeNames) throws Exception {
        Files.writeString(folder.resolve("empty.cnf"), "[req]\ndistinguished_name=dn\n[dn]\n");
        List<String> command = new ArrayList<>(List.of(Prerequisites.program("openssl")));
        command.addAll(List.of(("req -x509 -config empty.cnf -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes"
                        + " -keyout key.pem -out cert.pem -subj /O=Example/CN=" + commonName
                        + (alternativeNames == null ? "" : " -addext subjectAltName=" + alternativeNames))
                .split(" ")));
        Process openssl = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        byte[] output = openssl.getInputStream().readAllBytes();
        assertThat(openssl.waitFor()).as(new String(output, UTF_8)).isZero();
        try (InputStream in = Files.newInputStream(folder.resolve("cert.pem"))) {
            return new CertificateNames(
                    (X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(in));
        }
    }

    @ParameterizedTest(name = "CN={0} and {1} for {2}: {3}")
    @CsvSource(delimiter = '|', textBlock = """
            x           | URI:sip:example.org                       | example.org      | true
            x           | URI:SIP:Example.ORG:5061;transport=tls    | example.org.     | true
            x           | URI:sip:example.org                       | sip.example.org  | false
            x           | URI:sips:example.org                      | example.org      | false
            x           | URI:sip:ann@example.org                   | example.org      | false
            x           | URI:sip:example.org:pw@other.example      | example.org      | false
            x           | URI:sip:example.org;x@other.example       | example.org      | false
            x           | URI:sip:*.example.org                     | sip.example.org  | false
            example.org | URI:sip:other.example                     | example.org      | false
            x           | URI:sip:other.example,DNS:example.org     | example.org      | false
            x           | URI:sip:ann@other.example,DNS:example.org | example.org      | true
            x           | URI:https://other.example,DNS:example.org | example.org      | true
            x           | DNS:other.example,DNS:EXAMPLE.org         | Example.org      | true
            x           | DNS:example.org                           | badexample.org   | false
            example.org |                                           | example.org      | true
            x/OU=a,CN=example.org |                                 | example.org      | false
            example.org/CN=other.example |                          | example.org      | false
            example.org | email:ann@example.org                     | example.org      | false
            example.org | IP:192.0.2.1                              | example.org      | false
            x           | DNS:*.example.org                         | sip.example.org  | true
            x           | DNS:*.example.org                         | example.org      | false
            x           | DNS:*.example.org                         | a.b.example.org  | false
            x           | DNS:s*.example.org                        | sip.example.org  | false
            x           | DNS:*.org                                 | example.org      | false
            x           | URI:sip:example.org,IP:192.0.2.1          | 192.0.2.1        | true
            x           | IP:192.0.2.1                              | 192.0.2.10       | false
            x           | IP:2001:db8::1                            | 2001:DB8:0::1%e0 | true
            x           | IP:2001:db8::1                            | 2001:db8::2      | false
            x           | DNS:192.0.2.1,DNS:*.0.2.1                 | 192.0.2.1        | false
            192.0.2.1   |                                           | 192.0.2.1        | false
            """)
    void namesCountAsRfc5922Says(String commonName, String alternativeNames, String expected, boolean proved)
            throws Exception {
        assertThat(names(commonName, alternativeNames).provesSipDomain(expected))
                .isEqualTo(proved);
    }

    @Test
    void theErrorListsTheNamesAndSaysWhyOneDoesNotCount() throws Exception {
        assertThat(names("x", "URI:sip:other.example,DNS:example.org,IP:192.0.2.1")
                        .mismatch("example.org"))
                .isEqualTo("its certificate is not for example.org; it names URI:sip:other.example, DNS:example.org,"
                        + " IP:192.0.2.1, and beside a sip URI a DNS name does not count (RFC 5922 7.1)");
    }

    @Test
    void anMsrpPeerMayUseTheSipServersNameOnlyAtTheSipServersAddress() throws Exception {
        SSLContext context =
                TestCertificate.of("uri:sip:example.org,dns:media.example.org").context();
        InetAddress here = InetAddress.getLoopbackAddress();
        InetAddress elsewhere = InetAddress.getByAddress(new byte[] {(byte) 192, 0, 2, 1});
        try (RawServer peer =
                RawServer.listening(context.getServerSocketFactory().createServerSocket(0, 5, here))) {
            assertThat(connects(context, peer, "media.example.org", null)).isTrue();
            assertThat(connects(context, peer, "127.0.0.1", new SipServerIdentity(here, "example.org")))
                    .isTrue();
            for (SipServerIdentity server : new SipServerIdentity[] {
                null, new SipServerIdentity(elsewhere, "example.org"), new SipServerIdentity(here, "other.example")
            }) {
                assertThatThrownBy(() -> connects(context, peer, "127.0.0.1", server))
                        .hasMessageStartingWith("its certificate is not for 127.0.0.1");
            }
        }
    }

    private static boolean connects(SSLContext context, RawServer peer, String pathHost, SipServerIdentity server)
            throws Exception {
        try (Socket plain = new Socket(InetAddress.getLoopbackAddress(), peer.port())) {
            return Tls.client(context, plain, pathHost, server).getSession().isValid();
        }
    }
}
