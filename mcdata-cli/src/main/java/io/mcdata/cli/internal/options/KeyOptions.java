package io.mcdata.cli.internal.options;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.settings.LayeredSettings;
import io.mcdata.cli.internal.settings.OptionParsers;
import io.mcdata.security.KeySource;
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
        List<Loader> loaders = new ArrayList<>();
        keyFile.ifPresent(file -> loaders.add(() -> KeySource.keyFile(file)));
        if (!kmsFiles.isEmpty()) {
            loaders.add(() -> KeySource.kmsFiles(kmsFiles));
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

    public static boolean hasSharedCsk(LayeredSettings given) {
        return files(given.get("key-file").map(LayeredSettings.Value::path), List.of(), List.of()).stream()
                .flatMap(source -> KeyMaterial.of(source).shared().stream())
                .anyMatch(shared -> shared.key().id().purpose() == KeyId.Purpose.CSK);
    }

    static List<KeySource> of(LayeredSettings given, Supplier<Optional<Supplier<String>>> serverToken) {
        List<KeySource> sources = files(
                given.get("key-file").map(LayeredSettings.Value::path),
                given.paths("kms-file"),
                given.paths("gmk-file"));
        given.get("gms").ifPresent(value -> sources.add(value.as(KeySource::groupKeyServer)));
        given.get("kms").ifPresent(url -> {
            Supplier<String> token = TokenOptions.forKms(given)
                    .or(serverToken)
                    .orElseThrow(
                            () -> CommandFailure.usage("--kms needs MCDATA_TOKEN or --token-file, or a token of its own"
                                    + " in MCDATA_KMS_TOKEN or --kms-token-file"));
            SSLContext tls = TlsOptions.context(given).orElse(null);
            sources.add(url.as(text -> KeySource.kms(OptionParsers.url(text), token, tls)));
        });
        return sources;
    }
}
