package io.mcdata.sip.internal.files;

import java.net.http.HttpClient;
import java.util.Arrays;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** The JDK's HTTP client for one transfer, on one thread, which closing ends together with its sockets. */
final class OwnHttpClient implements AutoCloseable {
    final HttpClient client;

    OwnHttpClient(@Nullable SSLContext tls) {
        HttpClient.Builder builder = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .followRedirects(HttpClient.Redirect.NEVER)
                .executor(Runnable::run);
        client = (tls == null ? builder : builder.sslContext(tls)).build();
    }

    /**
     * Before Java 21 there is no method for it, but the thread, which bears the client's number, ends when interrupted.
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
