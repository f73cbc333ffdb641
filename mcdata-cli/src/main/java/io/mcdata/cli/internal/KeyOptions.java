package io.mcdata.cli.internal;

import io.mcdata.cli.internal.options.TlsOptions;
import io.mcdata.cli.internal.options.TokenOptions;
import io.mcdata.security.KeySource;
import io.mcdata.security.internal.KeyId;
import io.mcdata.security.internal.KeyMaterial;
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

    static List<KeySource> files(Optional<Path> keyFile, List<Path> kmsFiles, List<Path> groupKeyFiles) {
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
                throw Failure.badInput(String.valueOf(e.getMessage()));
            }
        }
        return sources;
    }

    public static boolean hasSharedCsk(Settings given) {
        return files(given.get("key-file").map(Settings.Value::path), List.of(), List.of()).stream()
                .flatMap(source -> KeyMaterial.of(source).shared().stream())
                .anyMatch(shared -> shared.key().id().purpose() == KeyId.Purpose.CSK);
    }

    static List<KeySource> of(Settings given) {
        List<KeySource> sources = files(
                given.get("key-file").map(Settings.Value::path), given.paths("kms-file"), given.paths("gmk-file"));
        given.get("gms").ifPresent(value -> sources.add(value.as(KeySource::groupKeyServer)));
        given.get("kms").ifPresent(url -> {
            Supplier<String> token = TokenOptions.forKms(given)
                    .orElseThrow(() -> Failure.usage("--kms needs MCDATA_TOKEN or --token-file, or a token of its own"
                            + " in MCDATA_KMS_TOKEN or --kms-token-file"));
            SSLContext tls = TlsOptions.context(given).orElse(null);
            sources.add(url.as(text -> KeySource.kms(Values.url(text), token, tls)));
        });
        return sources;
    }
}
