package io.mcdata.security.internal.payload;

import io.mcdata.security.internal.bytes.SecurityFault;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;

/** Opens a protected file piece by piece, and checks that the pieces are those of one whole file, in their order. */
public final class FileDecryption {
    private static final int HEADER_SIZE = 32;
    private static final int IEI_AND_LENGTH = 3;
    private static final int TOTAL_LENGTH_SIZE = 8;

    private FileDecryption() {}

    /**
     * Writes the clear octets, and returns the first piece. If this method throws, the octets that were written are
     * not the whole file.
     *
     * @param sender the canonical ID of the user who is said to have sent the file
     */
    public static ProtectedPayload open(Path file, Dppk key, String sender, OutputStream clear)
            throws IOException, SecurityFault {
        long fileSize = Files.size(file);
        try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
            // OpenMCX is said to put a total length first. That starts with 00, and a piece never does.
            boolean hasTotal = fileSize > TOTAL_LENGTH_SIZE && peek(in, 1)[0] == 0;
            long total =
                    hasTotal ? ByteBuffer.wrap(in.readNBytes(TOTAL_LENGTH_SIZE)).getLong() : fileSize;
            ProtectedPayload first = readPiece(in, key, 0);
            long clearSize = write(first.open(key), clear);
            boolean byThisLibrary = first.authorship(key, sender) != Authorship.NOT_STATED;
            int pieces = 1;
            for (; peek(in, 1).length > 0; pieces++) {
                ProtectedPayload piece = readPiece(in, key, pieces);
                if (piece.piece().payloadId() != first.piece().payloadId()
                        || piece.type() != first.type()
                        || (byThisLibrary && !piece.time().equals(first.time()))) {
                    throw SecurityFault.notAuthentic("piece " + pieces + " belongs to another file");
                }
                clearSize += write(piece.open(key), clear);
            }
            if (byThisLibrary
                    && first.piece().payloadId()
                            != FileEncryption.payloadId(key, first.piece().iv(), pieces)) {
                throw SecurityFault.notAuthentic("it is not the whole file that its sender protected");
            }
            if (total != fileSize && total != fileSize - TOTAL_LENGTH_SIZE && total != clearSize) {
                throw SecurityFault.notAuthentic("the length in front of its pieces is not the file's");
            }
            return first;
        }
    }

    private static int write(byte[] octets, OutputStream out) throws IOException {
        out.write(octets);
        return octets.length;
    }

    private static byte[] peek(InputStream in, int count) throws IOException {
        in.mark(count);
        byte[] octets = in.readNBytes(count);
        in.reset();
        return octets;
    }

    /** The optional Signalling algorithm octet has no flag, so the place of the key's ID gives the header's size. */
    private static ProtectedPayload readPiece(InputStream in, Dppk key, int number) throws IOException, SecurityFault {
        int longestHead = HEADER_SIZE + 1 + IEI_AND_LENGTH;
        ByteBuffer head = ByteBuffer.wrap(peek(in, longestHead));
        if (head.limit() < longestHead) {
            throw new SecurityFault("it ends inside piece " + number);
        }
        int headerSize = head.getInt(HEADER_SIZE - 4) == key.id().value() ? HEADER_SIZE : HEADER_SIZE + 1;
        int length = head.getShort(headerSize + 1) & 0xFFFF;
        if ((head.get(0) & 0xC0) != ProtectedPayload.PROTECTED
                || head.getInt(headerSize - 4) != key.id().value()
                || length < Gcm.TAG_SIZE) {
            throw new SecurityFault("piece " + number + " is not a protected payload under " + key);
        }
        byte[] bytes = new byte[headerSize + IEI_AND_LENGTH + length];
        if (in.readNBytes(bytes, 0, bytes.length) < bytes.length) {
            throw new SecurityFault("it ends inside piece " + number);
        }
        ProtectedPayload piece = new ProtectedPayload(bytes, headerSize);
        if (piece.piece().number() != number) {
            throw SecurityFault.notAuthentic(
                    "piece " + piece.piece().number() + " stands in the place of piece " + number);
        }
        return piece;
    }
}
