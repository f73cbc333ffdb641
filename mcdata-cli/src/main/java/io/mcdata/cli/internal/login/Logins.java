package io.mcdata.cli.internal.login;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.settings.LayeredSettings;
import io.mcdata.cli.internal.settings.OptionParsers;
import io.mcdata.oidc.OidcLogin;
import io.mcdata.oidc.OidcLoginBuilder;
import io.mcdata.security.AccessTokenException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;

/** Makes a command's logins from the options. Each user has one login, however many clients the command makes. */
public final class Logins implements AutoCloseable {
    private final Map<String, String> environment;
    private final Map<String, OidcLogin> byUser = new HashMap<>();

    public Logins(Map<String, String> environment) {
        this.environment = environment;
    }

    /** Whether the options ask for a login. A client ID asks only if it is given by hand, and no token is. */
    public static boolean isWanted(LayeredSettings given) {
        return given.isByHand("login-user")
                || (given.isByHand("oauth-client")
                        && given.originOfSecret("token").isEmpty());
    }

    /** Returns the login of the user whom the settings name. No request is sent yet. */
    public synchronized OidcLogin of(LayeredSettings given, Supplier<Optional<SSLContext>> tls) {
        return byUser.computeIfAbsent(userOf(given), user -> {
            OidcLoginBuilder builder = OidcLogin.builder();
            setServer(given, builder);
            given.required("oauth-client").as(builder::clientId);
            given.required("redirect-uri").as(text -> builder.redirectUri(OptionParsers.url(text)));
            given.ifGiven("oauth-scopes", text -> builder.scopes(text.split("[,\\s]+")));
            given.ifGiven("oauth-acr", builder::acrValues);
            given.ifGiven("login-user", builder::user);
            given.ifGiven("timeout", text -> builder.timeout(OptionParsers.seconds(text)));
            secret(given, "oauth-secret").ifPresent(builder::clientSecret);
            if (!user.isEmpty()) {
                secret(given, "login-password").ifPresent(builder::password);
            }
            tokenFile(given).ifPresent(builder::tokenFile);
            tls.get().ifPresent(builder::sslContext);
            return builder.build();
        });
    }

    private static String userOf(LayeredSettings given) {
        return given.get("login-user").map(value -> value.as(text -> text)).orElse("");
    }

    private static void setServer(LayeredSettings given, OidcLoginBuilder builder) {
        given.ifGiven("issuer", text -> builder.issuer(OptionParsers.url(text)));
        if (given.get("auth-endpoint").isPresent()
                || given.get("token-endpoint").isPresent()) {
            // Each endpoint is first checked by itself, so that an error names the right option.
            URI authorisation = given.required("auth-endpoint").as(Logins::endpoint);
            builder.endpoints(authorisation, given.required("token-endpoint").as(Logins::endpoint));
        } else if (given.get("issuer").isEmpty()) {
            throw CommandFailure.usage(
                    "a login needs --ue-config, or --issuer, or --auth-endpoint and --token-endpoint");
        }
    }

    private static URI endpoint(String text) {
        URI url = OptionParsers.url(text);
        try {
            OidcLogin.builder().endpoints(url, url);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("expected an https URL without a user or a fragment", e);
        }
        return url;
    }

    /** Reads a secret at once, so that a mistake shows early, and again at each use, so that it can be changed. */
    private static Optional<Supplier<String>> secret(LayeredSettings given, String key) {
        return given.secret(key).map(first -> () -> {
            try {
                return given.secret(key).orElse(first);
            } catch (CommandFailure unreadable) {
                throw new AccessTokenException(
                        AccessTokenException.Reason.AUTHENTICATION, String.valueOf(unreadable.getMessage()));
            }
        });
    }

    /** Returns the file for the tokens: the file that is given, or else the user's own file in the state folder. */
    public Optional<Path> tokenFile(LayeredSettings given) {
        Optional<LayeredSettings.Value> named = given.get("login-file");
        if (named.isPresent()) {
            return named.filter(value -> !value.as("none"::equalsIgnoreCase)).map(value -> {
                if (value.path().getFileName() == null) {
                    throw CommandFailure.usage(value.origin() + ": expected the name of a file");
                }
                return value.path();
            });
        }
        // A login name may hold any character, so the file's name is made from a hash.
        UUID user = UUID.nameUUIDFromBytes(userOf(given).getBytes(UTF_8));
        return stateFolder(environment).map(folder -> folder.resolve("login-" + user + ".json"));
    }

    /**
     * Returns the folder for what the command keeps between runs, which need not exist yet. There is no such folder if
     * the environment names no home, or if the home is read-only.
     */
    public static Optional<Path> stateFolder(Map<String, String> environment) {
        return Stream.of(
                        folder(environment, "XDG_STATE_HOME"),
                        folder(environment, "LOCALAPPDATA"),
                        folder(environment, "HOME")
                                .map(home -> home.resolve(".local").resolve("state")))
                .flatMap(Optional::stream)
                .findFirst()
                .map(folder -> folder.resolve("mcdata"))
                .filter(Logins::canBeWritten);
    }

    private static Optional<Path> folder(Map<String, String> environment, String variable) {
        try {
            return Optional.of(Path.of(environment.getOrDefault(variable, ""))).filter(Path::isAbsolute);
        } catch (InvalidPathException e) {
            return Optional.empty();
        }
    }

    private static boolean canBeWritten(Path folder) {
        Path existing = folder;
        while (existing != null && !Files.exists(existing)) {
            existing = existing.getParent();
        }
        return existing != null && Files.isDirectory(existing) && Files.isWritable(existing);
    }

    @Override
    public synchronized void close() {
        byUser.values().forEach(OidcLogin::close);
    }
}
