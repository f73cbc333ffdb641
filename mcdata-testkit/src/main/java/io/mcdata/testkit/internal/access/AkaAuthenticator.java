package io.mcdata.testkit.internal.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.sip.internal.aka.AkaPasswords;
import io.mcdata.sip.internal.aka.MilenageFunctions;
import io.mcdata.sip.internal.ua.Digest;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testkit.internal.config.LabSettings;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Base64;
import java.util.Map;
import java.util.stream.IntStream;

/** The network's side of IMS AKA (RFC 3310, RFC 4169), for users who all have the same keys. */
final class AkaAuthenticator {
    private static final int RAND_LENGTH = 16;
    private static final int AUTS_LENGTH = 14;

    /** The low five bits of a sequence number are an index, and the bits above them count (TS 33.102 Annex C). */
    private static final int SQN_STEP = 32;

    /** The operator chooses the AMF. These two octets are printable, so that a SIPp scenario can name them. */
    private static final byte[] AMF = {'A', 'B'};

    private final String algorithm;
    private final MilenageFunctions milenage;
    private final SecureRandom random = new SecureRandom();

    /** The highest count that has been accepted for each nonce. */
    private final Map<String, Long> counts = new BoundedMap<>(20_000);

    private long sqn;

    AkaAuthenticator(LabSettings.Aka settings) {
        algorithm = settings.algorithm();
        milenage = settings.milenage();
    }

    /** Throws a {@link Refusal}, unless the REGISTER answers one of the lab's challenges. */
    void check(SipRequest request) throws Refusal {
        Map<String, String> given =
                Digest.parameters(request.header("Authorization").orElse(""));
        String nonce = given.getOrDefault("nonce", "");
        Long lastCount = counts.remove(nonce);
        if (lastCount == null) {
            throw challenge();
        }
        byte[] rand = Arrays.copyOf(Base64.getDecoder().decode(nonce), RAND_LENGTH);
        if (given.containsKey("auts")) {
            resynchronise(rand, given.getOrDefault("auts", ""));
            throw challenge();
        }
        if (!proves(given, rand, request)) {
            throw Refusal.of(403, "the AKA response is wrong");
        }
        String digits = given.getOrDefault("nc", "");
        long count = digits.matches("\\p{XDigit}{8}") ? Long.parseLong(digits, 16) : 0;
        if (count <= lastCount) {
            throw challenge();
        }
        counts.put(nonce, count);
    }

    private boolean proves(Map<String, String> given, byte[] rand, SipRequest request) {
        byte[] password = AkaPasswords.of(algorithm, milenage.accepted(rand));
        return algorithm.equalsIgnoreCase(given.get("algorithm"))
                && request.uri().equals(given.get("uri"))
                && "auth".equals(given.get("qop"))
                && MessageDigest.isEqual(
                        Digest.response(given, password, request.method(), request)
                                .getBytes(UTF_8),
                        given.getOrDefault("response", "").getBytes(UTF_8));
    }

    private void resynchronise(byte[] rand, String token) throws Refusal {
        byte[] auts = token.matches("[A-Za-z0-9+/]{19}=?") ? Base64.getDecoder().decode(token) : new byte[AUTS_LENGTH];
        long highest = milenage.sequenceNumberInAuts(rand, auts);
        if (!MessageDigest.isEqual(auts, milenage.auts(rand, highest))) {
            throw Refusal.of(403, "AUTS is wrong");
        }
        sqn = Math.max(sqn, highest);
    }

    private Refusal challenge() {
        byte[] rand = new byte[RAND_LENGTH];
        // SIPp wrongly ends RES at a zero octet, so the lab avoids such challenges.
        do {
            random.nextBytes(rand);
        } while (hasZero(milenage.accepted(rand).res()));
        sqn += SQN_STEP;
        String nonce = Base64.getEncoder()
                .encodeToString(ByteBuffer.allocate(2 * RAND_LENGTH)
                        .put(rand)
                        .put(milenage.autn(rand, sqn, AMF))
                        .array());
        counts.put(nonce, 0L);
        return new Refusal(SipResponse.of(401)
                .with(
                        "WWW-Authenticate",
                        "Digest realm=\"example.org\", nonce=\"" + nonce + "\", algorithm=" + algorithm
                                + ", qop=\"auth\""));
    }

    private static boolean hasZero(byte[] octets) {
        return IntStream.range(0, octets.length).anyMatch(i -> octets[i] == 0);
    }
}
