package io.mcdata.testkit.internal.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.sip.internal.ua.Digest;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testkit.internal.config.LabSettings;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The server's side of digest authentication. */
public final class DigestAuthenticator {
    private static final String REALM = "example.org";
    private static final Duration NONCE_LIFETIME = Duration.ofMinutes(5);

    private static final class Nonce {
        final Instant expiry;
        long count;

        Nonce(Instant expiry) {
            this.expiry = expiry;
        }
    }

    private final LabSettings settings;
    private final Scheduler clock;
    private final @Nullable AkaAuthenticator aka;
    private final Map<String, Nonce> nonces = new BoundedMap<>(20_000);

    public DigestAuthenticator(LabSettings settings, Scheduler clock) {
        this.settings = settings;
        this.clock = clock;
        aka = settings.aka() == null || settings.core() != null ? null : new AkaAuthenticator(settings.aka());
    }

    /** Throws a {@link Refusal} with a challenge, unless the request proves the password. */
    public void check(SipRequest request) throws Refusal {
        if (aka != null && request.method().equals("REGISTER")) {
            aka.check(request);
            return;
        }
        String password = settings.password();
        if (password == null || settings.core() != null) {
            return;
        }
        boolean registrar = request.method().equals("REGISTER");
        boolean stale = false;
        for (String line : request.lines(registrar ? "Authorization" : "Proxy-Authorization")) {
            Map<String, String> given = Digest.parameters(line);
            if (proves(given, password, request)) {
                if (isFresh(given)) {
                    return;
                }
                stale = true;
            }
        }
        String nonce = HeaderSyntax.token();
        nonces.put(nonce, new Nonce(clock.now().plus(NONCE_LIFETIME)));
        String challenge = "Digest realm=\"" + REALM + "\", nonce=\"" + nonce + "\", algorithm=" + settings.algorithm()
                + (settings.qop() ? ", qop=\"auth\"" : "") + (stale ? ", stale=true" : "");
        throw new Refusal(SipResponse.of(registrar ? 401 : 407)
                .with(registrar ? "WWW-Authenticate" : "Proxy-Authenticate", challenge));
    }

    private boolean proves(Map<String, String> given, String password, SipRequest request) {
        return REALM.equals(given.get("realm"))
                && request.uri().equals(given.get("uri"))
                && settings.algorithm().equalsIgnoreCase(given.getOrDefault("algorithm", "MD5"))
                && given.getOrDefault("qop", "").equals(settings.qop() ? "auth" : "")
                && MessageDigest.isEqual(
                        Digest.response(given, password, request).getBytes(UTF_8),
                        given.getOrDefault("response", "").getBytes(UTF_8));
    }

    /** Whether the lab issued the nonce, the nonce has not expired, and its count is higher than at its last use. */
    private boolean isFresh(Map<String, String> given) {
        Nonce nonce = nonces.get(given.getOrDefault("nonce", ""));
        if (nonce == null || clock.now().isAfter(nonce.expiry)) {
            return false;
        }
        if (!settings.qop()) {
            return true;
        }
        String digits = given.getOrDefault("nc", "");
        long count = digits.matches("\\p{XDigit}{8}") ? Long.parseLong(digits, 16) : 0;
        boolean higher = count > nonce.count;
        nonce.count = Math.max(count, nonce.count);
        return higher;
    }
}
