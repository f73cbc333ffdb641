package io.mcdata.security.internal.keys;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.mcdata.codec.internal.SavedText;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.security.internal.kms.KmsResponses;
import io.mcdata.security.internal.kms.KmsXml;
import io.mcdata.security.internal.transport.SignedKmsResponse;
import io.mcdata.security.internal.transport.TransportKeyFile;
import io.mcdata.security.internal.transport.TransportKeyHolder;
import io.mcdata.security.internal.transport.TransportKeySet;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads key sources from files. Each error names its file. */
public final class KeySourceLoader {
    private static final int MAX_SIZE = KmsXml.MAX_SIZE;

    private interface Step<T> {
        T run() throws SecurityFault, IOException;
    }

    private KeySourceLoader() {}

    public static KeyMaterial keyFile(Path file) throws IOException {
        byte[] bytes = read(file);
        return KeyMaterial.ofShared(about(
                file,
                () -> KeyFileParser.parse(SavedText.unicode(bytes).orElseGet(() -> new String(bytes, US_ASCII)))));
    }

    public static TransportKeySet transportKeyFile(Path file) throws IOException {
        byte[] bytes = read(file);
        return about(
                file,
                () -> TransportKeyFile.parse(SavedText.unicode(bytes).orElseGet(() -> new String(bytes, US_ASCII))));
    }

    public static KeyMaterial kmsFiles(List<Path> files) throws IOException {
        return kmsFiles(files, null);
    }

    /** Reads the certificates first, so that the order of the files does not matter. */
    public static KeyMaterial kmsFiles(List<Path> files, @Nullable TransportKeyHolder transport) throws IOException {
        Map<Path, KmsXml> responses = new LinkedHashMap<>();
        KmsKeys keys = KmsKeys.NONE;
        for (Path file : files) {
            byte[] bytes = read(file);
            KmsXml response = about(file, () -> transport == null ? KmsXml.parse(bytes) : verified(bytes, transport));
            keys = keys.plus(about(file, () -> KmsResponses.certificates(response)));
            if (response.all("KmsCertificate").isEmpty()
                    && response.all("KmsKeySet").isEmpty()) {
                throw new IOException(file + ": it holds no KmsCertificate and no KmsKeySet");
            }
            responses.put(file, response);
        }
        KmsKeys certificates = keys;
        for (Map.Entry<Path, KmsXml> response : responses.entrySet()) {
            keys = keys.plus(about(response.getKey(), () -> KmsResponses.keySets(response.getValue(), certificates)));
        }
        return KeyMaterial.ofIssued(keys);
    }

    /** A saved response may be of any age. Its user is proved by the key that is derived for that user. */
    private static KmsXml verified(byte[] bytes, TransportKeyHolder transport) throws SecurityFault, IOException {
        String user = KmsXml.parse(bytes).text("UserUri").orElse("");
        SignedKmsResponse response = new SignedKmsResponse(bytes, transport.current(), user);
        transport.update(response.renewal());
        Optional<String> unsaved = transport.saveFailure();
        if (unsaved.isPresent()) {
            throw new IOException(unsaved.get());
        }
        return response.content();
    }

    public static KeyMaterial groupKeyFile(Path file) throws IOException {
        byte[] bytes = read(file);
        GroupKeyFile keys = about(file, () -> GroupKeyFile.parse(file.toString(), bytes));
        return KeyMaterial.ofGroupKeys(keys);
    }

    private static byte[] read(Path file) throws IOException {
        return about(file, () -> {
            try (InputStream in = Files.newInputStream(file)) {
                byte[] bytes = in.readNBytes(MAX_SIZE + 1);
                if (bytes.length > MAX_SIZE) {
                    throw new SecurityFault("larger than the limit of " + MAX_SIZE + " octets");
                }
                return bytes;
            }
        });
    }

    private static <T> T about(Path file, Step<T> step) throws IOException {
        try {
            return step.run();
        } catch (NoSuchFileException | AccessDeniedException e) {
            throw new IOException(
                    file + (e instanceof NoSuchFileException ? ": there is no such file" : ": permission denied"), e);
        } catch (SecurityFault | IOException e) {
            throw new IOException(file + ": " + e.getMessage(), e);
        }
    }
}
