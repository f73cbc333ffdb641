package io.mcdata.security.internal.kms;

import io.mcdata.security.internal.bytes.SecurityFault;
import java.io.IOException;
import java.time.Instant;
import java.util.Optional;

/** Decides what a request to a KMS holds, and which response is believed (TS 33.180 D.2.2). */
public interface KmsMessageSecurity {
    /**
     * One request.
     *
     * @param kmsUri the KMS's identity, as far as the client knows it
     * @param path the part of the URL after the standard's base path
     */
    record Request(String user, String kmsUri, String url, String path, Instant now) {}

    /** Posts a body, and returns the body of a 200 answer. */
    interface Sender {
        byte[] post(byte[] body) throws IOException;
    }

    /** Takes the keys out of a response. */
    interface Reader {
        KmsKeys read(KmsXml response) throws SecurityFault;
    }

    /** Relies on TLS alone. A body belongs to the signed extension, and real KMSs refuse an unsigned body. */
    KmsMessageSecurity NONE = (request, sender, reader) -> reader.read(KmsXml.parse(sender.post(new byte[0])));

    KmsKeys exchange(Request request, Sender sender, Reader reader) throws IOException, SecurityFault;

    /** Words to add to a refusal with 400 or 403, given the time in that answer's Date header. */
    default String likelyCause(Optional<Instant> kmsTime, Instant now) {
        return "";
    }

    /** Says that new transport keys could not be saved, if that is so. */
    default Optional<String> saveFailure() {
        return Optional.empty();
    }
}
