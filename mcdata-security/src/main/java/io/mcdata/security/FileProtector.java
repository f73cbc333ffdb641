package io.mcdata.security;

import static java.util.Objects.requireNonNull;

import io.mcdata.security.ProtectionException.Reason;
import io.mcdata.security.internal.bytes.Uris;
import io.mcdata.security.internal.payload.Authorship;
import io.mcdata.security.internal.payload.FileDecryption;
import io.mcdata.security.internal.payload.FileEncryption;
import io.mcdata.security.internal.payload.KeyId;
import io.mcdata.security.internal.payload.ProtectedFile;
import io.mcdata.security.internal.payload.ProtectedPayload;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.Optional;

/**
 * Protects and opens files under a PCK or a GMK (TS 33.180 8.5.4), holding one piece of 64 KiB at a time. Get one from
 * {@link PayloadProtector#forFiles()}. It is immutable and thread-safe. Files are never signed.
 */
public final class FileProtector {
    /** The most clear octets in a protected file: 256 pieces of 65,519. A content type octet takes one from each. */
    public static final long MAX_SIZE = (long) FileEncryption.MAX_PIECES * FileEncryption.MAX_PIECE_SIZE;

    /** One encryption of one file. It can be read several times, and gives the same octets each time. */
    public static final class Ciphertext {
        private final FileEncryption encryption;

        private Ciphertext(FileEncryption encryption) {
            this.encryption = encryption;
        }

        /** The size in octets. */
        public long size() {
            return encryption.size();
        }

        /**
         * Returns a stream that encrypts the clear stream, and closes that stream when it is closed. Reading fails if
         * the clear stream is too short, or differs from an earlier reading, so no IV protects two plaintexts.
         */
        public InputStream open(InputStream clear) {
            return encryption.encrypt(requireNonNull(clear, "clear"));
        }
    }

    /** What the protection of an opened file shows. */
    public static final class Opened {
        private final Instant time;
        private final boolean senderProven;

        private Opened(Instant time, boolean senderProven) {
            this.time = time;
            this.senderProven = senderProven;
        }

        /** When the file was protected, by the sender's clock. */
        public Instant time() {
            return time;
        }

        /** Whether the key was exchanged with the stated sender, so that nobody else can have protected the file. */
        public boolean isSenderProven() {
            return senderProven;
        }
    }

    private final PayloadProtector payloads;
    private final String user;
    private final Clock clock;
    private final ProtectedPayload.Framing framing;

    FileProtector(PayloadProtector payloads, String user, Clock clock, ProtectedPayload.Framing framing) {
        this.payloads = payloads;
        this.user = user;
        this.clock = clock;
        this.framing = framing;
    }

    /** The ID of the key that a file claims to be protected under, or empty if the file does not look protected. */
    public static Optional<String> keyIdOf(Path file) throws IOException {
        return ProtectedFile.keyOf(file).map(KeyId::hex);
    }

    /** The most clear octets in a file that this protector can protect. */
    public long maxSize() {
        return FileEncryption.maxSize(framing);
    }

    /**
     * Starts to protect a file of that size. Each call draws new IVs.
     *
     * @throws ProtectionException with {@code EXPIRED} if the key is not in force
     * @throws IllegalArgumentException if the key is a CSK, or the size is negative or past {@link #maxSize()}
     */
    public Ciphertext protect(long size, MessageKey key) throws ProtectionException {
        requireEndToEnd(key);

        Instant now = clock.instant();
        key.checkInForceAt(now);
        return new Ciphertext(new FileEncryption(
                key.secret().writingAs(Uris.canonical(user)), now, framing, size, MessageKey.RANDOM));
    }

    /**
     * Opens a file. The file is read twice, so that nothing is written unless every check has passed. The caller
     * chooses the key, and so decides whether the sender or the group may use that key.
     *
     * @param sender who the request says sent the file
     * @throws ProtectionException with {@code NOT_AUTHENTIC} if a piece is changed, out of order or another file's,
     *     or the file is another user's, {@code EXPIRED} if the key was not in force at the file's time, or {@code
     *     MALFORMED}
     * @throws IllegalArgumentException if the key is a CSK
     */
    public Opened open(Path file, String sender, MessageKey key, OutputStream clear)
            throws IOException, ProtectionException {
        requireEndToEnd(key);
        String author = Uris.canonical(sender);
        ProtectedPayload first = FileDecryption.open(file, key.secret(), author, OutputStream.nullOutputStream());
        key.checkInForceAt(first.time());
        if (!Uris.areEqual(sender, user)
                && first.authorship(key.secret(), Uris.canonical(user)) == Authorship.THIS_USER) {
            throw new ProtectionException(Reason.NOT_AUTHENTIC, "it is a replay of a file of our own");
        }
        boolean proven = key.peer().isPresent() && key.isFor(sender) && payloads.isAuthor(sender, first, key);
        FileDecryption.open(file, key.secret(), author, clear);
        // A server could serve the payload of a message as a file. Only the type shows that the sender meant a file.
        return new Opened(first.time(), proven && first.type() == FileEncryption.TYPE);
    }

    private static void requireEndToEnd(MessageKey key) {
        if (key.purpose() == MessageKey.Purpose.CSK) {
            throw new IllegalArgumentException("a file needs a PCK or a GMK");
        }
    }
}
