package io.mcdata.security.internal.payload;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.security.internal.bytes.ByteWriter;
import io.mcdata.security.internal.bytes.Sha256;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Objects;

/**
 * One encryption of one file, as a series of Protected Payload messages (TS 33.180 8.5.4). The ciphertext can be
 * produced several times, since a transfer by MSRP needs the hash first. A piece's IV is used again only for clear
 * octets with the same SHA-256 digest, so no IV ever protects two plaintexts. This class is thread-safe.
 */
public final class FileEncryption {
    /** The sequence number has one octet. */
    public static final int MAX_PIECES = 256;

    /** The length field has two octets, and counts the tag too. */
    public static final int MAX_PIECE_SIZE = 0xFFFF - Gcm.TAG_SIZE;

    /** The type of a protected FD SIGNALLING PAYLOAD, which OpenMCX also writes on a file. */
    public static final int TYPE = 0x42;

    private final Dppk key;
    private final Instant time;
    private final ProtectedPayload.Framing framing;
    private final long clearSize;
    private final byte[][] ivs;
    private final byte[][] clearDigests;
    private final int payloadId;

    public FileEncryption(
            Dppk key, Instant time, ProtectedPayload.Framing framing, long clearSize, SecureRandom random) {
        if (clearSize < 0 || clearSize > maxSize(framing)) {
            throw new IllegalArgumentException("a file to protect has 0 to " + maxSize(framing) + " octets");
        }
        this.key = key;
        this.time = time;
        this.framing = framing;
        this.clearSize = clearSize;
        // An empty file has one empty piece.
        int pieces = (int) Math.max(1, (clearSize + pieceSize(framing) - 1) / pieceSize(framing));
        ivs = new byte[pieces][];
        for (int number = 0; number < pieces; number++) {
            ivs[number] = ProtectedPayload.newIv(key, time, random);
        }
        clearDigests = new byte[pieces][0];
        payloadId = payloadId(key, ivs[0], pieces);
    }

    /** The most clear octets that a file can have in that framing. */
    public static long maxSize(ProtectedPayload.Framing framing) {
        return (long) MAX_PIECES * pieceSize(framing);
    }

    private static int pieceSize(ProtectedPayload.Framing framing) {
        return MAX_PIECE_SIZE - (framing.contentTypeOctet() ? 1 : 0);
    }

    /**
     * Returns the Payload ID that this library gives a file. The format does not mark the last piece, so the ID is a
     * keyed checksum of the number of pieces. To other products the ID is a random number.
     */
    static int payloadId(Dppk key, byte[] firstIv, int pieces) {
        return key.checksum(new ByteWriter()
                .bytes("pieces in file".getBytes(UTF_8))
                .bytes(firstIv)
                .unsigned(pieces, 2)
                .toByteArray());
    }

    /** The ciphertext's size in octets. */
    public long size() {
        return clearSize + (long) ivs.length * ProtectedPayload.overhead(framing);
    }

    /** Returns the ciphertext of the clear stream. Closing the result closes the clear stream. */
    public InputStream encrypt(InputStream clear) {
        return new CiphertextStream(clear);
    }

    private byte[] piece(int number, InputStream in) throws IOException {
        int size = (int) Math.min(pieceSize(framing), clearSize - (long) number * pieceSize(framing));
        byte[] clear = new byte[size];
        if (in.readNBytes(clear, 0, size) < size) {
            throw new EOFException("the file became shorter while it was being sent");
        }
        bindIv(number, Sha256.of(clear));
        return ProtectedPayload.sealPiece(
                TYPE,
                time,
                new ProtectedPayload.Piece(payloadId, number, ivs[number]),
                key.id(),
                key.gcm().withNewCipher(),
                clear,
                framing);
    }

    private synchronized void bindIv(int number, byte[] clearDigest) throws IOException {
        if (clearDigests[number].length > 0 && !MessageDigest.isEqual(clearDigests[number], clearDigest)) {
            throw new IOException("the file changed while it was being sent");
        }
        clearDigests[number] = clearDigest;
    }

    private final class CiphertextStream extends InputStream {
        private final InputStream clear;
        private ByteBuffer piece = ByteBuffer.allocate(0);
        private int nextNumber;

        CiphertextStream(InputStream clear) {
            this.clear = clear;
        }

        @Override
        public int read(byte[] bytes, int from, int length) throws IOException {
            Objects.checkFromIndexSize(from, length, bytes.length);
            if (length > 0 && !piece.hasRemaining()) {
                if (nextNumber == ivs.length) {
                    return -1;
                }
                piece = ByteBuffer.wrap(piece(nextNumber, clear));
                nextNumber++;
            }
            int count = Math.min(length, piece.remaining());
            piece.get(bytes, from, count);
            return count;
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
        }

        @Override
        public void close() throws IOException {
            clear.close();
        }
    }
}
