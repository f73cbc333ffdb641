package io.mcdata.oidc.internal.flow;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.codec.Octets;
import io.mcdata.oidc.internal.config.LoginClock;
import io.mcdata.security.AccessTokenException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a password may be sent again, since servers lock an account after a few wrong tries. A refused password
 * never is. After any other failure the server may have counted a try, so the password waits, ever longer.
 */
final class PasswordTries {
    private static final Duration FIRST_WAIT = Duration.ofMinutes(1);
    private static final int MAX_DOUBLINGS = 5;

    /** A password that did not lead to a code, known by its hash, with its latest failure and the number of tries. */
    private record Failed(Octets hash, AccessTokenException failure, boolean refused, int tries, Duration at) {}

    private final LoginClock clock;
    private @Nullable Failed last;

    PasswordTries(LoginClock clock) {
        this.clock = clock;
    }

    /** Throws the password's latest failure again, unless the password may be sent now. */
    void checkAllowed(String password) {
        Failed failed = last;
        if (failed == null || !failed.hash.equals(hash(password))) {
            return;
        } else if (failed.refused) {
            throw new AccessTokenException(failed.failure.reason(), failed.failure.getMessage());
        }
        Duration wait = FIRST_WAIT.multipliedBy(1L << Math.min(failed.tries - 1, MAX_DOUBLINGS));
        if (clock.elapsed().minus(failed.at).compareTo(wait) < 0) {
            throw new AccessTokenException(
                    failed.failure.reason(),
                    failed.failure.getMessage() + "; the password is not sent again until " + wait.toMinutes()
                            + " min after that try");
        }
    }

    void failed(String password, AccessTokenException failure, boolean refused) {
        Octets hash = hash(password);
        int earlier = last != null && last.hash.equals(hash) ? last.tries : 0;
        last = new Failed(hash, failure, refused, earlier + 1, clock.elapsed());
    }

    void forget() {
        last = null;
    }

    private static Octets hash(String password) {
        try {
            return Octets.copyOf(MessageDigest.getInstance("SHA-256").digest(password.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
