package io.mcdata.security.internal.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.bytes.SecurityFault;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Writes and reads encrypted URIs, which stand in XML attributes (TS 33.180 9.3.4.3). The form is {@code
 * sip:CIPHERTEXT;iv=IV;key-id=ID;alg=128-aes-gcm@DOMAIN}.
 *
 * @param urlSafe whether to write base64 with '-' and '_' and without padding
 * @param domain the confidentiality protection domain to write. Any domain is read.
 */
public record EncryptedUris(boolean urlSafe, String domain) {
    /** Standard base64, and the domain of the specification's example. */
    public static final EncryptedUris STANDARD = new EncryptedUris(false, "mc1-encryption.3gppnetwork.org");

    private static final String ALGORITHM = "128-aes-gcm";

    String encrypt(String uri, XmlKey key, byte[] iv) {
        Base64.Encoder base64 = urlSafe ? Base64.getUrlEncoder().withoutPadding() : Base64.getEncoder();
        return "sip:" + base64.encodeToString(key.encrypt(iv, uri.getBytes(UTF_8))) + ";iv=" + base64.encodeToString(iv)
                + ";key-id=" + base64.encodeToString(XmlKey.octetsOf(key.id())) + ";alg=" + ALGORITHM + "@" + domain;
    }

    static boolean isEncrypted(String value) {
        String uri = value.toLowerCase(Locale.ROOT);
        return uri.contains(";iv=") && uri.contains(";key-id=");
    }

    static String decrypt(String value, List<XmlKey> keys) throws ProtectionException {
        String uri = value.strip();
        int at = uri.lastIndexOf('@');
        int colon = uri.indexOf(':');
        if (colon < 0 || at < colon) {
            throw new SecurityFault("an encrypted URI lacks its scheme or its domain");
        }
        String[] fields = uri.substring(colon + 1, at).split(";", -1);
        Map<String, String> parameters = new HashMap<>();
        for (int i = 1; i < fields.length; i++) {
            String[] pair = fields[i].split("=", 2);
            parameters.put(pair[0].toLowerCase(Locale.ROOT), pair.length < 2 ? "" : Base64Text.percentDecoded(pair[1]));
        }
        if (!parameters.getOrDefault("alg", ALGORITHM).equalsIgnoreCase(ALGORITHM)) {
            throw new SecurityFault("an encrypted URI names an algorithm other than " + ALGORITHM);
        }
        return XmlKey.decrypt(
                parameters.getOrDefault("key-id", ""),
                keys,
                Base64Text.require(parameters.getOrDefault("iv", ""), "the IV of an encrypted URI"),
                Base64Text.require(Base64Text.percentDecoded(fields[0]), "an encrypted URI"));
    }
}
