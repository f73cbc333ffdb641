package io.mcdata.core.internal.csk;

import io.mcdata.security.KeyExchange;
import io.mcdata.security.ProtectionException;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;

/** The client's keys from its KMS, as far as exchanging a CSK needs them. Call the methods only on the event loop. */
public interface IdentityKeys {
    /** Slow work with a key exchange, whose clock stands still at {@code now}. */
    interface Work<T> {
        T run(KeyExchange exchange, Instant now, Instant endOfKeyPeriod) throws ProtectionException;
    }

    /** Whether the client has a KMS, or key sets from a file. */
    boolean areConfigured();

    /**
     * Runs the work on a worker thread, after asking the KMS if no key set is current. The future completes on the
     * event loop, and a failure is a {@link ProtectionException}.
     */
    <T> CompletableFuture<T> run(Work<T> work);
}
