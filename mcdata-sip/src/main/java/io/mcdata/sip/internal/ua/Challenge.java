package io.mcdata.sip.internal.ua;

import io.mcdata.sip.internal.wire.Header;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** One WWW-Authenticate or Proxy-Authenticate header, and the credentials that answer it. */
final class Challenge {
    private static final int MAX_QUOTED = 100;

    private final boolean fromProxy;
    private final String scheme;
    private final Map<String, String> parameters;
    private int count;
    private boolean passwordRefused;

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
    Optional<String> obstacle(Set<String> allowedRealms) {
        String algorithm = parameters.getOrDefault("algorithm", "MD5");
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
        if (!Digest.supports(algorithm)) {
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

    Header answer(SipRequest request, String username, String password, NonceCounts counts) {
        Map<String, String> answer = new LinkedHashMap<>();
        answer.put("username", username);
        for (String echoed : List.of("realm", "nonce", "opaque", "algorithm")) {
            Optional.ofNullable(parameters.get(echoed)).ifPresent(value -> answer.put(echoed, value));
        }
        answer.put("uri", request.uri());
        String qop = qop();
        if (!qop.isEmpty()) {
            count = counts.next(realm(), parameters.getOrDefault("nonce", ""), count);
            answer.put("qop", qop);
            answer.put("nc", HexFormat.of().toHexDigits(count));
            answer.put("cnonce", HeaderSyntax.token());
        }
        answer.put("response", Digest.response(answer, password, request));
        StringJoiner value = new StringJoiner(", ", "Digest ", "");
        answer.forEach((name, text) -> value.add(
                name + "=" + (List.of("algorithm", "qop", "nc").contains(name) ? text : HeaderSyntax.quote(text))));
        return new Header(answerHeader(), value.toString());
    }
}
