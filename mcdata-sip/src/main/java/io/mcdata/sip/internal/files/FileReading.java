package io.mcdata.sip.internal.files;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Reads the first {@code size} octets of a file that is being sent, reports progress, and fails if the file shrinks.
 */
public final class FileReading extends InputStream {
    private final InputStream in;
    private final long size;
    private final LongConsumer progress;
    private final @Nullable MessageDigest digest;
    private long position;

    public FileReading(Path file, long size, LongConsumer progress, @Nullable MessageDigest digest) throws IOException {
        this(Files.newInputStream(file), size, progress, digest);
    }

    public FileReading(InputStream in, long size, LongConsumer progress, @Nullable MessageDigest digest) {
        this.in = in;
        this.size = size;
        this.progress = progress;
        this.digest = digest;
    }

    @Override
    public int read(byte[] bytes, int from, int length) throws IOException {
        if (position == size) {
            return -1;
        }
        int count;
        try {
            count = in.read(bytes, from, (int) Math.min(length, size - position));
        } catch (IOException e) {
            throw TransferFault.ofDisk(e);
        }
        if (count < 0) {
            throw TransferFault.ofDisk(new EOFException("the file became shorter while it was being sent"));
        }
        if (digest != null) {
            digest.update(bytes, from, count);
        }
        position += count;
        progress.accept(position);
        return count;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public void close() {
        try {
            in.close();
        } catch (IOException e) {
            LoggerFactory.getLogger(FileReading.class).debug("Closing a file failed", e);
        }
    }
}
