package io.mcdata.security;

import io.mcdata.security.internal.keys.KeyMaterial;
import io.mcdata.security.internal.keys.KeySourceLoader;
import io.mcdata.security.internal.keys.SharedKey;
import io.mcdata.security.internal.kms.KmsClient;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Keys for a client. Make one with a static method here, and give it to the client's builder; do not implement this
 * interface. A source is immutable, never prints a key and has no method that returns one.
 *
 * <p>A method that reads a file throws {@link IOException} with the file's name and what is wrong. The file may be
 * UTF-8 or UTF-16, and at most 1 MiB.
 */
public interface KeySource {
    /**
     * One pre-shared key of 16 or 32 octets. Its ID is 8 hex digits, and the first gives its use: 0 a GMK, 1 a
     * PCK, 2 a CSK.
     *
     * @param party the peer or group that it is for, or null for any
     */
    static KeySource preShared(String keyId, byte[] key, @Nullable String party) {
        return KeyMaterial.ofShared(List.of(new SharedKey(new Dppk(KeyId.parse(keyId), key), party)));
    }

    /** A pre-shared key for any peer or group. */
    static KeySource preShared(String keyId, byte[] key) {
        return preShared(keyId, key, null);
    }

    /** Pre-shared keys, one a line: 8 hex digits of key ID, the key in hex, and optionally its peer or group. */
    static KeySource keyFile(Path file) throws IOException {
        return KeySourceLoader.keyFile(file);
    }

    /** KMS responses that together hold a certificate and key sets. Each key set is checked, which takes a moment. */
    static KeySource kmsFiles(List<Path> files) throws IOException {
        return KeySourceLoader.kmsFiles(files);
    }

    /**
     * A KMS, asked when the client connects and before each key period ends.
     *
     * @param url an https URL; the standard's path is added to it
     * @param token gives the access token for each request, on a thread that may wait
     * @param tls whom to trust, or null for the JVM's default
     */
    static KeySource kms(URI url, Supplier<String> token, @Nullable SSLContext tls) {
        return KeyMaterial.ofKms(new KmsClient(url, token, tls));
    }

    /** A KMS whose certificate the JVM trusts by default. */
    static KeySource kms(URI url, Supplier<String> token) {
        return kms(url, token, null);
    }

    /**
     * GMKs for this user: one I_MESSAGE in binary, base64 or hex, or an XML document whose {@code GMK-GKTPs} element
     * holds any number of them. They are opened when the client connects, and at least one must open.
     */
    static KeySource groupKeyFile(Path file) throws IOException {
        return KeySourceLoader.groupKeyFile(file);
    }

    /** A group management server. A GMK that comes in a request is taken only if such a server signed the GMK. */
    static KeySource groupKeyServer(String uri) {
        if (uri.isBlank() || uri.length() > 512) {
            throw new IllegalArgumentException("the group management server's identity must have 1 to 512 characters");
        }
        return KeyMaterial.ofGroupKeyServer(uri.strip());
    }
}
