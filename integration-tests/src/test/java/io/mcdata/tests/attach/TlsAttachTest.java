package io.mcdata.tests.attach;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.ShortData;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.SipPacket;
import io.mcdata.sip.Transport;
import io.mcdata.testing.TestCertificate;
import io.mcdata.testkit.Lab;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TlsAttachTest {
    @Test
    void sipUsesTheHostsTlsAndMsrpUsesTheClients(@TempDir Path folder) throws Exception {
        TestCertificate certificate = TestCertificate.forLoopback();
        Path keys = folder.resolve("keys.p12");
        try (OutputStream out = Files.newOutputStream(keys)) {
            certificate.store().store(out, "changeit".toCharArray());
        }
        List<SipPacket> atLab = new CopyOnWriteArrayList<>();
        BlockingQueue<String> heard = new LinkedBlockingQueue<>();
        try (Lab lab = Lab.builder()
                        .tls(certificate.context(), 0)
                        .trace(atLab::add)
                        .start();
                StockHost host = new StockHost(
                        Transport.TLS,
                        lab.tlsAddress().orElseThrow().getPort(),
                        "keyStore=" + keys,
                        "keyStorePassword=changeit",
                        "keyStoreType=PKCS12",
                        "TLS_CLIENT_PROTOCOLS=TLSv1.3",
                        "ENABLED_CIPHER_SUITES=TLS_AES_128_GCM_SHA256");
                McDataClient ann =
                        host.client("ann").sslContext(certificate.context()).build();
                McDataClient bob =
                        host.client("bob").sslContext(certificate.context()).build()) {
            host.register("ann");
            host.register("bob");
            bob.onMessage(message -> heard.add(message.text()));
            bob.connect();
            ann.connect();

            for (String text : List.of("small", "large".repeat(1_000))) {
                assertThat(ann.send(ShortData.to(bob.id()).text(text).build())
                                .result()
                                .get())
                        .hasToString("accepted");
                assertThat(heard.take()).isEqualTo(text);
            }
            assertThat(atLab).allMatch(packet -> packet.transport() == Transport.TLS);
            assertThat(atLab).anyMatch(packet -> packet.bytes().toUtf8().contains("a=path:msrps://"));
            assertThat(host.foreignEvents()).isEmpty();
        }
    }
}
