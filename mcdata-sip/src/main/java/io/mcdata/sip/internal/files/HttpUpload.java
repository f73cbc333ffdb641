package io.mcdata.sip.internal.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpHeaders;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ThreadFactory;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * One POST on a connection of its own, which listens for the response while the body is still leaving (RFC 9112 9.5).
 * Only {@link #close} may be called from another thread.
 *
 * <p>Java 17's {@code HttpClient} reads nothing until it has written the whole body, so it hangs when a server sends
 * 413
 * and stops reading. {@code Expect: 100-continue} is no cure there: the client then waits for ever if the server
 * ignores
 * that header, and still hangs if the refusal follows a 100.
 */
final class HttpUpload implements AutoCloseable {
    private static final int MAX_HEAD = 65_536;
    private static final int MAX_INTERIM = 16;
    private static final Pattern STATUS_LINE = Pattern.compile("HTTP/1\\.\\d ([1-9]\\d\\d)( .*)?");

    private final Socket plain = new Socket(Proxy.NO_PROXY);
    private final URI url;
    private final @Nullable SSLContext tls;
    private final ThreadFactory threads;

    HttpUpload(URI url, @Nullable SSLContext tls, ThreadFactory threads) {
        this.url = URI.create(url.toASCIIString());
        this.tls = tls;
        this.threads = threads;
    }

    /** Sends the request and returns the final response. Each header is a whole line without its line end. */
    HttpAnswer post(List<String> headers, long length, InputStream body) throws IOException {
        Optional<InetSocketAddress> proxy = proxy();
        Socket socket = connect(proxy);
        InputStream in = new BufferedInputStream(socket.getInputStream());
        CompletableFuture<HttpAnswer> answer = new CompletableFuture<>();
        threads.newThread(() -> listen(in, answer)).start();

        String target = (proxy.isPresent() && !HttpUrls.isSecure(url) ? "http://" + url.getRawAuthority() : "")
                + (url.getRawPath().isEmpty() ? "/" : url.getRawPath())
                + (url.getRawQuery() == null ? "" : "?" + url.getRawQuery());
        byte[] head = ("POST " + target + " HTTP/1.1\r\nHost: " + url.getRawAuthority() + "\r\nUser-Agent: mcdata\r\n"
                        + String.join("\r\n", headers) + "\r\nContent-Length: " + length + "\r\n\r\n")
                .getBytes(ISO_8859_1);
        OutputStream out = socket.getOutputStream();
        boolean whole = write(out, head, head.length);
        byte[] piece = new byte[1 << 16];
        for (int count = piece.length; whole && count == piece.length; ) {
            count = body.readNBytes(piece, 0, piece.length);
            whole = write(out, piece, count);
        }
        try {
            HttpAnswer given = answer.join();
            if (!whole && given.status() / 100 == 2) {
                throw new IOException("the connection to the content server broke");
            }
            return given;
        } catch (CompletionException e) {
            throw TransferFault.of(e);
        }
    }

    /** Returns false if the write fails. The listening thread then has the server's answer or the true cause. */
    private static boolean write(OutputStream out, byte[] bytes, int count) {
        try {
            out.write(bytes, 0, count);
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    /** Reads the response. After any status but a success the connection is closed, which frees a blocked writer. */
    private void listen(InputStream in, CompletableFuture<HttpAnswer> answer) {
        try {
            HttpAnswer given = finalAnswer(in);
            answer.complete(given);
            if (given.status() / 100 != 2) {
                close();
            }
        } catch (IOException | RuntimeException e) {
            answer.completeExceptionally(e);
            close();
        }
    }

    /** Returns the JVM's HTTP proxy for the URL, chosen as {@code HttpClient} chooses the proxy for downloads. */
    private Optional<InetSocketAddress> proxy() {
        return Optional.ofNullable(ProxySelector.getDefault())
                .flatMap(selector -> selector.select(url).stream().findFirst())
                .filter(proxy -> proxy.type() == Proxy.Type.HTTP)
                .map(proxy -> (InetSocketAddress) proxy.address());
    }

    private Socket connect(Optional<InetSocketAddress> proxy) throws IOException {
        int port = HttpUrls.port(url);
        plain.connect(proxy.map(address -> new InetSocketAddress(address.getHostString(), address.getPort()))
                .orElseGet(() -> new InetSocketAddress(url.getHost(), port)));
        plain.setTcpNoDelay(true);
        if (!HttpUrls.isSecure(url)) {
            return plain;
        }
        if (proxy.isPresent()) {
            tunnel(url.getHost() + ":" + port);
        }
        SSLSocket secure = (SSLSocket)
                context().getSocketFactory().createSocket(plain, url.getHost().replaceAll("[\\[\\]]", ""), port, true);
        SSLParameters parameters = secure.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        secure.setSSLParameters(parameters);
        secure.startHandshake();
        return secure;
    }

    /** Asks the proxy for a tunnel to the server (RFC 9110 9.3.6). */
    private void tunnel(String hostAndPort) throws IOException {
        plain.getOutputStream()
                .write(("CONNECT " + hostAndPort + " HTTP/1.1\r\nHost: " + hostAndPort + "\r\n\r\n")
                        .getBytes(ISO_8859_1));
        HttpAnswer answer = finalAnswer(plain.getInputStream());
        if (answer.status() / 100 != 2) {
            throw TransferFault.answered("the HTTP proxy", answer);
        }
    }

    private SSLContext context() throws TransferFault {
        try {
            return tls == null ? SSLContext.getDefault() : tls;
        } catch (NoSuchAlgorithmException e) {
            throw TransferFault.permanent("the JVM's default TLS settings cannot be loaded");
        }
    }

    private static HttpAnswer finalAnswer(InputStream in) throws IOException {
        for (int interim = 0; interim <= MAX_INTERIM; interim++) {
            HttpAnswer answer = parse(readHead(in));
            if (answer.status() >= 200) {
                return answer;
            }
        }
        throw TransferFault.permanent("the content server sends more than " + MAX_INTERIM + " interim responses");
    }

    private static List<String> readHead(InputStream in) throws IOException {
        List<String> lines = new ArrayList<>();
        StringBuilder line = new StringBuilder();
        for (int count = 0; count < MAX_HEAD; count++) {
            int octet = in.read();
            if (octet < 0) {
                throw new IOException("the content server closed the connection without an answer");
            }
            if (count == 0 && octet != 'H') {
                throw notHttp();
            }
            if (octet == '\n' && line.isEmpty()) {
                return lines;
            }
            if (octet == '\n') {
                lines.add(line.toString());
                line.setLength(0);
            } else if (octet != '\r') {
                line.append((char) octet);
            }
        }
        throw TransferFault.permanent("the content server's headers have more than " + MAX_HEAD + " octets");
    }

    private static HttpAnswer parse(List<String> lines) throws TransferFault {
        Matcher status = STATUS_LINE.matcher(lines.get(0));
        if (!status.matches()) {
            throw notHttp();
        }
        Map<String, List<String>> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (String line : lines.subList(1, lines.size())) {
            String[] nameAndValue = line.split(":", 2);
            if (nameAndValue.length == 2 && nameAndValue[0].matches("[!-~]+")) {
                headers.computeIfAbsent(nameAndValue[0], name -> new ArrayList<>())
                        .add(nameAndValue[1]);
            }
        }
        return new HttpAnswer(Integer.parseInt(status.group(1)), HttpHeaders.of(headers, (name, value) -> true));
    }

    private static TransferFault notHttp() {
        return TransferFault.permanent("the content server's answer is not HTTP; check the URL's scheme and port");
    }

    /** Closes the socket beneath any TLS, so this method never waits for the server. */
    @Override
    public void close() {
        try {
            plain.close();
        } catch (IOException e) {
            LoggerFactory.getLogger(HttpUpload.class).debug("Closing a socket failed", e);
        }
    }
}
