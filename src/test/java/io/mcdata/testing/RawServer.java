package io.mcdata.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A SIP peer on loopback that does only what its test tells it to. */
public final class RawServer implements AutoCloseable {
    private static final Pattern LENGTH = Pattern.compile("\r\nContent-Length: (\\d+)");

    private final BlockingQueue<RawSip> received = new LinkedBlockingQueue<>();
    private final List<Closeable> sockets = new CopyOnWriteArrayList<>();
    private final BlockingQueue<Socket> accepted = new LinkedBlockingQueue<>();
    private final CountDownLatch connected = new CountDownLatch(1);
    private DatagramSocket udp;
    private int port;
    private volatile Socket connection;
    private volatile SocketAddress udpPeer;

    private RawServer() {}

    public static RawServer tcp() throws IOException {
        return listening(new ServerSocket(0, 50, InetAddress.getLoopbackAddress()));
    }

    public static RawServer listening(ServerSocket socket) {
        RawServer server = new RawServer();
        server.port = socket.getLocalPort();
        server.sockets.add(socket);
        background(() -> {
            while (true) {
                server.use(socket.accept());
            }
        });
        return server;
    }

    /** On UDP, and on the same TCP port if asked. */
    public static RawServer udp(boolean tcpToo) throws IOException {
        int port = Ports.free();
        RawServer server =
                tcpToo ? listening(new ServerSocket(port, 50, InetAddress.getLoopbackAddress())) : new RawServer();
        server.port = port;
        server.udp = new DatagramSocket(port, InetAddress.getLoopbackAddress());
        server.sockets.add(server.udp);
        background(() -> {
            while (true) {
                DatagramPacket packet = new DatagramPacket(new byte[0xFFFF], 0xFFFF);
                server.udp.receive(packet);
                String text = new String(packet.getData(), 0, packet.getLength(), ISO_8859_1);
                // A blank datagram only tests whether the port is open, and may come from another socket.
                if (!text.isBlank()) {
                    server.udpPeer = packet.getSocketAddress();
                    server.received.add(new RawSip(text, "UDP"));
                }
            }
        });
        return server;
    }

    /** The same peer, as the one who connects. */
    public static RawServer connectedTo(int port) throws IOException {
        RawServer peer = new RawServer();
        peer.use(new Socket(InetAddress.getLoopbackAddress(), port));
        return peer;
    }

    private void use(Socket socket) throws IOException {
        socket.setTcpNoDelay(true);
        sockets.add(socket);
        connection = socket;
        connected.countDown();
        accepted.add(socket);
        background(() -> {
            InputStream in = new BufferedInputStream(socket.getInputStream());
            StringBuilder head = new StringBuilder();
            for (int c = in.read(); c >= 0; c = in.read()) {
                if (head.append((char) c).indexOf("\r\n\r\n", head.length() - 4) >= 0) {
                    Matcher length = LENGTH.matcher(head);
                    byte[] body = in.readNBytes(length.find() ? Integer.parseInt(length.group(1)) : 0);
                    received.add(new RawSip(head + new String(body, ISO_8859_1), "TCP"));
                    head.setLength(0);
                }
            }
            return null;
        });
    }

    /** Runs until its socket closes. */
    private static void background(Callable<Void> work) {
        Thread thread = new Thread(new FutureTask<>(work), "raw-server");
        thread.setDaemon(true);
        thread.start();
    }

    public boolean isConnected() {
        return connection != null;
    }

    public int port() {
        return port;
    }

    public RawSip next() throws InterruptedException {
        return requireNonNull(received.poll(30, TimeUnit.SECONDS), "nothing came");
    }

    public Socket nextConnection() throws InterruptedException {
        return requireNonNull(accepted.poll(30, TimeUnit.SECONDS), "nobody connected");
    }

    /** Takes the next message, and answers it the way that it came. */
    public RawSip answer(String status, String... headers) throws IOException, InterruptedException {
        RawSip request = next();
        send(request.reply(status, headers), request.transport());
        return request;
    }

    /** On UDP if it has that, and otherwise on the latest connection. */
    public void send(String text) throws IOException {
        send(text, udp == null ? "TCP" : "UDP");
    }

    public void send(String text, String transport) throws IOException {
        byte[] bytes = text.getBytes(ISO_8859_1);
        if (transport.equals("UDP")) {
            udp.send(new DatagramPacket(bytes, bytes.length, udpPeer));
        } else {
            awaitConnection().getOutputStream().write(bytes);
        }
    }

    /** A client's connect can return before this side has accepted the connection. */
    private Socket awaitConnection() throws IOException {
        try {
            if (!connected.await(30, TimeUnit.SECONDS)) {
                throw new IOException("nobody connected");
            }
            return connection;
        } catch (InterruptedException e) {
            throw new InterruptedIOException();
        }
    }

    public RawSip ask(String request) throws IOException, InterruptedException {
        send(request);
        return next();
    }

    /** Everything that the client sends before it answers an OPTIONS, which shows that it has caught up. */
    public List<RawSip> drain() throws IOException, InterruptedException {
        List<RawSip> before = new ArrayList<>();
        for (RawSip each = ask(RawSip.request("OPTIONS", ""));
                !"1 OPTIONS".equals(each.header("CSeq"));
                each = next()) {
            before.add(each);
        }
        return before;
    }

    public void hangUp() throws IOException {
        connection.close();
    }

    @Override
    public void close() throws IOException {
        for (Closeable socket : sockets) {
            socket.close();
        }
    }
}
