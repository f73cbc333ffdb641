package io.mcdata.tests.ims;

import io.mcdata.testing.Child;
import io.mcdata.testing.Ports;
import io.mcdata.testing.Prerequisites;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Debian's dnsmasq on loopback, which answers from the test's records alone. */
final class Dnsmasq {
    private static final String BASE = """
            no-resolv
            no-hosts
            bind-interfaces
            listen-address=127.0.0.1
            pid-file=
            local=/example.org/
            """;

    final InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), Ports.free());
    private final Path folder;
    private Child process;

    Dnsmasq(Path folder) throws IOException {
        this.folder = folder;
    }

    void serve(String... records) throws Exception {
        serveConfiguration(BASE + String.join("\n", records) + "\n");
    }

    /** Starts the server, or restarts it on the same port. */
    void serveConfiguration(String text) throws Exception {
        stop();
        Path file = Files.writeString(folder.resolve("dnsmasq.conf"), text);
        process = new Child(
                folder,
                Map.of(),
                List.of(
                        Prerequisites.program("dnsmasq"),
                        "--no-daemon",
                        "--conf-file=" + file,
                        "--port=" + address.getPort()));
        process.awaitUntil(() -> process.err().contains("started"));
    }

    void stop() throws InterruptedException {
        if (process != null) {
            process.kill();
            process.exitCode();
            process = null;
        }
    }
}
