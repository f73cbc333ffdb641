package io.mcdata.security.internal.http;

import io.mcdata.codec.Octets;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Arrays;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/**
 * The JDK's HTTP client for one job, with one thread that {@link #close} ends. No redirect is followed, since a token
 * must not reach another host. Only {@link #abort} may be called from another thread.
 *
 * <p>The methods wait, because {@code sendAsync} would start a thread of the common pool that outlives the client.
 */
public final class OwnHttpClient implements AutoCloseable {
    /** A response that has been read into memory. */
    public record Answer(int status, HttpHeaders headers, Octets body) {}

    /** A response with its headers, and with its body whatever the status is. */
    public record Response(int status, HttpHeaders headers, Octets body) {}

    private interface Wait<T> {
        T get() throws IOException, InterruptedException;
    }

    private final HttpClient client;
    private @Nullable Thread waiting;
    private @Nullable String abortCause;

    /** Makes a client that uses the given TLS settings, or the JVM's default if they are null. */
    public OwnHttpClient(@Nullable SSLContext tls) {
        // A system property can turn the JDK's own check of the host name off, but not this setting.
        SSLParameters checkingHostName = new SSLParameters();
        checkingHostName.setEndpointIdentificationAlgorithm("HTTPS");
        HttpClient.Builder builder = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .followRedirects(HttpClient.Redirect.NEVER)
                .sslParameters(checkingHostName)
                .executor(Runnable::run);
        client = (tls == null ? builder : builder.sslContext(tls)).build();
    }

    /** Sends the request, and waits until the handler has its result. */
    public <T> HttpResponse<T> send(HttpRequest request, HttpResponse.BodyHandler<T> handler) throws IOException {
        return abortably(() -> client.send(request, handler));
    }

    /**
     * Sends the request and reads a short response into memory. The body has the request's timeout once more.
     *
     * @return the status and, after a 200, at most {@code limit + 1} octets, so that a body that is too long shows
     */
    public Answer fetch(HttpRequest request, int limit) throws IOException {
        BoundedBody body = new BoundedBody(limit);
        try {
            HttpResponse<?> response = send(request, head -> body);
            int status = response.statusCode();
            return new Answer(
                    status,
                    response.headers(),
                    status == 200
                            ? abortably(() -> body.await(request.timeout().orElseThrow()))
                            : Octets.copyOf(new byte[0]));
        } finally {
            body.hangUp();
        }
    }

    /** Works as {@link #fetch} does, but also returns the headers, and reads the body after any status. */
    public Response exchange(HttpRequest request, int limit) throws IOException {
        BoundedBody body = new BoundedBody(limit);
        try {
            HttpResponse<Boolean> head = send(request, info -> body);
            return new Response(
                    head.statusCode(),
                    head.headers(),
                    abortably(() -> body.await(request.timeout().orElseThrow())));
        } finally {
            body.hangUp();
        }
    }

    private <T> T abortably(Wait<T> wait) throws IOException {
        try {
            enter();
            return wait.get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException(cause());
        } finally {
            leave();
        }
    }

    private synchronized void enter() throws InterruptedIOException {
        if (abortCause != null) {
            throw new InterruptedIOException(abortCause);
        }
        waiting = Thread.currentThread();
    }

    private synchronized String cause() {
        return abortCause == null ? "the thread was interrupted" : abortCause;
    }

    /** Clears the interrupt that {@link #abort} has set, which would otherwise harm the thread's later work. */
    private synchronized void leave() {
        if (waiting != null && abortCause != null) {
            Thread.interrupted();
        }
        waiting = null;
    }

    /** Makes the call that is waiting, and every later call, fail with this cause. */
    public synchronized void abort(String cause) {
        if (abortCause == null) {
            abortCause = cause;
            if (waiting != null) {
                waiting.interrupt();
            }
        }
    }

    /**
     * Ends the client's thread. Before Java 21 no method does that, but the thread ends when interrupted, and its name
     * holds the client's number.
     */
    @Override
    public void close() {
        String name = "HttpClient-" + client.toString().replaceFirst(".*\\((\\d+)\\)$", "$1") + "-SelectorManager";
        Thread[] threads = new Thread[2 * Thread.activeCount() + 16];
        List<Thread> own = Arrays.stream(threads, 0, Thread.enumerate(threads))
                .filter(thread -> thread.getName().equals(name))
                .toList();
        try {
            HttpClient.class.getMethod("shutdownNow").invoke(client);
        } catch (ReflectiveOperationException olderJava) {
            own.forEach(Thread::interrupt);
        }
        try {
            for (Thread thread : own) {
                thread.join(1_000);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
