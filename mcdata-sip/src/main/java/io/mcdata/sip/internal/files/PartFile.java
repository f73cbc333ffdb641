package io.mcdata.sip.internal.files;

import io.mcdata.codec.FileMetadata;
import io.mcdata.codec.Octets;
import io.mcdata.core.Protection;
import io.mcdata.core.internal.carrier.FileSource;
import io.mcdata.core.internal.util.SafeFileNames;
import io.mcdata.security.ProtectionException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Holds a download under a hidden name. The file gets its real name only when its size and hash are right, and never
 * replaces another file.
 */
public final class PartFile implements AutoCloseable {
    private static final String GLOB = ".mcdata-*.part";
    private static final Duration STALE = Duration.ofDays(2);

    /** The clear copy of a protected file is written without a pause, so a short time shows that it was abandoned. */
    private static final Duration STALE_CLEAR_COPY = Duration.ofMinutes(10);

    private static final String CLEAR_COPY_MARK = "clear-";
    private static final int MAX_NUMBER = 10_000;

    private final FileMetadata expected;
    private final long limit;
    private final LongConsumer progress;
    private final Path folder;
    private final Path path;
    private final FileChannel channel;
    private final @Nullable MessageDigest digest;

    /** How many octets were hashed as they arrived, or -1 once a piece has come out of order. */
    private long hashed;

    /** Small pieces are gathered, to spare system calls. */
    private final ByteBuffer pending = ByteBuffer.allocate(1 << 18);

    private long pendingAt;
    private long end;

    /**
     * Creates the hidden file, and the folder if necessary. Without a size in the metadata, only {@code maxSize} bounds
     * the file.
     */
    public PartFile(Path folder, FileMetadata expected, long maxSize, LongConsumer progress) throws IOException {
        this(folder, "", expected, maxSize, progress);
    }

    private PartFile(Path folder, String mark, FileMetadata expected, long maxSize, LongConsumer progress)
            throws IOException {
        this.folder = folder;
        this.expected = expected;
        this.progress = progress;
        limit = Math.min(maxSize, expected.size().orElse(maxSize));
        if (!Files.isDirectory(folder)) {
            Files.createDirectories(folder);
        }
        removeStale(folder);
        if (expected.size().orElse(0) > folder.toFile().getUsableSpace()) {
            throw new IOException("there is no room for it in " + folder);
        }
        digest = Hashes.best(expected).map(Hashes::digest).orElse(null);
        path = folder.resolve(GLOB.replace("*", mark + UUID.randomUUID()));
        channel = FileChannel.open(
                path, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE, StandardOpenOption.READ);
    }

    /** Deletes what a killed process left in the folder, if that exists. A failure does not stop the client's start. */
    public static void sweep(Path folder) {
        try {
            if (Files.isDirectory(folder)) {
                removeStale(folder);
            }
        } catch (IOException | DirectoryIteratorException e) {
            LoggerFactory.getLogger(PartFile.class).warn("Cannot remove the partial files in {}", folder);
        }
    }

    /**
     * Deletes the hidden files that a killed process left. A recent file stays, since another process may be writing to
     * that file.
     */
    private static void removeStale(Path folder) throws IOException {
        try (DirectoryStream<Path> parts = Files.newDirectoryStream(folder, GLOB)) {
            for (Path part : parts) {
                boolean clearCopy = String.valueOf(part.getFileName()).contains(CLEAR_COPY_MARK);
                if (Instant.ofEpochMilli(part.toFile().lastModified())
                        .plus(clearCopy ? STALE_CLEAR_COPY : STALE)
                        .isBefore(Instant.now())) {
                    Files.deleteIfExists(part);
                }
            }
        }
    }

    public synchronized void write(long offset, ByteBuffer bytes) throws IOException {
        long stop = offset + bytes.remaining();
        if (stop > limit) {
            throw TransferFault.permanent("it has more than "
                    + (expected.size().isPresent()
                            ? "the " + limit + " octets that its sender said"
                            : "the limit of " + limit + " octets"));
        }

        while (bytes.hasRemaining()) {
            if (!pending.hasRemaining() || pendingAt + pending.position() != stop - bytes.remaining()) {
                flush();
                pendingAt = stop - bytes.remaining();
            }
            int count = Math.min(bytes.remaining(), pending.remaining());
            bytes.get(pending.array(), pending.position(), count);
            pending.position(pending.position() + count);
        }
        end = Math.max(end, stop);
        progress.accept(end);
    }

    private void flush() throws IOException {
        pending.flip();
        hashed = pendingAt == hashed || !pending.hasRemaining() ? hashed + pending.limit() : -1;
        if (digest != null && hashed >= 0) {
            digest.update(pending.array(), 0, pending.limit());
        }
        while (pending.hasRemaining()) {
            channel.write(pending, pendingAt + pending.position());
        }
        pending.clear();
    }

