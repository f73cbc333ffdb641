package io.mcdata.cli.internal;

import static org.awaitility.Awaitility.await;

import io.mcdata.testing.Child;
import io.mcdata.testing.Needs;
import io.mcdata.testing.Ports;
import io.mcdata.testing.TestCertificate;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Debian's Kamailio on loopback, from the configuration in the examples. */
final class Kamailio implements AutoCloseable {
    static final String PASSWORD = "open sesame";

    final int port = Ports.free();
    final int tlsPort = Ports.free();
    final int serverPort = Ports.free();
    final Path caFile;
    private final Path folder;
    private final List<String> command;
    private Child process;

    Kamailio(Path folder, int labPort, List<String> defines) throws Exception {
        String program = Needs.program("kamailio");
        TestCertificate certificate = TestCertificate.forLoopback();
        caFile = Files.writeString(folder.resolve("cert.pem"), certificate.certificatePem());
        Path key = Files.writeString(folder.resolve("key.pem"), certificate.keyPem());
        this.folder = folder;
        command = new ArrayList<>(List.of(
                program,
                "-DD",
                "-E",
                "-Y",
                folder.toString(),
                "-f",
                Needs.ROOT.resolve("examples/kamailio/mcdata.cfg").toString()));
        Stream.concat(
                        defines.stream(),
                        Stream.of(
                                "SIP_PORT=" + port,
                                "TLS_PORT=" + tlsPort,
                                "AS_PORT=" + serverPort,
                                "AS_URI=\"sip:127.0.0.1:" + labPort + ";transport=tcp\"",
                                "PASSWORD=\"" + PASSWORD + '"',
                                "TLS_CERT=\"" + caFile + '"',
                                "TLS_KEY=\"" + key + '"'))
                .forEach(define -> command.addAll(List.of("-A", define)));
        start();
    }

    void kill() throws InterruptedException {
        process.kill();
        await().until(() -> !isListening());
    }

    void start() throws Exception {
        process = new Child(folder, Map.of(), command);
        try {
            process.awaitUntil(this::isListening);
        } catch (AssertionError e) {
            process.close();
            throw e;
        }
    }

    private boolean isListening() {
        try (Socket probe = new Socket(InetAddress.getLoopbackAddress(), serverPort)) {
            return probe.isConnected();
        } catch (IOException e) {
            return false;
        }
    }

    @Override
    public void close() throws InterruptedException {
        // It has nothing to save, and takes seconds to end in order.
        process.kill();
    }
}
