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
import java.util.concurrent.atomic.LongAdder;

/** Two of our clients, the sender connected straight to the receiver: one hop, like {@link BareSip}. */
final class DirectLink implements Link {
    static final String TEXT = "x".repeat(100);

    private final ServerSocket idleServer = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
    private final LongAdder heard = new LongAdder();
    private final McDataClient receiver;
    private final McDataClient sender;
    private volatile Runnable done = () -> {};

    DirectLink(MessageStore receiversStore) throws IOException, ConnectFailedException {
        int port = Link.freePort();
        receiver = client("sip:bob@example.org", idleServer.getLocalPort())
                .localAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), port))
                .store(receiversStore)
                .build();
        sender = client("sip:ann@example.org", port).build();
        receiver.onMessage(message -> heard.add(message.text().equals(TEXT) ? 1 : 0));
        sender.onResult((message, result) -> {
            if (result.isAccepted()) {
                done.run();
            }
        });
        receiver.connect();
        sender.connect();
    }

    private static McDataClientBuilder client(String user, int port) {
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
                McDataClient client = client(
                                "sip:ann@example.org", lab.address().getPort())
                        .trace(request::complete)
                        .build()) {
            client.connect();
            client.send(ShortData.to("sip:bob@example.org").text(TEXT).build());
            byte[] bytes = request.get(10, TimeUnit.SECONDS).bytes().toByteArray();
            return bytes.length - new String(bytes, ISO_8859_1).indexOf("\r\n\r\n") - 4;
        }
    }

    @Override
    public void send() {
        sender.send(ShortData.to(receiver.id()).text(TEXT).build());
    }

    @Override
    public void onDone(Runnable task) {
        done = task;
    }

    /** Fails unless the listener has had every message. */
    @Override
    public void close() {
        try (idleServer) {
            sender.close();
            receiver.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        if (heard.sum() != sender.metrics().accepted()) {
            throw new IllegalStateException(
                    heard + " of " + sender.metrics().accepted() + " messages reached the listener");
        }
    }
}
