package io.mcdata.sip.internal.files;

import io.mcdata.codec.FileMetadata;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The hashes of a file selector (RFC 5547 clause 6). */
public final class Hashes {
    /** The algorithms that we can check, in order of preference. */
    private static final List<String> KNOWN = List.of("sha-256", "sha-512", "sha-384", "sha-224", "sha-1", "md5");

    private Hashes() {}

    static Optional<String> best(FileMetadata metadata) {
        return KNOWN.stream().filter(metadata.hashes()::containsKey).findFirst();
    }

    public static MessageDigest digest(String name) {
        try {
            return MessageDigest.getInstance(name.toUpperCase(Locale.ROOT));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("this JVM lacks " + name, e);
        }
    }
}
