package io.mcdata.sip.internal.aka;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.mcdata.sip.AkaResult;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Base64;
import java.util.Locale;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Turns the result of an AKA challenge into the password for digest authentication. */
public final class AkaPasswords {
    private AkaPasswords() {}

    /** Whether this is the name of a digest algorithm with AKA that the client supports. */
    public static boolean isAka(String algorithm) {
        return algorithm.matches("(?i)AKAv1-MD5|AKAv2-MD5|AKAv2-SHA-256");
    }

    /**
     * Returns the octets of RES for AKAv1 (RFC 3310 3.4), and a value derived from RES, IK and CK for AKAv2 (RFC 4169
     * 2.1). The password is empty if the challenge was not accepted.
     */
    public static byte[] of(String algorithm, AkaResult result) {
        String name = algorithm.toUpperCase(Locale.ROOT);
        if (name.startsWith("AKAV1") || result.kind() != AkaResult.Kind.ACCEPTED) {
            return result.res();
        }
        byte[] key = ByteBuffer.allocate(result.res().length + 32)
                .put(result.res())
                .put(result.ik())
                .put(result.ck())
                .array();
        String function = name.endsWith("MD5") ? "HmacMD5" : "HmacSHA256";
        try {
            Mac mac = Mac.getInstance(function);
            mac.init(new SecretKeySpec(key, function));
            return Base64.getEncoder().encode(mac.doFinal("http-digest-akav2-password".getBytes(US_ASCII)));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM lacks " + function, e);
        }
    }
}
