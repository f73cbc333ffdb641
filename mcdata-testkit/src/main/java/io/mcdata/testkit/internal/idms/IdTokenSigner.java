package io.mcdata.testkit.internal.idms;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.interfaces.ECPublicKey;
import java.security.spec.ECPoint;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.bouncycastle.util.BigIntegers;

/** Signs ID tokens with ES256 (RFC 7518 3.4), under a key that it makes, and writes the little JSON that they need. */
final class IdTokenSigner {
    private final KeyPair keys;

    IdTokenSigner() {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
            generator.initialize(256);
            keys = generator.generateKeyPair();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("cannot make a signing key", e);
        }
    }

    String sign(Map<String, ?> claims) {
        String signed = base64(json(Map.of("alg", "ES256", "kid", "lab")).getBytes(UTF_8)) + "."
                + base64(json(claims).getBytes(UTF_8));
        try {
            Signature signature = Signature.getInstance("SHA256withECDSAinP1363Format");
            signature.initSign(keys.getPrivate());
            signature.update(signed.getBytes(UTF_8));
            return signed + "." + base64(signature.sign());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("cannot sign an ID token", e);
        }
    }

    /** Returns the public key as a JSON Web Key Set (RFC 7517 5). */
    Map<String, ?> keySet() {
        ECPoint point = ((ECPublicKey) keys.getPublic()).getW();
        return Map.of(
                "keys",
                List.of(Map.of(
                        "kty", "EC",
                        "crv", "P-256",
                        "kid", "lab",
                        "x", coordinate(point.getAffineX()),
                        "y", coordinate(point.getAffineY()))));
    }

    private static String coordinate(BigInteger value) {
        return base64(BigIntegers.asUnsignedByteArray(32, value));
    }

    static String base64(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }

    /** Writes maps, lists, numbers and text as JSON. */
    static String json(Object value) {
        if (value instanceof Map<?, ?> members) {
            return members.entrySet().stream()
                    .map(member -> json(member.getKey()) + ":" + json(member.getValue()))
                    .collect(Collectors.joining(",", "{", "}"));
        } else if (value instanceof List<?> items) {
            return items.stream().map(IdTokenSigner::json).collect(Collectors.joining(",", "[", "]"));
        } else if (value instanceof Number) {
            return value.toString();
        }
        return value.toString()
                .chars()
                .mapToObj(c -> c < ' ' || c == '"' || c == '\\' ? "\\u%04x".formatted(c) : Character.toString(c))
                .collect(Collectors.joining("", "\"", "\""));
    }
}
