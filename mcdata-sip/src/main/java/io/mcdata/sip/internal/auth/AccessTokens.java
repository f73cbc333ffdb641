package io.mcdata.sip.internal.auth;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.loop.ThreadEventLoop;
import io.mcdata.security.AccessTokenException;
import io.mcdata.security.AccessTokenSource;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.internal.config.ClientSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Asks the application's supplier for an access token, on a separate thread because the supplier may block. */
public final class AccessTokens {
    private static final int MAX_LENGTH = 12_000;

    /** The most supplier calls at once. A late call is interrupted, but that does not end a read on a socket. */
    private static final int MAX_CALLS = 4;

    /** Keeps a source that always says "now" from making the client flood the server. */
    private static final Duration MIN_RENEWAL_GAP = Duration.ofSeconds(1);

    private record Supplied(
            @Nullable String token, @Nullable Duration renewIn) {}

    private final ClientSettings settings;
    private final ThreadEventLoop loop;
    private final ClientThreads threads;
    private final List<Thread> calls = new ArrayList<>();
    private String latest = "";
    private @Nullable Duration renewIn;
    private Duration suppliedAt = Duration.ZERO;
    private boolean interrupted;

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
        AccessTokenSource source = source();
        CompletableFuture<Supplied> asked = CompletableFuture.supplyAsync(
                () -> new Supplied(source.get(), source.renewIn().orElse(null)), task -> {
                    calls.add(threads.factory("token").newThread(task));
                });
        Thread call = calls.get(calls.size() - 1);
        CompletableFuture<String> result = new CompletableFuture<>();
        Scheduler.Timer deadline = loop.schedule(settings.timeout(), () -> {
            result.completeExceptionally(lateness());
            call.interrupt();
        });
        asked.whenComplete((supplied, thrown) -> loop.offer(() -> {
            deadline.cancel();
            calls.remove(call);
            if (thrown != null) {
                result.completeExceptionally(failureOf(requireNonNullElse(thrown.getCause(), thrown)));
            } else if (!result.isDone()) {
                accept(supplied, result);
            }
        }));
        call.start();
        return result;
    }

    private void accept(Supplied supplied, CompletableFuture<String> result) {
        String token = supplied.token;
        if (token == null || token.length() > MAX_LENGTH || !token.strip().matches("[!-~]++")) {
            result.completeExceptionally(
                    failure("the token must be 1 to " + MAX_LENGTH + " characters of printable ASCII, without spaces"));
            return;
        }
        latest = token.strip();
        renewIn = supplied.renewIn;
        suppliedAt = loop.elapsed();
        result.complete(latest);
    }

    /** Returns how long the latest token may be used before the next is asked for, which is {@code most} at most. */
    public Duration renewalWithin(Duration most) {
        if (renewIn == null) {
            return most;
        }
        Duration left = renewIn.minus(loop.elapsed().minus(suppliedAt));
        return Collections.min(List.of(most, Collections.max(List.of(left, MIN_RENEWAL_GAP))));
    }

    /** Tells the source that a server has refused the token, and returns whether to ask for another and try again. */
    public boolean refused(String token) {
        try {
            return !interrupted && source().refused(token);
        } catch (RuntimeException e) {
            // The server's refusal is reported, because that is the cause that the user needs.
            return false;
        }
    }

    /** Calls {@link #refused} for the token that {@link #next} gave last. */
    public boolean refusedLatest() {
        return refused(latest);
    }

    /** Interrupts the supplier's calls, because the client is closing. */
    public void interrupt() {
        interrupted = true;
        calls.forEach(Thread::interrupt);
    }

    /** A source waits for an identity server, so a late source must not be taken for a wrong password. */
    private ConnectFailedException lateness() {
        return settings.signOn().token() instanceof AccessTokenSource
                ? failure(new AccessTokenException(
                        AccessTokenException.Reason.UNREACHABLE, "no token came from the identity server in time"))
                : failure("the token supplier did not answer in time");
    }

    private AccessTokenSource source() {
        return AccessTokenSource.of(requireNonNull(settings.signOn().token()));
    }

    /** Leaves out the text of any exception but a source's own, because that text may quote a secret. */
    private static ConnectFailedException failureOf(Throwable thrown) {
        return thrown instanceof AccessTokenException explained
                ? failure(explained)
                : failure("the token supplier threw " + thrown.getClass().getName());
    }

    /** Turns a source's failure into the failure of signing on that has the same cause. */
    public static ConnectFailedException failure(AccessTokenException thrown) {
        ConnectFailedException.Reason reason = switch (thrown.reason()) {
            case AUTHENTICATION -> ConnectFailedException.Reason.AUTHENTICATION;
            case UNREACHABLE -> ConnectFailedException.Reason.UNREACHABLE;
            case TLS -> ConnectFailedException.Reason.TLS;
            case REFUSED -> ConnectFailedException.Reason.REFUSED;
        };
        ConnectFailedException failure = new ConnectFailedException(reason, thrown.getMessage());
        failure.initCause(thrown);
        return failure;
    }

    private static ConnectFailedException failure(String why) {
        return new ConnectFailedException(ConnectFailedException.Reason.AUTHENTICATION, why);
    }
}
