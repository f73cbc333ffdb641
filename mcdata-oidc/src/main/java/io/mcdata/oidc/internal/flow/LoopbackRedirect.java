package io.mcdata.oidc.internal.flow;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.nimbusds.oauth2.sdk.AuthorizationCode;
import io.mcdata.oidc.internal.config.LoginClock;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/**
 * Listens on the loopback interface for the browser's redirect (RFC 8252 7.3), on the caller's thread. A browser also
 * opens spare connections and asks for icons, so only a request with the login's state ends the wait.
 */
public final class LoopbackRedirect implements AutoCloseable {
    private static final Duration MAX_WAIT = Duration.ofMinutes(5);
    private static final int MAX_REQUEST = 32 * 1024;
    private static final int MAX_CONNECTIONS = 16;

    private final ServerSocketChannel listener;
    private final URI redirectUri;
    private final LoginClock clock;
    private final Duration deadline;

    /** Listens at the redirect URI's port, or at a free port if the URI has no port. */
    public LoopbackRedirect(URI registered, LoginClock clock) throws IOException {
        this.clock = clock;
        deadline = clock.elapsed().plus(MAX_WAIT);
        listener = ServerSocketChannel.open();
        try {
            listener.setOption(StandardSocketOptions.SO_REUSEADDR, true)
                    .bind(new InetSocketAddress(
                            InetAddress.getByName(registered.getHost()), Math.max(0, registered.getPort())))
                    .configureBlocking(false);
        } catch (IOException e) {
            listener.close();
            throw e;
        }
        redirectUri = URI.create(
                "http://" + registered.getHost() + ":" + listener.socket().getLocalPort() + registered.getRawPath()
                        + (registered.getRawQuery() == null ? "" : "?" + registered.getRawQuery()));
    }

    public static boolean canServe(URI redirectUri) {
        return "http".equalsIgnoreCase(redirectUri.getScheme())
                && redirectUri.getPort() <= 0xFFFF
                && String.valueOf(redirectUri.getHost()).matches("(?i)127\\.0\\.0\\.1|\\[::1]|localhost");
    }

    /** The redirect URI with the port that is listened on. */
    public URI redirectUri() {
        return redirectUri;
    }

    /** Waits for the redirect that answers the request, and returns its code. */
    public AuthorizationCode awaitCode(CodeRequest request, BooleanSupplier closed) throws IOException {
        Deque<SocketChannel> connections = new ArrayDeque<>();
        try (Selector selector = Selector.open()) {
            listener.register(selector, SelectionKey.OP_ACCEPT);
            while (clock.elapsed().compareTo(deadline) < 0) {
                if (closed.getAsBoolean() || Thread.currentThread().isInterrupted()) {
                    throw LoginFailures.unreachable("the wait for the browser was ended");
                }
                selector.select(200);
                for (SelectionKey key : selector.selectedKeys()) {
                    if (key.attachment() instanceof ByteBuffer received) {
                        Optional<String> target = read((SocketChannel) key.channel(), received, request);
                        if (target.isPresent()) {
                            return request.codeIn(target.get(), List.of());
                        }
                    } else {
                        accept(selector, connections);
                    }
                }
                selector.selectedKeys().clear();
            }
        } finally {
            for (SocketChannel connection : connections) {
                connection.close();
            }
        }
        throw LoginFailures.authentication("nobody logged in by the browser in " + MAX_WAIT.toMinutes() + " minutes");
    }

    private void accept(Selector selector, Deque<SocketChannel> connections) throws IOException {
        SocketChannel connection = listener.accept();
        if (connection != null) {
            connections.add(connection);
            connection
                    .configureBlocking(false)
                    .register(selector, SelectionKey.OP_READ, ByteBuffer.allocate(MAX_REQUEST));
        }
        if (connections.size() > MAX_CONNECTIONS) {
            connections.remove().close();
        }
    }

    /** Reads what has come, answers a whole request, and returns the request's target if that is the redirect. */
    private static Optional<String> read(SocketChannel connection, ByteBuffer received, CodeRequest request)
            throws IOException {
        Optional<String> redirect = Optional.empty();
        try {
            boolean more = connection.read(received) >= 0 && received.hasRemaining();
            String head = ISO_8859_1.decode(received.duplicate().flip()).toString();
            if (more && !head.contains("\r\n\r\n")) {
                return redirect;
            }
            redirect = Optional.of(head.split(" ", 3))
                    .filter(words -> words.length == 3 && words[0].equals("GET"))
                    .map(words -> words[1])
                    .filter(request::isAnsweredBy);
            String text = redirect.isPresent() ? "Close this page, and go back to the application.\n" : "Not found\n";
            connection.write(ISO_8859_1.encode("HTTP/1.1 " + (redirect.isPresent() ? "200 OK" : "404 Not Found")
                    + "\r\nContent-Type: text/plain\r\nCache-Control: no-store\r\nConnection: close\r\nContent-Length: "
                    + text.length() + "\r\n\r\n" + text));
        } catch (IOException browserLeft) {
            // A broken connection does not end the login, and a code that has been read still counts.
        }
        connection.close();
        return redirect;
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }
}
