package io.mcdata.cli.internal.operator;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.settings.LayeredSettings;
import io.mcdata.cli.internal.settings.OptionParsers;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.DocumentOptions;
import io.mcdata.sip.InitialConfiguration;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Turns {@code --ue-config} into the lowest layer of the settings, and into the options for the other documents. The
 * UE initial configuration is read when it is first needed, and only once in a command.
 */
public final class OperatorOptions implements LayeredSettings.DocumentLayer {
    /** The wait for the document, unless {@code --timeout} is given. A last good copy is used after that wait. */
    private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(10);

    private record Element(String name, Function<InitialConfiguration, Optional<?>> value) {}

    private static final Map<String, Element> ELEMENTS = Map.of(
            "psi", new Element("Server-URI", InitialConfiguration::psi),
            "kms", new Element("kms", InitialConfiguration::kms),
            "gms", new Element("GMS-URI", InitialConfiguration::groupServer),
            "oauth-client", new Element("Idm-Client-Id", InitialConfiguration::oauthClientId),
            "auth-endpoint", new Element("idms-auth-endpoint", InitialConfiguration::authorisationEndpoint),
            "token-endpoint", new Element("idms-token-endpoint", InitialConfiguration::tokenEndpoint),
            "cms-root", new Element("CMS-XCAP-root-URI", InitialConfiguration::cmsRoot),
            "gms-root", new Element("GMS-XCAP-root-URI", InitialConfiguration::gmsRoot));

    private final LayeredSettings given;
    private final Supplier<Optional<SSLContext>> tls;
    private final Optional<Path> defaultFolder;
    private final Consumer<String> warnings;
    private @Nullable InitialConfiguration configuration;

    /** The default folder holds the last good copies unless {@code --document-dir} names another folder. */
    public OperatorOptions(
            LayeredSettings given,
            Supplier<Optional<SSLContext>> tls,
            Optional<Path> defaultFolder,
            Consumer<String> warnings) {
        this.given = given;
        this.tls = tls;
        this.defaultFolder = defaultFolder;
        this.warnings = warnings;
    }

    /** Whether the command uses the operator's documents. Off the network it never waits for a server. */
    public boolean isInUse() {
        return given.isByHand("ue-config") && !given.isOn("off-network");
    }

    @Override
    public Optional<String> text(String key) {
        Element element = ELEMENTS.get(key);
        // Saved keys are a value given by hand, and so take the place of the document's KMS.
        if (element == null || !isInUse() || (key.equals("kms") && given.isByHand("kms-file"))) {
            return Optional.empty();
        }
        return element.value().apply(configuration()).map(Object::toString);
    }

    @Override
    public String origin(String key) {
        return "UE initial configuration, "
                + Optional.ofNullable(ELEMENTS.get(key)).map(Element::name).orElse(key);
    }

    /** Where the last good copies of the documents are kept, if anywhere. */
    public Optional<Path> folder() {
        return given.get("document-dir").map(LayeredSettings.Value::path).or(() -> defaultFolder);
    }

    public synchronized InitialConfiguration configuration() {
        if (configuration == null) {
            configuration = read(given.required("ue-config"));
            configuration
                    .fetchFailure()
                    .ifPresent(failure -> warnings.accept(failure + "; the last good copy is used"));
        }
        return configuration;
    }

    private InitialConfiguration read(LayeredSettings.Value place) {
        if (place.as(text -> text.matches("(?is)[a-z][a-z0-9+.-]+:/.*"))) {
            SSLContext context = tls.get().orElse(null);
            return place.as(text -> fetch(OptionParsers.url(text), context));
        }
        try {
            return InitialConfiguration.read(place.path());
        } catch (IOException e) {
            throw new CommandFailure(
                    CommandFailure.Exit.BAD_INPUT,
                    String.valueOf(e.getMessage()),
                    "Give --ue-config the operator's file, or a URL that starts with https://.");
        }
    }

    private InitialConfiguration fetch(URI url, @Nullable SSLContext context) {
        Duration timeout = given.get("timeout")
                .map(value -> value.as(OptionParsers::seconds))
                .orElse(DEFAULT_TIMEOUT);
        try {
            return InitialConfiguration.fetch(url, context, folder().orElse(null), timeout);
        } catch (ConnectFailedException e) {
            throw CommandFailure.of(e);
        }
    }

    /** The options for the documents of one user, whose settings may be a view of the command's settings. */
    public DocumentOptions documents(LayeredSettings user, Optional<SSLContext> userTls) {
        if (configuration().httpProxy().isPresent() && !user.isOn("no-http-proxy")) {
            throw CommandFailure.usage("the UE initial configuration names an HTTP proxy, which this client cannot use;"
                    + " if the servers can be reached directly, give --no-http-proxy");
        }
        DocumentOptions options = DocumentOptions.of(configuration()).withLocalChecks(!user.isOn("no-local-checks"));
        options = userTls.map(options::withSslContext).orElse(options);
        options = folder().map(options::withCopiesIn).orElse(options);
        options = changed(options, user.get("cms-root"), (old, text) -> old.withCmsRoot(OptionParsers.url(text)));
        options = changed(options, user.get("gms-root"), (old, text) -> old.withGmsRoot(OptionParsers.url(text)));
        options = changed(options, user.get("cms-psi"), DocumentOptions::withSubscriptionPsi);
        options = changed(options, user.get("ue-id"), DocumentOptions::withUeId);
        return user.isOn("no-http-proxy") ? options.withoutProxy() : options;
    }

    private static DocumentOptions changed(
            DocumentOptions options,
            Optional<LayeredSettings.Value> setting,
            BiFunction<DocumentOptions, String, DocumentOptions> change) {
        return setting.map(value -> value.as(text -> change.apply(options, text)))
                .orElse(options);
    }
}
