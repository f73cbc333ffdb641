package io.mcdata.security;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * A supplier of access tokens (TS 33.180 5.1) that knows more about its tokens than a plain {@link Supplier} does.
 * Give it wherever a {@code Supplier<String>} of tokens is taken. Applications may implement this interface, and the
 * implementation must be thread-safe.
 */
@FunctionalInterface
public interface AccessTokenSource extends Supplier<String> {
    /**
     * Returns a token that is in force, and renews the token first if that is due. The call may wait for the network.
     * The client asks again after every failure, so a source must itself refrain from repeating a wrong password.
     *
     * @throws AccessTokenException if there is no token, with the cause
     */
    @Override
    String get();

    /**
     * Returns how long from now the latest token should be renewed, or nothing if that is not known. The client then
     * calls {@link #get} and authorises again. The call must not wait.
     */
    default Optional<Duration> renewIn() {
        return Optional.empty();
    }

    /**
     * Hears that a server has refused a token. The call must not wait.
     *
     * @return whether {@link #get} may now give another token, in which case the request is repeated once
     */
    default boolean refused(String token) {
        return false;
    }

    /**
     * Renews the token now by a refresh token and in no other way, so that a test can tell whether refreshing works.
     *
     * @return false if the source has no refresh token
     * @throws AccessTokenException if the refresh fails
     */
    default boolean refresh() {
        return false;
    }

    /**
     * Returns the MCData ID of the user whom the tokens are for, or nothing if that is not known. The call may wait for
     * a login.
     *
     * @throws AccessTokenException if a login was needed and failed
     */
    default Optional<String> mcDataId() {
        return Optional.empty();
    }

    /** Returns the supplier itself if it is a source, and otherwise a source that knows only the supplier's tokens. */
    static AccessTokenSource of(Supplier<String> supplier) {
        return requireNonNull(supplier, "supplier") instanceof AccessTokenSource source ? source : supplier::get;
    }
}
