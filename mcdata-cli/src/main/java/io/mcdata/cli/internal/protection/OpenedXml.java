package io.mcdata.cli.internal.protection;

import io.mcdata.mime.Body;
import io.mcdata.security.internal.payload.KeyId;
import java.util.List;

/**
 * What has come of the protected XML in one body.
 *
 * @param parts the parts in their order, decrypted if they have opened
 * @param encrypted the media types of the parts that have encrypted values
 * @param keyIds the keys that the XML names
 * @param detail why the XML has not opened, or else the MCData ID for which it is protected
 */
public record OpenedXml(
        List<Body> parts, List<String> encrypted, boolean signed, List<KeyId> keyIds, Outcome outcome, String detail) {
    /** How the attempt to open the XML has ended. */
    public enum Outcome {
        OPENED,
        /** The trace has masked a clear token, which has changed what was signed. The signatures are not checked. */
        MASKED,
        NO_KEY,
        REFUSED
    }

    /** Whether some values are still encrypted. */
    public boolean hidesValues() {
        return !encrypted.isEmpty() && outcome != Outcome.OPENED;
    }
}
