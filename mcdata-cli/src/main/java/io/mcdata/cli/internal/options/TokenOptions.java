package io.mcdata.cli.internal.options;

import io.mcdata.cli.internal.login.Logins;
import io.mcdata.cli.internal.settings.LayeredSettings;
import io.mcdata.cli.internal.settings.OptionParsers;
import io.mcdata.sip.Authorisation;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Turns the options into suppliers of access tokens. A file is read at once, so that a mistake shows early, and again
 * at each use, so that another program can renew the token.
 */
public final class TokenOptions {
    private TokenOptions() {}

    /** The given token for the MCData server and its content server. */
    public static Optional<Supplier<String>> forServer(LayeredSettings given) {
        return supplier(given, "token");
    }

    /** The KMS's own token, if it has been given one. */
    public static Optional<Supplier<String>> forKms(LayeredSettings given) {
        return supplier(given, "kms-token");
    }

    /**
     * Whether the MCData server is sent a token with which it could fetch the user's private keys (RFC 6750 5.3).
     * A login does not count, because the standard gives one token for all its scopes.
     */
    public static boolean isShared(LayeredSettings given) {
        return !Logins.isWanted(given)
                && given.get("kms").isPresent()
                && authorises(given)
                && forServer(given)
                        .map(Supplier::get)
                        .equals(forKms(given).or(() -> forServer(given)).map(Supplier::get));
    }

    /** Whether a token goes to the MCData server for service authorisation. */
    public static boolean authorises(LayeredSettings given) {
        return (Logins.isWanted(given) || given.originOfSecret("token").isPresent())
                && given.get("authorisation")
                        .filter(way -> way.as(OptionParsers::authorisation) == Authorisation.NONE)
                        .isEmpty();
    }

    private static Optional<Supplier<String>> supplier(LayeredSettings given, String key) {
        return given.token(key).map(first -> () -> given.token(key).orElse(first));
    }
}
