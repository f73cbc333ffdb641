package io.mcdata.security.internal.payload;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.security.internal.bytes.ByteWriter;
import java.nio.ByteBuffer;
import java.time.Instant;

/**
 * What a protected payload's IV says about who protected the payload. A signature of TS 33.180 covers only ciphertext,
 * so a user without the key could sign another user's payload. This library's IVs prevent that, and no field changes
 * its format.
 *
 * <p>The IV is 8 random octets and two keyed checksums of 4 octets, each over the random octets and the payload's time.
 * The first checksum shows that an author is stated, and the second also covers the author's ID. Without the key such
 * an IV cannot be told from a random IV, and AES-GCM authenticates it. Two IVs have 64 random bits between them if they
 * are made in the same second, and 128 otherwise. A random IV seems to state an author once in 2^32 payloads.
 */
public enum Authorship {
    /** The user in question protected the payload, or another holder of the key did so in that user's name. */
    THIS_USER,
    /** The IV names an author, and that is not the user in question. */
    ANOTHER_USER,
    /** The IV is wholly random, as other products and release 0.1.0 make it. */
    NOT_STATED;

    private static final int MARK_AT = 8;
    private static final int AUTHOR_AT = 12;

    /** States the author in a random IV, by overwriting its second half with the two checksums. */
    public static void writeInto(byte[] iv, Dppk key, Instant time, String author) {
        ByteBuffer.wrap(iv)
                .putInt(MARK_AT, checksum(iv, key, time, ""))
                .putInt(AUTHOR_AT, checksum(iv, key, time, author));
    }

    public static Authorship read(byte[] iv, Dppk key, Instant time, String user) {
        if (ByteBuffer.wrap(iv).getInt(MARK_AT) != checksum(iv, key, time, "")) {
            return NOT_STATED;
        }
        return ByteBuffer.wrap(iv).getInt(AUTHOR_AT) == checksum(iv, key, time, user) ? THIS_USER : ANOTHER_USER;
    }

    private static int checksum(byte[] iv, Dppk key, Instant time, String author) {
        return key.checksum(new ByteWriter()
                .bytes("author in IV".getBytes(UTF_8))
                .unsigned(ByteBuffer.wrap(iv).getLong(), MARK_AT)
                .unsigned(time.getEpochSecond(), 5)
                .bytes(author.getBytes(UTF_8))
                .toByteArray());
    }
}
