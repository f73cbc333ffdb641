package io.mcdata.benchmarks;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.mcdata.core.MessageStore;
import io.mcdata.core.ShortData;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.SipPacket;
import io.mcdata.testkit.Lab;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Two of our clients, the sender connected straight to the receiver: one hop, like {@link BareSip}. */
final class DirectLink implements Link {
    static final String TEXT = "x".repeat(100);
    static final String SENDER = "sip:ann@example.org";
    static final String RECEIVER = "sip:bob@example.org";

    private final ServerSocket idleServer = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
    private final Link clients;

    DirectLink(MessageStore receiversStore) throws IOException, ConnectFailedException {
        int port = Link.freePort();
        McDataClient receiver = client(RECEIVER, idleServer.getLocalPort())
                .localAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), port))
                .store(receiversStore)
                .build();
        clients = new ClientPair(client(SENDER, port).build(), receiver);
    }

    static McDataClientBuilder client(String user, int port) {
        return McDataClient.builder()
                .server("127.0.0.1", port)
                .user(user)
                .psi(Lab.PSI)
                .register(false)
                .keepAlive(Duration.ZERO);
    }

    /** The size of the SIP body in which the text travels. */
    static int bodySize() throws Exception {
        CompletableFuture<SipPacket> request = new CompletableFuture<>();
        try (Lab lab = Lab.start();
                McDataClient client = client(SENDER, lab.address().getPort())
                        .trace(request::complete)
                        .build()) {
            client.connect();
            client.send(ShortData.to(RECEIVER).text(TEXT).build());
            byte[] bytes = request.get(10, TimeUnit.SECONDS).bytes().toByteArray();
            return bytes.length - new String(bytes, ISO_8859_1).indexOf("\r\n\r\n") - 4;
        }
    }

    @Override
    public void send() {
        clients.send();
    }

    @Override
    public void onDone(Runnable task) {
        clients.onDone(task);
    }

    @Override
    public void close() {
        try (idleServer) {
            clients.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
