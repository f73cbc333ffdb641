package io.mcdata.security;

import static java.util.Objects.requireNonNull;

import io.mcdata.security.internal.keys.KeySourceLoader;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import io.mcdata.security.internal.transport.TransportKeyFile;
import io.mcdata.security.internal.transport.TransportKeyHolder;
import io.mcdata.security.internal.transport.TransportKeySet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The keys that an operator hands out to protect the messages between a user and the KMS (TS 33.180 Annex D). The
 * transport key (TrK) wraps the user's keys. The integrity key (InK) signs requests and responses, and the TrK does so
 * where there is no InK. Give the keys to {@link KeySource#kms(URI, Supplier, SSLContext, TransportKeys)}.
 *
 * <p>A KMS can send new keys, which the next run will need. Use {@link #file}, which saves them, or {@link
 * #whenRenewed}. This class is immutable, and only {@link #export} reveals a key.
 */
public final class TransportKeys {
    private final TransportKeySet keys;
    private final @Nullable Path file;
    private final @Nullable Consumer<TransportKeys> saver;

    private TransportKeys(TransportKeySet keys, @Nullable Path file, @Nullable Consumer<TransportKeys> saver) {
        this.keys = keys;
        this.file = file;
        this.saver = saver;
    }

    /**
     * A transport key of 32 octets, with its ID of 8 hex digits.
     *
     * @throws IllegalArgumentException if the ID or the size is wrong
     */
    public static TransportKeys of(String id, byte[] transportKey) {
        return new TransportKeys(
                new TransportKeySet(List.of(new Dppk(KeyId.parse(id), transportKey)), List.of(), null), null, null);
    }

    /**
     * The keys in a text with lines such as {@code TrK 0a0b0c01 <64 hex digits>}, {@code InK 0a0b0c02 <32 or 64 hex
     * digits>} and {@code KMS kms.example.org}. Of two keys of one kind, the later is the newer.
     *
     * @throws IllegalArgumentException with the line and what is wrong
     */
    public static TransportKeys parse(String text) {
        try {
            return new TransportKeys(TransportKeyFile.parse(text), null, null);
        } catch (ProtectionException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    /**
     * The keys in a file with the text that {@link #parse} takes. The file is replaced when the KMS sends new keys, and
     * is read again before each request, so that several processes can share it.
     */
    public static TransportKeys file(Path file) throws IOException {
        return new TransportKeys(KeySourceLoader.transportKeyFile(file), file, null);
    }

    /** The same, with an integrity key of 16 or 32 octets. The result is not tied to a file. */
    public TransportKeys withIntegrityKey(String id, byte[] integrityKey) {
        List<Dppk> integrity = List.of(new Dppk(KeyId.parse(id), integrityKey));
        return new TransportKeys(new TransportKeySet(keys.transport(), integrity, keys.kmsUri()), null, saver);
    }

    /**
     * The same, with the KMS's identity for requests. Without it, the first request names the host of the KMS's URL.
     * The result is not tied to a file.
     */
    public TransportKeys withKmsUri(String kmsUri) {
        return new TransportKeys(
                new TransportKeySet(keys.transport(), keys.integrity(), requireNonNull(kmsUri, "kmsUri")), null, saver);
    }

    /**
     * The same, with a task that saves the keys after each change, in place of any file. A change adds a new key, or
     * drops an earlier key once the new key has worked. The task runs on a thread that may wait. If it throws, the
     * client reports a problem, goes on with the new keys, and runs the task again before its next request.
     */
    public TransportKeys whenRenewed(Consumer<TransportKeys> save) {
        return new TransportKeys(keys, null, requireNonNull(save, "save"));
    }

    /** The text that {@link #parse} takes. <b>It holds the secret keys.</b> */
    public String export() {
        return TransportKeyFile.format(keys);
    }

    TransportKeyHolder holder() {
        return new TransportKeyHolder(keys, new Storage());
    }

    private final class Storage implements TransportKeyHolder.Storage {
        @Override
        public Optional<TransportKeySet> load() {
            try {
                // A pipe, such as a shell's process substitution, can be read only once.
                return file == null || !Files.isRegularFile(file)
                        ? Optional.empty()
                        : Optional.of(KeySourceLoader.transportKeyFile(file));
            } catch (IOException e) {
                return Optional.empty();
            }
        }

        @Override
        public void save(TransportKeySet renewed) throws IOException {
            if (saver != null) {
                saver.accept(new TransportKeys(renewed, null, null));
            } else if (file == null) {
                throw new IOException("they came from no file, and whenRenewed was not called");
            } else {
                try {
                    TransportKeyFile.write(file, renewed);
                } catch (IOException e) {
                    throw new IOException("cannot replace " + file + " (" + e + ")", e);
                }
            }
        }
    }

    @Override
    public String toString() {
        return "TransportKeys[" + keys.transport().size() + " TrK, "
                + keys.integrity().size() + " InK]";
    }
}
