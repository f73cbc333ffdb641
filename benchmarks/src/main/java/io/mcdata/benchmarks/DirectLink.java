package io.mcdata.benchmarks;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.mcdata.core.MessageStore;
import io.mcdata.core.ShortData;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.SipPacket;
import io.mcdata.sip.attach.SipAttachment;
import io.mcdata.testkit.Lab;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import java.util.TooManyListenersException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import javax.sip.SipProvider;

/** Two of our clients, the sender connected straight to the receiver: one hop, like {@link BareSip}. */
final class DirectLink implements Link {
    static final String TEXT = "x".repeat(100);
    static final String SENDER = "sip:ann@example.org";
    static final String RECEIVER = "sip:bob@example.org";

    private final LongAdder heard = new LongAdder();
    private final McDataClient sender;
    private final McDataClient receiver;
    private final Closeable transport;
    private volatile Runnable done = () -> {};

    private DirectLink(McDataClient sender, McDataClient receiver, Closeable transport) throws ConnectFailedException {
        this.sender = sender;
        this.receiver = receiver;
        this.transport = transport;
        receiver.onMessage(message -> heard.add(message.text().equals(TEXT) ? 1 : 0));
        sender.onResult((message, result) -> {
            if (result.isAccepted()) {
                done.run();
            }
        });
        receiver.connect();
        sender.connect();
    }

    /** Connects two clients that have their own sockets. */
    static Link own(MessageStore receiversStore) throws IOException, ConnectFailedException {
        ServerSocket idleServer = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        int port = Link.freePort();
        McDataClient receiver = client(RECEIVER, idleServer.getLocalPort())
                .localAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), port))
                .store(receiversStore)
                .build();
        return new DirectLink(client(SENDER, port).build(), receiver, idleServer);
    }

    /** Connects two clients that are each attached to a stock JAIN-SIP stack, set up as in {@link BareSip}. */
    static Link attached() throws Exception {
        int port = Link.freePort();
        SipProvider receiversStack = BareSip.provider(port);
        SipProvider sendersStack = BareSip.provider(Link.freePort());
        SipAttachment receiversAttachment = attach(receiversStack);
        SipAttachment sendersAttachment = attach(sendersStack);
        McDataClientBuilder receiver =
                client(RECEIVER, port).attach(receiversAttachment).store(MessageStore.inMemory());
        // With no server between them, the sender must address the receiver, for the attachment to find that client.
        McDataClientBuilder sender =
                client(SENDER, port).attach(sendersAttachment).psi(RECEIVER);
        return new DirectLink(sender.build(), receiver.build(), () -> {
            List.of(sendersAttachment, receiversAttachment).forEach(SipAttachment::close);
            List.of(sendersStack, receiversStack)
                    .forEach(provider -> provider.getSipStack().stop());
        });
    }

    private static SipAttachment attach(SipProvider provider) throws TooManyListenersException {
        SipAttachment attachment = SipAttachment.to(provider);
        provider.addSipListener(attachment.around(new IdleListener()));
        return attachment;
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
        sender.send(ShortData.to(receiver.id()).text(TEXT).build());
    }

    @Override
    public void onDone(Runnable task) {
        done = task;
    }

    /** Fails unless the receiver's listener has had every accepted message. */
    @Override
    public void close() {
        try (transport) {
            sender.close();
            receiver.close();
            if (heard.sum() != sender.metrics().accepted()) {
                throw new IllegalStateException(
                        heard + " of " + sender.metrics().accepted() + " messages reached the listener");
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
