package io.mcdata.sip.internal.ua;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.mcdata.sip.AkaResult;
import io.mcdata.sip.internal.aka.AkaPasswords;
import io.mcdata.sip.internal.wire.Header;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.Base64;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One WWW-Authenticate or Proxy-Authenticate header, and the credentials that answer it. */
final class Challenge {
    private static final int MAX_QUOTED = 100;

    private final boolean fromProxy;
    private final String scheme;
    private final Map<String, String> parameters;
    private int count;
    private boolean passwordRefused;
    private @Nullable AkaResult akaResult;

    private Challenge(boolean fromProxy, String scheme, Map<String, String> parameters) {
        this.fromProxy = fromProxy;
        this.scheme = scheme;
        this.parameters = parameters;
    }

    /** All the challenges of a response in their order, including those that cannot be answered. */
    static List<Challenge> in(SipResponse response) {
        return response.headers().stream()
                .filter(header -> header.is("WWW-Authenticate") || header.is("Proxy-Authenticate"))
                .map(header -> new Challenge(
                        header.is("Proxy-Authenticate"),
                        header.value().strip().split("\\s", 2)[0],
                        Digest.parameters(header.value())))
                .toList();
    }

    /** Says why the client cannot answer this challenge, or is empty if it can. An empty set allows every realm. */
    Optional<String> obstacle(Set<String> allowedRealms, boolean hasCard) {
        String algorithm = algorithm();
        if (!scheme.equalsIgnoreCase("Digest")) {
            return lacking("the authentication scheme", scheme);
        }
        if (!parameters.containsKey("realm") || !parameters.containsKey("nonce")) {
            return Optional.of("the server sent no challenge that has both a realm and a nonce");
        }
        if (!allowedRealms.isEmpty() && allowedRealms.stream().noneMatch(realm()::equalsIgnoreCase)) {
            return Optional.of("the server asks for credentials in the realm '" + shortened(realm())
                    + "', which is not among the allowed realms");
        }
        if (isAka() && !hasCard) {
            return Optional.of("the server asks for the digest algorithm " + algorithm + ", which needs AKA keys");
        }
        if (!isAka() && !Digest.supports(algorithm)) {
            return lacking("the digest algorithm", algorithm);
        }
        return qop().isEmpty() && !offeredQops().isEmpty()
                ? lacking("the digest qop", String.join(", ", offeredQops()))
                : Optional.empty();
    }

    private static Optional<String> lacking(String kind, String name) {
        return Optional.of("the server asks for " + kind + " " + shortened(name) + ", which this client lacks");
    }

    private static String shortened(String text) {
        return text.length() > MAX_QUOTED ? text.substring(0, MAX_QUOTED) + "..." : text;
    }

    private List<String> offeredQops() {
        return HeaderSyntax.split(parameters.getOrDefault("qop", "").toLowerCase(Locale.ROOT), ',');
    }

    private String qop() {
        return Stream.of("auth", "auth-int")
                .filter(offeredQops()::contains)
                .findFirst()
                .orElse("");
    }

    private String algorithm() {
        return parameters.getOrDefault("algorithm", "MD5");
    }

    String nonce() {
        return parameters.getOrDefault("nonce", "");
    }

    boolean isAka() {
        return AkaPasswords.isAka(algorithm());
    }

    /** Whether the card must see this challenge before it can be answered. */
    boolean needsCard() {
        return isAka() && akaResult == null;
    }

    void setAkaResult(AkaResult result) {
        akaResult = result;
    }

    boolean hasAkaResult(AkaResult.Kind kind) {
        return akaResult != null && akaResult.kind() == kind;
    }

    /** Whether the card has refused this challenge, so that the answer only reports that refusal. */
    boolean isRefusedByCard() {
        return akaResult != null && !hasAkaResult(AkaResult.Kind.ACCEPTED);
    }

    /** Returns the octets that digest takes as the password. */
    byte[] secret(@Nullable String password) {
        return akaResult == null ? requireNonNull(password).getBytes(UTF_8) : AkaPasswords.of(algorithm(), akaResult);
    }

    private String realm() {
        return parameters.getOrDefault("realm", "");
    }

    private String answerHeader() {
        return fromProxy ? "Proxy-Authorization" : "Authorization";
    }

    /** The header in which the challenger may give the next nonce (RFC 7616 3.5 and 3.8). */
    String infoHeader() {
        return fromProxy ? "Proxy-Authentication-Info" : "Authentication-Info";
    }

    /** Identifies the header and the realm. A request carries one answer for each such key. */
    String key() {
        return answerHeader() + " " + realm();
    }

    boolean isStale() {
        return "true".equalsIgnoreCase(parameters.get("stale"));
    }

    /** Notes that the server refused an answer to this challenge while the nonce was fresh. */
    void markPasswordRefused() {
        passwordRefused = true;
    }

    boolean isPasswordRefused() {
        return passwordRefused;
    }

    Challenge withNonce(String nonce) {
        Map<String, String> changed = new LinkedHashMap<>(parameters);
        changed.put("nonce", nonce);
        return new Challenge(fromProxy, scheme, changed);
    }

    Header answer(SipRequest request, String username, @Nullable String password, NonceCounts counts) {
        Map<String, String> answer = new LinkedHashMap<>();
        answer.put("username", username);
        for (String echoed : List.of("realm", "nonce", "opaque", "algorithm")) {
            Optional.ofNullable(parameters.get(echoed)).ifPresent(value -> answer.put(echoed, value));
        }
        answer.put("uri", request.uri());
        String qop = qop();
        if (!qop.isEmpty()) {
            count = counts.next(realm(), nonce(), count);
            answer.put("qop", qop);
            answer.put("nc", HexFormat.of().toHexDigits(count));
            answer.put("cnonce", HeaderSyntax.token());
        }
        // TS 24.229 5.1.1.5.3: an empty response reports a wrong MAC, and auts asks for resynchronisation.
        answer.put(
                "response",
                hasAkaResult(AkaResult.Kind.WRONG_MAC)
                        ? ""
                        : Digest.response(answer, secret(password), request.method(), request));
        if (akaResult != null && akaResult.kind() == AkaResult.Kind.OUT_OF_SYNC) {
            answer.put("auts", Base64.getEncoder().encodeToString(akaResult.auts()));
        }
        StringJoiner value = new StringJoiner(", ", "Digest ", "");
        answer.forEach((name, text) -> value.add(
                name + "=" + (List.of("algorithm", "qop", "nc").contains(name) ? text : HeaderSyntax.quote(text))));
        return new Header(answerHeader(), value.toString());
    }
}
