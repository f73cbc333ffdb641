package io.mcdata.sip.internal.fd;

import io.mcdata.codec.FileMetadata;
import io.mcdata.codec.Octets;
import io.mcdata.core.internal.secure.OutboundProtection.FileKey;
import io.mcdata.security.FileProtector;
import io.mcdata.sip.internal.files.FileReading;
import io.mcdata.sip.internal.files.Hashes;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Optional;
import java.util.function.LongConsumer;

/**
 * The octets that travel for one file: the file's own, or its ciphertext. The size and the hash in the request describe
 * these octets (TS 24.282 10.2.2.1). One reading runs at a time.
 */
final class OutgoingFileContent {
    final Optional<FileKey> key;

    private final Path path;
    private final long clearSize;
    private final String algorithm;
    private final MessageDigest digest;

    OutgoingFileContent(Path path, long clearSize, String algorithm, Optional<FileKey> key) {
        this.path = path;
        this.clearSize = clearSize;
        this.algorithm = algorithm;
        this.key = key;
        digest = Hashes.digest(algorithm);
    }

    long size() {
        return key.map(FileKey::ciphertext).map(FileProtector.Ciphertext::size).orElse(clearSize);
    }

    /** Starts a reading. {@code progress} counts the clear octets. */
    FileReading open(LongConsumer progress) throws IOException {
        return key.isEmpty()
                ? new FileReading(path, clearSize, progress, null)
                : new FileReading(ciphertext(progress), size(), read -> {}, null);
    }

    /** Starts a reading whose hash {@link #describe} gives. */
    FileReading openHashing(LongConsumer progress) throws IOException {
        digest.reset();
        return key.isEmpty()
                ? new FileReading(path, clearSize, progress, digest)
                : new FileReading(ciphertext(progress), size(), read -> {}, digest);
    }

    private InputStream ciphertext(LongConsumer progress) throws IOException {
        return key.orElseThrow().ciphertext().open(new FileReading(path, clearSize, progress, null));
    }

    /** Completes the metadata with the size and the hash, after a whole reading by {@link #openHashing}. */
    FileMetadata describe(FileMetadata.Builder metadata) {
        return metadata.size(size())
                .hash(algorithm, Octets.copyOf(digest.digest()))
                .build();
    }
}
