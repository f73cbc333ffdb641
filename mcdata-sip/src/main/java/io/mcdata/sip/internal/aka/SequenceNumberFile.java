package io.mcdata.sip.internal.aka;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HexFormat;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Keeps the highest accepted sequence number for each value of the low five bits, as a card does, because a core may
 * use its vectors out of order (TS 33.102 Annex C). Each number is one line of 12 hex digits. The file never shrinks
 * and fits into one disk sector, so it is rewritten in place.
 */
public final class SequenceNumberFile {
    private static final int SLOTS = 32;
    private static final int MAX_SIZE = 512;

    private final Path file;

    public SequenceNumberFile(Path file) {
        this.file = file.toAbsolutePath();
    }

    /** Saves a fresh number to disk and returns nothing. For any other number, returns the highest that is saved. */
    public OptionalLong saveIfFresh(long sqn) throws IOException {
        // A file lock belongs to the whole process, so the threads of this process must take turns by other means.
        synchronized (SequenceNumberFile.class) {
            try (FileChannel channel = FileChannel.open(file, CREATE, READ, WRITE)) {
                channel.lock();
                Map<Long, Long> highest = read(channel);
                if (sqn <= highest.getOrDefault(sqn % SLOTS, -1L)) {
                    return OptionalLong.of(Collections.max(highest.values()));
                }
                highest.put(sqn % SLOTS, sqn);
                write(channel, highest);
                return OptionalLong.empty();
            } catch (IOException e) {
                throw new IOException("cannot keep the AKA sequence number in " + file + ": " + cause(e), e);
            }
        }
    }

    private static String cause(IOException failure) {
        if (failure instanceof AccessDeniedException) {
            return "permission is denied";
        }
        return failure instanceof NoSuchFileException
                ? "its folder does not exist"
                : String.valueOf(failure.getMessage());
    }

    private static Map<Long, Long> read(FileChannel channel) throws IOException {
        String text = new String(Channels.newInputStream(channel).readNBytes(MAX_SIZE + 1), US_ASCII);
        if (text.length() > MAX_SIZE || !text.matches("(\\p{XDigit}{12}\\r?\\n)*+")) {
            throw new IOException("the file holds something other than sequence numbers");
        }
        Map<Long, Long> highest = new TreeMap<>();
        text.lines().map(HexFormat::fromHexDigitsToLong).forEach(sqn -> highest.merge(sqn % SLOTS, sqn, Math::max));
        return highest;
    }

    private static void write(FileChannel channel, Map<Long, Long> highest) throws IOException {
        String text = highest.values().stream()
                .map(sqn -> HexFormat.of().toHexDigits(sqn, 12) + "\n")
                .collect(Collectors.joining());
        ByteBuffer bytes = ByteBuffer.wrap(text.getBytes(US_ASCII));
        while (bytes.hasRemaining()) {
            channel.write(bytes, bytes.position());
        }
        channel.truncate(bytes.limit()).force(true);
    }
}
