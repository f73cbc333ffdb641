package io.mcdata.security;

import static java.util.Objects.requireNonNull;

import io.mcdata.security.internal.keys.KeyMaterial;
import io.mcdata.security.internal.keys.KeySourceLoader;
import io.mcdata.security.internal.keys.SharedKey;
import io.mcdata.security.internal.kms.KmsClient;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import io.mcdata.security.internal.transport.SignedKmsExchange;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Keys for a client. Make one with a static method here, and give it to the client's builder; do not implement this
 * interface, but {@link KeyLookup} for keys of your own. A source never prints a key and has no method that returns
 * one.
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

    /**
     * PCKs and GMKs from the application, such as from its vault. A client asks for a key when a message needs one that
     * its other sources do not hold, so keys can come and change while the client runs. With KMS keys, one-to-one
     * messages are sent by MIKEY-SAKKE instead. A lookup is never asked for a CSK, and a client has at most one lookup.
     *
     * <p>The client makes one call at a time, on a thread that does nothing else, so a call may block. Give each call a
     * timeout: a call that never returns holds up all later calls. A party's scheme and host are in lower case.
     *
     * <p>The client uses an answer for a minute, and remembers 10,000 answers. After a miss or a failure it does not
     * repeat that question for a second. A message waits at most 5 seconds for the lookup. While the lookup fails or is
     * slower than that, a key that it gave within the last hour is still used. Without such a key, a message to send
     * waits in the outbox, and a received message is turned away so that it can be delivered again.
     */
    static KeySource of(KeyLookup lookup) {
        return KeyMaterial.ofLookup(requireNonNull(lookup, "lookup"));
    }

    /** Pre-shared keys, one a line: 8 hex digits of key ID, the key in hex, and optionally its peer or group. */
    static KeySource keyFile(Path file) throws IOException {
        return KeySourceLoader.keyFile(file);
    }

    /** KMS responses that together hold a certificate and key sets. Each key set is checked, which takes a moment. */
    static KeySource kmsFiles(List<Path> files) throws IOException {
        return KeySourceLoader.kmsFiles(files);
    }

    /** KMS responses of any age that must be signed under those transport keys, and may hold wrapped keys. */
    static KeySource kmsFiles(List<Path> files, TransportKeys transportKeys) throws IOException {
        return KeySourceLoader.kmsFiles(files, transportKeys.holder());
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

    /** A KMS that shares transport keys with the user. Requests are signed, and an unsigned response is refused. */
    static KeySource kms(URI url, Supplier<String> token, @Nullable SSLContext tls, TransportKeys transportKeys) {
        return KeyMaterial.ofKms(new KmsClient(url, token, tls, new SignedKmsExchange(transportKeys.holder())));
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