    /** The offset after the last octet that was written. */
    synchronized long size() {
        return end;
    }

    /** Discards everything that was written. */
    synchronized void restart() throws IOException {
        channel.truncate(0);
        pending.clear();
        pendingAt = 0;
        hashed = 0;
        end = 0;
        if (digest != null) {
            digest.reset();
        }
        progress.accept(0);
    }

    /** Says how the file differs from the size and hash that its sender gave. Returns empty if the file is right. */
    synchronized Optional<String> mismatch() throws IOException {
        flush();
        if (end != expected.size().orElse(end)) {
            return Optional.of("it has " + end + " octets, and its sender said "
                    + expected.size().orElse(end));
        }
        boolean right = digest == null
                || Octets.copyOf(hash(digest))
                        .equals(expected.hashes().get(Hashes.best(expected).orElseThrow()));
        return right ? Optional.empty() : Optional.of("its hash is not the one that its sender gave");
    }

    /** Checks the file, opens it if it is protected, and gives it the name. A name that is taken gets a number. */
    public synchronized FileSource.Saved publish(String safeName, FileSource.Opener opener) throws IOException {
        Optional<String> fault = mismatch();
        if (fault.isPresent()) {
            throw TransferFault.permanent(fault.get());
        }
        // The size and the hash of a protected file describe its ciphertext, so opening comes after their check
        // (TS 24.282 10.2.3.1).
        try (ClearCopy clear = new ClearCopy()) {
            Protection protection = opener.open(path, clear);
            return new FileSource.Saved((protection.isEndToEnd() ? clear.file() : this).name(safeName), protection);
        } catch (ProtectionException e) {
            throw e.reason() == ProtectionException.Reason.UNAVAILABLE
                    ? TransferFault.passing(e.getMessage())
                    : TransferFault.permanent(e.getMessage());
        }
    }

    /** Writes an opened file to a second hidden file, which is made when first needed and deleted on closing. */
    private final class ClearCopy extends OutputStream {
        private @Nullable PartFile file;

        PartFile file() throws IOException {
            if (file == null) {
                file = new PartFile(
                        folder, CLEAR_COPY_MARK, FileMetadata.builder().build(), limit, written -> {});
            }
            return file;
        }

        @Override
        public void write(byte[] bytes, int from, int length) throws IOException {
            file().write(file().size(), ByteBuffer.wrap(bytes, from, length));
        }

        @Override
        public void write(int octet) throws IOException {
            write(new byte[] {(byte) octet}, 0, 1);
        }

        @Override
        public void close() {
            if (file != null) {
                file.close();
            }
        }
    }

    /** Forces the file to the disk, and gives it the name. */
    private Path name(String safeName) throws IOException {
        flush();
        channel.force(true);
        channel.close();
        for (int number = 1; number <= MAX_NUMBER; number++) {
            Path target = sibling(SafeFileNames.numbered(safeName, number));
            if (claim(target)) {
                return target;
            }
        }
        throw new IOException(MAX_NUMBER + " files in the download folder have that name");
    }

    /** Returns the file's hash and keeps the running digest, so that the file can be checked twice. */
    private byte[] hash(MessageDigest sum) throws IOException {
        if (hashed < 0) {
            sum.reset();
            channel.position(0);
            ByteBuffer buffer = ByteBuffer.allocate(1 << 16);
            while (channel.read(buffer.clear()) >= 0) {
                sum.update(buffer.flip());
            }
            hashed = end;
        }
        try {
            return ((MessageDigest) sum.clone()).digest();
        } catch (CloneNotSupportedException e) {
            hashed = -1;
            return sum.digest();
        }
    }

    /**
     * Returns the path for a name in the same folder. In an ASCII locale the JVM cannot use other characters, so they
     * are replaced.
     */
    private Path sibling(String name) {
        try {
            return path.resolveSibling(name);
        } catch (InvalidPathException e) {
            return path.resolveSibling(name.replaceAll("[^ -~]", "_"));
        }
    }

    /**
     * Gives the file the target name, or returns false if that name is taken. A hard link checks and names in one
     * atomic step. A move is used where the file system has no links.
     */
    private boolean claim(Path target) throws IOException {
        try {
            try {
                Files.createLink(target, path);
            } catch (UnsupportedOperationException | FileSystemException e) {
                Files.move(path, target);
            }
            return true;
        } catch (FileAlreadyExistsException taken) {
            return false;
        }
    }

    /** Removes the hidden name, which deletes a file that was not published. Any thread may call this method. */
    @Override
    public void close() {
        try {
            channel.close();
            Files.deleteIfExists(path);
        } catch (IOException e) {
            LoggerFactory.getLogger(PartFile.class).warn("Cannot remove {}", path);
        }
    }
}
