package io.mcdata.security.internal.payload;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Recognises a file that is protected end to end: a series of Protected Payload messages (TS 33.180 8.5.4). No flag in
 * the offer marks such a file, and its size and hash are those of the ciphertext, so only the content can tell.
 *
 * <p>The first piece must have a valid header, and must either end with the file or be followed by the next piece under
 * the same key. Fewer than one in 2^30 files of random octets fit that. The client need not hold the key.
 */
public final class ProtectedFile {
    private static final int HEADER_SIZE = 32;
    private static final int IEI_AND_LENGTH = 3;
    private static final int TAG_SIZE = 16;
    private static final int SEQUENCE_NUMBER_AT = 10;
    private static final int ALGORITHM_AT = 11;

    /** OpenMCX adds a total length of this size. Its place is not confirmed, so it may precede or follow a piece. */
    private static final int TOTAL_LENGTH_SIZE = 8;

    /** Enough for the largest first piece and the header of the second. */
    private static final int OCTETS_READ = 0x1_0000 + 128;

    private record Piece(KeyId key, int sequenceNumber, int end) {}

    private ProtectedFile() {}

    /** The ID of the key that protects the file, or empty if the file is not protected. */
    public static Optional<KeyId> keyOf(Path file) throws IOException {
        ByteBuffer start = startOf(file);
        return piecesAt(start, 0).stream()
                .filter(first -> (first.sequenceNumber <= 1 && endsTheFile(first, start)) || hasSuccessor(first, start))
                .map(Piece::key)
                .findFirst();
    }

    /**
     * The keys that the file's first header can be read to name, whatever follows that header. A ciphertext that was
     * cut short still has such a header, but so may a clear file, so only a key that the client holds is evidence.
     */
    public static List<KeyId> keysOfFirstHeader(Path file) throws IOException {
        return piecesAt(startOf(file), 0).stream()
                .filter(first -> first.sequenceNumber <= 1)
                .map(Piece::key)
                .toList();
    }

    private static ByteBuffer startOf(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return ByteBuffer.wrap(in.readNBytes(OCTETS_READ));
        }
    }

    private static boolean endsTheFile(Piece piece, ByteBuffer start) {
        return piece.end == start.limit() || piece.end + TOTAL_LENGTH_SIZE == start.limit();
    }

    private static boolean hasSuccessor(Piece piece, ByteBuffer start) {
        return piecesAt(start, piece.end).stream().anyMatch(next -> next.key.equals(piece.key));
    }

    /**
     * Returns each valid reading of a header at the offset: with or without the total length, and with or without the
     * Signalling algorithm octet.
     */
    private static List<Piece> piecesAt(ByteBuffer octets, int offset) {
        List<Piece> readings = new ArrayList<>();
        for (int at : new int[] {offset, offset + TOTAL_LENGTH_SIZE}) {
            piece(octets, at, HEADER_SIZE).ifPresent(readings::add);
            piece(octets, at, HEADER_SIZE + 1).ifPresent(readings::add);
        }
        return readings;
    }

    private static Optional<Piece> piece(ByteBuffer octets, int at, int headerSize) {
        int ciphertextAt = at + headerSize + IEI_AND_LENGTH;
        if (ciphertextAt > octets.limit()) {
            return Optional.empty();
        }
        boolean protectedType = (octets.get(at) & 0xC0) == 0x40;
        boolean aesGcm = octets.get(at + ALGORITHM_AT) == 1 || octets.get(at + ALGORITHM_AT) == 2;
        KeyId key = new KeyId(octets.getInt(at + headerSize - 4));
        boolean endToEndKey = key.purpose() == KeyId.Purpose.PCK || key.purpose() == KeyId.Purpose.GMK;
        int length = octets.getShort(ciphertextAt - 2) & 0xFFFF;
        return protectedType && aesGcm && endToEndKey && length >= TAG_SIZE
                ? Optional.of(new Piece(key, octets.get(at + SEQUENCE_NUMBER_AT) & 0xFF, ciphertextAt + length))
                : Optional.empty();
    }
}
