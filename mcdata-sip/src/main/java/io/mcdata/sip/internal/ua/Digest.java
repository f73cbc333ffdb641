package io.mcdata.sip.internal.ua;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;

/** Computes the hashes of digest authentication (RFC 7616, and RFC 8760 for SIP), for the client and the lab. */
public final class Digest {
    private static final Map<String, String> ALGORITHMS =
            Map.of("MD5", "MD5", "SHA-256", "SHA-256", "SHA-512-256", "SHA-512/256");

    private Digest() {}

    /** The parameters of a challenge or of credentials; empty for another scheme. */
    public static Map<String, String> parameters(String header) {
        return header.length() > 7 && header.regionMatches(true, 0, "Digest", 0, 6) && header.charAt(6) <= ' '
                ? HeaderSyntax.pairs(header.substring(7), ',')
                : Map.of();
    }

    public static boolean supports(String algorithm) {
        return ALGORITHMS.containsKey(base(algorithm));
    }

    private static String base(String algorithm) {
        return algorithm.toUpperCase(Locale.ROOT).replaceFirst("-SESS$", "");
    }

    /** Computes the {@code response} parameter from the credentials' other parameters. */
    public static String response(Map<String, String> credentials, String password, SipRequest request) {
        return response(credentials, password.getBytes(UTF_8), request.method(), request);
    }

    /**
     * Computes the {@code response} parameter for a password of any octets. With an empty method and a response as the
     * message, the result is the server's proof {@code rspauth} (RFC 7616 3.5).
     */
    public static String response(Map<String, String> credentials, byte[] password, String method, SipMessage message) {
        Function<String, String> value = name -> credentials.getOrDefault(name, "");
        String algorithm = credentials.getOrDefault("algorithm", "MD5").replaceFirst("(?i)^AKAv[12]-", "");
        Function<String, String> hash = text -> hash(algorithm, text.getBytes(UTF_8));
        byte[] names = (value.apply("username") + ":" + value.apply("realm") + ":").getBytes(UTF_8);
        String a1 = hash(
                algorithm,
                ByteBuffer.allocate(names.length + password.length)
                        .put(names)
                        .put(password)
                        .array());
        if (!base(algorithm).equalsIgnoreCase(algorithm)) {
            a1 = hash.apply(a1 + ":" + value.apply("nonce") + ":" + value.apply("cnonce"));
        }
        String qop = value.apply("qop");
        String a2 = method + ":" + value.apply("uri");
        if (qop.equals("auth-int")) {
            a2 += ":"
                    + hash(
                            algorithm,
                            message.body()
                                    .map(body -> body.content().toByteArray())
                                    .orElse(new byte[0]));
        }
        String counted = qop.isEmpty() ? "" : value.apply("nc") + ":" + value.apply("cnonce") + ":" + qop + ":";
        return hash.apply(a1 + ":" + value.apply("nonce") + ":" + counted + hash.apply(a2));
    }

    private static String hash(String algorithm, byte[] data) {
        try {
            String name = requireNonNull(ALGORITHMS.get(base(algorithm)), "algorithm");
            return HexFormat.of().formatHex(MessageDigest.getInstance(name).digest(data));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("this JVM lacks " + algorithm, e);
        }
    }
}
