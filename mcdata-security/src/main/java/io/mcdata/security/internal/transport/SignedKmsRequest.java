package io.mcdata.security.internal.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.kms.KmsXml;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.xml.ElementSignatures;
import io.mcdata.security.internal.xml.XmlKey;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** Writes the body of a request to a KMS that shares transport keys with the user (TS 33.180 D.2.2). */
public final class SignedKmsRequest {
    private SignedKmsRequest() {}

    public static byte[] write(String user, String kmsUri, Instant now, String url, Dppk key) throws SecurityFault {
        String xml = "<SignedKmsRequest xmlns=\"" + KmsXml.NAMESPACE + "\"><KmsRequest Id=\"xmldoc\" Version=\"1.1.0\">"
                + KmsXml.element("UserUri", user)
                + KmsXml.element("KmsUri", kmsUri)
                + KmsXml.element("Time", now.truncatedTo(ChronoUnit.SECONDS))
                + KmsXml.element("ClientReqUrl", url)
                + "</KmsRequest></SignedKmsRequest>";
        try {
            return ElementSignatures.sign(xml.getBytes(UTF_8), "KmsRequest", XmlKey.derive(key, user));
        } catch (ProtectionException e) {
            throw new SecurityFault("the request cannot be signed: " + e.getMessage());
        }
    }
}
