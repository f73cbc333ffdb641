package io.mcdata.security.internal.payload;

import io.mcdata.security.internal.bytes.ByteReader;
import io.mcdata.security.internal.bytes.Field;
import io.mcdata.security.internal.bytes.SecurityFault;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** The MCData Protected Payload message (TS 33.180 8.5.4): a header, which is the AAD, and AES-GCM ciphertext. */
public final class ProtectedPayload {
    /** How the element that holds the ciphertext is written. Peers disagree on this, and it is not authenticated. */
    public record Framing(int iei, boolean contentTypeOctet) {
        public static final Framing USUAL = new Framing(0x78, false);
    }

    /** The header fields that differ between the pieces of files. A payload that is not split has ID and number 0. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    record Piece(int payloadId, int number, byte[] iv) {}

    /** The bit of a message's type octet that says that it is protected. */
    public static final int PROTECTED = 0x40;

    /** The most plaintext that fits every carriage: 65535, less a header, a tag and a content type octet. */
    public static final int MAX_PLAINTEXT = 65_483;

    private static final String CLAUSE = "8.5.4";
    private static final int AES_128_GCM = 1;
    private static final int AES_256_GCM = 2;
    private static final int BINARY = 2;
    private static final int HEADER_SIZE = 32;
    private static final int IV_SIZE = Gcm.IV_SIZE;
    private static final int TAG_SIZE = Gcm.TAG_SIZE;

    private final byte[] bytes;
    private final int headerSize;

    ProtectedPayload(byte[] bytes, int headerSize) {
        this.bytes = bytes;
        this.headerSize = headerSize;
    }

    /** Encrypts the plaintext. The IV is drawn here, so that no caller can repeat an IV. */
    public static ProtectedPayload seal(
            int type, Instant time, Dppk key, byte[] plaintext, Framing framing, SecureRandom random) {
        if (plaintext.length > MAX_PLAINTEXT) {
            throw new IllegalArgumentException(plaintext.length + " octets do not fit a protected payload");
        }
        Piece whole = new Piece(0, 0, newIv(key, time, random));
        return new ProtectedPayload(sealPiece(type, time, whole, key.id(), key.gcm(), plaintext, framing), HEADER_SIZE);
    }

    static byte[] newIv(Dppk key, Instant time, SecureRandom random) {
        byte[] iv = new byte[IV_SIZE];
        random.nextBytes(iv);
        key.author().ifPresent(author -> Authorship.writeInto(iv, key, time, author));
        return iv;
    }

    /** How many octets a protected payload has beyond its plaintext. */
    static int overhead(Framing framing) {
        return HEADER_SIZE + 3 + (framing.contentTypeOctet ? 1 : 0) + TAG_SIZE;
    }

    /** Encrypts the plaintext under the piece's IV, which the caller must never use for another plaintext. */
    static byte[] sealPiece(
            int type, Instant time, Piece piece, KeyId key, Gcm gcm, byte[] plaintext, Framing framing) {
        int start = overhead(framing) - TAG_SIZE;
        ByteBuffer out = ByteBuffer.allocate(start + plaintext.length + TAG_SIZE);
        // The time has five octets.
        out.put((byte) type)
                .put((byte) (time.getEpochSecond() >> 32))
                .putInt((int) time.getEpochSecond())
                .putInt(piece.payloadId)
                .put((byte) piece.number)
                .put((byte) AES_128_GCM)
                .put(piece.iv)
                .putInt(key.value());
        out.put((byte) framing.iei).putShort((short) (out.capacity() - HEADER_SIZE - 3));
        if (framing.contentTypeOctet) {
            out.put((byte) BINARY);
        }
        gcm.encrypt(plaintext, out.array(), HEADER_SIZE, start);
        return out.array();
    }

