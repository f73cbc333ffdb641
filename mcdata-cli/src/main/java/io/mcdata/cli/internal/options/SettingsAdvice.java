package io.mcdata.cli.internal.options;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.settings.LayeredSettings;
import io.mcdata.core.Dialect;
import java.util.Optional;

/** Looks in the user's settings for a cause that a failure itself does not show. */
public final class SettingsAdvice {
    private SettingsAdvice() {}

    /** A sentence on what in the settings may have caused a failure. */
    public static Optional<String> on(CommandFailure.Topic topic, LayeredSettings given) {
        return switch (topic) {
            case PASSWORD -> passwordAdvice(given).or(() -> passwordAdvice(given.second()));
            case PROTECTION ->
                Optional.of("If the server passes signalling on without opening it, give --clear-signalling.")
                        .filter(any -> mayUseCsk(given));
            case OTHER -> Optional.empty();
        };
    }

    private static Optional<String> passwordAdvice(LayeredSettings given) {
        String password = given.secret("password").orElse("");
        boolean quoted = password.matches("(?s)[\"'\\p{Pi}].*[\"'\\p{Pf}]");
        return given.originOfSecret("password")
                .filter(any -> quoted || password.matches("(?s).*\\h(#|;|//).*"))
                .map(origin -> (quoted ? "The quotes count" : "What looks like a comment counts")
                        + " as part of the password (" + origin + ").");
    }

    /** A CSK comes from a key file, or is uploaded with the token by a client that has KMS keys. */
    private static boolean mayUseCsk(LayeredSettings given) {
        Dialect dialect = ServerOptions.dialect(given);
        boolean uploads = (given.get("kms").isPresent() || given.get("kms-file").isPresent())
                && TokenOptions.authorises(given)
                && !given.isOn("no-csk-upload");
        return !dialect.has(Dialect.Switch.CLEAR_SIGNALLING) && (uploads || KeyOptions.hasSharedCsk(given));
    }
}
