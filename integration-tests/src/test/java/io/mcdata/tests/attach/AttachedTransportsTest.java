package io.mcdata.tests.attach;

import static org.assertj.core.api.Assertions.assertThat;

import gov.nist.javax.sip.ListeningPointExt;
import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.FileData;
import io.mcdata.core.FileOffer;
import io.mcdata.core.SentFile;
import io.mcdata.core.ShortData;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Transport;
import io.mcdata.testing.Bytes;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.TestCertificate;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabBuilder;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.UnaryOperator;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Two clients on one stock stack exchange short data and files through the lab, on each of the stack's transports. */
class AttachedTransportsTest {
    @TempDir
    private Path folder;

    @ParameterizedTest
    @Timeout(25)
    @CsvSource({
        "127.0.0.1, TCP, OIO",
        "127.0.0.1, TCP, Nio",
        "127.0.0.1, TLS, OIO",
        "127.0.0.1, TLS, Nio",
        "::1, TCP, OIO",
        "::1, TCP, Nio",
        "::1, UDP, OIO"
    })
    void shortDataAndFilesArrive(String address, Transport transport, String processor) throws Exception {
        Prerequisites.require(
                NetworkInterface.getByInetAddress(InetAddress.getByName(address)) != null,
                "this machine has no address " + address);
        TestCertificate certificate = TestCertificate.forLoopback();
        SSLContext context = certificate.context();
        boolean tls = transport == Transport.TLS;
        LabBuilder builder = Lab.builder().address(new InetSocketAddress(address, 0));
        List<String> settings = new ArrayList<>(tls ? tlsSettings(certificate) : List.of());
        settings.add("MESSAGE_PROCESSOR_FACTORY=gov.nist.javax.sip.stack." + processor + "MessageProcessorFactory");
        FileOptions files = FileOptions.defaults()
                .withDownloadFolder(Files.createDirectory(folder.resolve("in")))
                .withSslContext(context);
        UnaryOperator<McDataClientBuilder> options = client -> (tls ? client.sslContext(context) : client).files(files);
        try (Lab lab = (tls ? builder.tls(context, 0) : builder).start();
                StockHost host = new StockHost(
                        address,
                        transport,
                        lab.tlsAddress().orElse(lab.address()).getPort(),
                        settings.toArray(String[]::new));
                McDataClient ann = options.apply(host.client("ann")).build();
                McDataClient bob = options.apply(host.client("bob")).build()) {
            if (processor.equals("Nio")) {
                // The NIO transport may lose a request that opens a connection, so a keep-alive opens the connection.
                ((ListeningPointExt) host.provider.getListeningPoint(transport.name()))
                        .sendHeartbeat(
                                address, lab.tlsAddress().orElse(lab.address()).getPort());
            }
            host.register("ann");
            host.register("bob");
            exchange(ann, bob);
            assertThat(host.foreignEvents()).isEmpty();
        }
    }

    private List<String> tlsSettings(TestCertificate certificate) throws Exception {
        Path keys = folder.resolve("keys.p12");
        try (OutputStream out = Files.newOutputStream(keys)) {
            certificate.store().store(out, "changeit".toCharArray());
        }
        return List.of(
                "keyStore=" + keys,
                "keyStorePassword=changeit",
                "keyStoreType=PKCS12",
                "trustStore=" + keys,
                "trustStorePassword=changeit",
                "trustStoreType=PKCS12",
                "TLS_CLIENT_PROTOCOLS=TLSv1.2",
                "ENABLED_CIPHER_SUITES=TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256,TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256");
    }

    private void exchange(McDataClient ann, McDataClient bob) throws Exception {
        BlockingQueue<String> heard = new LinkedBlockingQueue<>();
        BlockingQueue<FileOffer> offers = new LinkedBlockingQueue<>();
        bob.onMessage(message -> heard.add(message.text()));
        bob.onFile(offers::add);
        bob.connect();
        ann.connect();

        for (String text : List.of("small", "large".repeat(1_000))) {
            assertThat(ann.send(ShortData.to(bob.id()).text(text).build())
                            .result()
                            .get())
                    .hasToString("accepted");
            assertThat(heard.take()).isEqualTo(text);
        }
        FileData file = ShortData.to(bob.id())
                .request(DispositionRequest.DELIVERY)
                .file(Files.write(folder.resolve("plan.bin"), Bytes.allValues()));
        for (FileData each : List.of(file, file.withMsrp())) {
            SentFile sent = ann.send(each);
            assertThat(offers.take().accept().get().file().orElseThrow()).hasBinaryContent(Bytes.allValues());
            assertThat(sent.delivered().get()).isTrue();
        }
    }
}