    /**
     * Reads a protected payload without opening it. The optional Signalling algorithm octet has no flag, so both header
     * sizes are tried, and the layout whose length ends at the last octet is taken.
     */
    public static ProtectedPayload parse(byte[] bytes) throws SecurityFault {
        for (int header = HEADER_SIZE; header <= HEADER_SIZE + 1; header++) {
            int length = bytes.length - header - 3;
            if (length >= TAG_SIZE && (ByteBuffer.wrap(bytes).getShort(header + 1) & 0xFFFF) == length) {
                return new ProtectedPayload(bytes.clone(), header);
            }
        }
        throw new SecurityFault("the protected payload's length does not match its " + bytes.length + " octets");
    }

    public byte[] encode() {
        return bytes.clone();
    }

    public int type() {
        return bytes[0] & 0xFF;
    }

    /** When the payload was protected, by the sender's clock. */
    public Instant time() {
        return Instant.ofEpochSecond(ByteBuffer.wrap(bytes).getLong(1) >>> 24);
    }

    /** The IV, which no other payload has. */
    public UUID nonce() {
        ByteBuffer iv = ByteBuffer.wrap(bytes, headerSize - 4 - IV_SIZE, IV_SIZE);
        return new UUID(iv.getLong(), iv.getLong());
    }

    /** Reads what the IV says about that user. This proves something only if the payload has opened under the key. */
    public Authorship authorship(Dppk key, String user) {
        return Authorship.read(piece().iv, key, time(), user);
    }

    Piece piece() {
        return new Piece(
                ByteBuffer.wrap(bytes).getInt(6),
                bytes[10] & 0xFF,
                Arrays.copyOfRange(bytes, headerSize - 4 - IV_SIZE, headerSize - 4));
    }

    public KeyId keyId() {
        return new KeyId(ByteBuffer.wrap(bytes).getInt(headerSize - 4));
    }

    private int algorithm() {
        return bytes[headerSize > HEADER_SIZE && keyId().purpose() == KeyId.Purpose.CSK ? 12 : 11] & 0xFF;
    }

    /** Returns the plaintext, or throws if the tag is wrong. */
    public byte[] open(Dppk key) throws SecurityFault {
        if (algorithm() != AES_128_GCM && algorithm() != AES_256_GCM) {
            throw new SecurityFault("the protected payload has the unknown algorithm " + algorithm());
        }
        int keySize = algorithm() == AES_128_GCM ? 16 : 32;
        int start = headerSize + 3;
        return key.gcm()
                .decrypt(keySize, bytes, headerSize, start)
                .or(() -> bytes[start] == BINARY && bytes.length - start > TAG_SIZE
                        ? key.gcm().decrypt(keySize, bytes, headerSize, start + 1)
                        : Optional.empty())
                .orElseThrow(() -> SecurityFault.notAuthentic("the payload does not open under " + keyId()));
    }

    public List<Field> fields() throws SecurityFault {
        ByteReader in = new ByteReader(bytes, "protected payload");
        List<Field> fields = new ArrayList<>();
        fields.add(field(in, 1, "Message type", "protected"));
        fields.add(field(in, 5, "Date and time", time().toString()));
        fields.add(field(
                in,
                4,
                "Payload ID",
                Integer.toUnsignedString(ByteBuffer.wrap(bytes).getInt(6))));
        fields.add(field(in, 1, "Payload sequence number", Integer.toString(bytes[10] & 0xFF)));
        for (int at = 11; at < headerSize - 4 - IV_SIZE; at++) {
            String name =
                    bytes[at] == AES_128_GCM ? "AES-128-GCM" : bytes[at] == AES_256_GCM ? "AES-256-GCM" : "unknown";
            fields.add(field(in, 1, at == 11 ? "Payload algorithm" : "Signalling algorithm", name));
        }
        fields.add(field(in, IV_SIZE, "IV", IV_SIZE + " octets"));
        fields.add(field(in, 4, "DPPK-ID", keyId().toString()));
        fields.add(field(in, in.remaining(), "Payload", (in.remaining() - 3) + " octets of ciphertext and tag"));
        return fields;
    }

    private static Field field(ByteReader in, int size, String name, String meaning) throws SecurityFault {
        int start = in.position();
        in.take(size);
        return in.since(start, name, CLAUSE, meaning);
    }
}
