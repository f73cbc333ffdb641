package io.mcdata.cli.internal.options;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.settings.LayeredSettings;
import io.mcdata.cli.internal.settings.OptionParsers;
import io.mcdata.security.KeySource;
import io.mcdata.security.TransportKeys;
import io.mcdata.security.internal.keys.KeyMaterial;
import io.mcdata.security.internal.payload.KeyId;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;

/** Turns the key options into key sources. */
public final class KeyOptions {
    private interface Loader {
        KeySource load() throws IOException;
    }

    private KeyOptions() {}

    public static List<KeySource> files(Optional<Path> keyFile, List<Path> kmsFiles, List<Path> groupKeyFiles) {
        return files(keyFile, kmsFiles, groupKeyFiles, Optional.empty());
    }

    /** The same, for KMS responses that are signed under those transport keys. */
    public static List<KeySource> files(
            Optional<Path> keyFile, List<Path> kmsFiles, List<Path> groupKeyFiles, Optional<TransportKeys> transport) {
        List<Loader> loaders = new ArrayList<>();
        keyFile.ifPresent(file -> loaders.add(() -> KeySource.keyFile(file)));
        if (!kmsFiles.isEmpty()) {
            loaders.add(() ->
                    transport.isEmpty() ? KeySource.kmsFiles(kmsFiles) : KeySource.kmsFiles(kmsFiles, transport.get()));
        }
        groupKeyFiles.forEach(file -> loaders.add(() -> KeySource.groupKeyFile(file)));
        List<KeySource> sources = new ArrayList<>();
        for (Loader loader : loaders) {
            try {
                sources.add(loader.load());
            } catch (IOException e) {
                throw CommandFailure.badInput(String.valueOf(e.getMessage()));
            }
        }
        return sources;
    }

    /** The keys in the transport key file, to which new keys from the KMS are saved. */
    public static Optional<TransportKeys> transportKeys(LayeredSettings given) {
        return given.get("transport-key-file").map(value -> transportKeys(value.path()));
    }

    public static TransportKeys transportKeys(Path file) {
        try {
            return TransportKeys.file(file);
        } catch (IOException e) {
            throw CommandFailure.badInput(String.valueOf(e.getMessage()));
        }
    }

    public static boolean hasSharedCsk(LayeredSettings given) {
        return files(given.get("key-file").map(LayeredSettings.Value::path), List.of(), List.of()).stream()
                .flatMap(source -> KeyMaterial.of(source).shared().stream())
                .anyMatch(shared -> shared.key().id().purpose() == KeyId.Purpose.CSK);
    }

    static List<KeySource> of(LayeredSettings given, Supplier<Optional<Supplier<String>>> serverToken) {
        Optional<TransportKeys> transport = transportKeys(given);
        List<KeySource> sources = files(
                given.get("key-file").map(LayeredSettings.Value::path),
                given.paths("kms-file"),
                given.paths("gmk-file"),
                transport);
        given.get("gms").ifPresent(value -> sources.add(value.as(KeySource::groupKeyServer)));
        given.get("kms").ifPresent(url -> {
            Supplier<String> token = TokenOptions.forKms(given)
                    .or(serverToken)
                    .orElseThrow(
                            () -> CommandFailure.usage("--kms needs MCDATA_TOKEN or --token-file, or a token of its own"
                                    + " in MCDATA_KMS_TOKEN or --kms-token-file"));
            SSLContext tls = TlsOptions.context(given).orElse(null);
            sources.add(url.as(text -> transport.isEmpty()
                    ? KeySource.kms(OptionParsers.url(text), token, tls)
                    : KeySource.kms(OptionParsers.url(text), token, tls, transport.get())));
        });
        return sources;
    }
}
