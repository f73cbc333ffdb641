package io.mcdata.sip.internal.auth;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.loop.ThreadEventLoop;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.internal.config.ClientSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Asks the application's supplier for an access token, on a separate thread because the supplier may block. */
public final class AccessTokens {
    private static final int MAX_LENGTH = 12_000;

    /** The most supplier calls at once. A late call is interrupted, but that does not end a read on a socket. */
    private static final int MAX_CALLS = 4;

    private final ClientSettings settings;
    private final ThreadEventLoop loop;
    private final ClientThreads threads;
    private final List<Thread> calls = new ArrayList<>();

    public AccessTokens(ClientSettings settings, ThreadEventLoop loop, ClientThreads threads) {
        this.settings = settings;
        this.loop = loop;
        this.threads = threads;
    }

    /** Fetches a token. The future fails with a {@link ConnectFailedException} if no usable token comes in time. */
    public CompletableFuture<String> next() {

        if (calls.size() >= MAX_CALLS) {
            return CompletableFuture.failedFuture(failure("the token supplier is stuck in " + MAX_CALLS + " calls"));
        }
        CompletableFuture<String> asked =
                CompletableFuture.supplyAsync(requireNonNull(settings.signOn().token()), task -> {
                    calls.add(threads.factory("token").newThread(task));
                    calls.get(calls.size() - 1).start();
                });
        Thread call = calls.get(calls.size() - 1);
        CompletableFuture<String> result = new CompletableFuture<>();
        Consumer<String> fail = why -> result.completeExceptionally(failure(why));
        Scheduler.Timer deadline = loop.schedule(settings.timeout(), () -> {
            fail.accept("the token supplier did not answer in time");
            call.interrupt();
        });
        asked.whenComplete((token, thrown) -> loop.offer(() -> {
            deadline.cancel();
            calls.remove(call);
            if (thrown != null) {
                // The exception's text is left out, because it may quote a secret.
                fail.accept("the token supplier threw "
                        + requireNonNullElse(thrown.getCause(), thrown)
                                .getClass()
                                .getName());
            } else if (token == null
                    || token.length() > MAX_LENGTH
                    || !token.strip().matches("[!-~]++")) {
                fail.accept("the token must be 1 to " + MAX_LENGTH + " characters of printable ASCII, without spaces");
            } else {
                result.complete(token.strip());
            }
        }));
        return result;
    }

    public void interrupt() {
        calls.forEach(Thread::interrupt);
    }

    private static ConnectFailedException failure(String why) {
        return new ConnectFailedException(ConnectFailedException.Reason.AUTHENTICATION, why);
    }
}
