package io.mcdata.sip.internal.ua;

import io.mcdata.sip.internal.wire.Header;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Answers digest challenges, and keeps the latest so that later requests, and their bodies, go only once. */
public final class Credentials {
    private static final int MAX_REALMS = 8;
    private static final int MAX_CHALLENGES = 4;

    private final String username;
    private final @Nullable String password;
    private final Set<String> allowedRealms;
    private final NonceCounts counts;
    private final Map<String, Challenge> kept = new LinkedHashMap<>();

    /** An empty set of realms allows every realm. All the credentials of one client share its nonce counts. */
    public Credentials(String username, @Nullable String password, Set<String> allowedRealms, NonceCounts counts) {
        this.username = username;
        this.password = password;
        this.allowedRealms = allowedRealms;
        this.counts = counts;
    }

    public Attempts attempts() {
        return new Attempts();
    }

    /** One request's tries. */
    public final class Attempts {
        /** The challenges that this request itself received, so their nonces are fresh. */
        private final Map<String, Challenge> own = new LinkedHashMap<>();

        /** The credentials of the latest try. */
        private final Map<Challenge, Header> sent = new LinkedHashMap<>();

        private int challenges;
        private boolean withoutKept;
        private String obstacle = "";

        private Attempts() {}

        public SipRequest authorise(SipRequest request) {
            if (password == null) {
                return request;
            }
            Map<String, Challenge> all = new LinkedHashMap<>(withoutKept ? Map.of() : kept);
            all.putAll(own);
            sent.clear();
            for (Challenge challenge : all.values()) {
                sent.put(challenge, challenge.answer(request, username, password, counts));
            }
            return request.with(List.copyOf(sent.values()));
        }

        /** What the password had to do with the last response. */
        public Outcome.PasswordUse passwordUse() {
            if (password == null && challenges > 0) {
                return Outcome.PasswordUse.MISSING;
            }
            return sent.isEmpty() ? Outcome.PasswordUse.NONE : Outcome.PasswordUse.SENT;
        }

        /** Why the last 401 or 407 could not be answered with any password; empty if that is not so. */
        public String obstacle() {
            return obstacle;
        }

        /** Takes a final response, and returns whether to try again. An IMS core refuses credentials with 403. */
        public boolean retryAfter(SipResponse response) {
            obstacle = "";
            if (response.status() == 403) {
                return retryWithoutKept();
            }
            if (response.status() != 401 && response.status() != 407) {
                passed(response);
                return false;
            }
            List<Challenge> all = Challenge.in(response);
            if (all.isEmpty()) {
                obstacle = own.isEmpty() ? "the server sent no challenge to answer" : "";
                return retryWithoutKept();
            }
            // For each realm, the topmost challenge that we support counts (RFC 8760 2.4).
            Map<String, Challenge> offered = new LinkedHashMap<>();
            all.stream()
                    .filter(challenge -> challenge.obstacle(allowedRealms).isEmpty())
                    .forEach(challenge -> offered.putIfAbsent(challenge.key(), challenge));
            if (offered.isEmpty()) {
                obstacle = all.get(0).obstacle(allowedRealms).orElseThrow();
                return false;
            }
            challenges++;
            return password != null && retryWith(offered);
        }

        /**
         * A kept nonce may have run out without the server calling it stale, so each realm gets one fresh try. A second
         * challenge means that the password is wrong.
         */
        private boolean retryWith(Map<String, Challenge> offered) {
            boolean news = offered.values().stream().anyMatch(each -> !own.containsKey(each.key()) || each.isStale());
            if (!news || challenges > MAX_CHALLENGES || offered.size() > MAX_REALMS) {
                kept.keySet().removeAll(offered.keySet());
                return false;
            }
            if (kept.size() >= MAX_REALMS) {
                kept.clear();
            }
            own.putAll(offered);
            kept.putAll(offered);
            return true;
        }

        /**
         * Some servers refuse an old nonce without a new challenge. The refused credentials are always forgotten. A
         * try without them follows only if no fresh answer was refused, so a wrong password gets no extra attempt.
         */
        private boolean retryWithoutKept() {
            own.values().forEach(Challenge::markPasswordRefused);
            kept.values().removeAll(sent.keySet());
            boolean retry = !sent.isEmpty() && sent.keySet().stream().noneMatch(Challenge::isPasswordRefused);
            withoutKept |= retry;
            return retry;
        }

        /** Takes a response that does not refuse the credentials, and keeps its {@code nextnonce} (RFC 7616 3.5). */
        public void passed(SipResponse response) {
            sent.forEach((challenge, credentials) -> nextNonce(response, challenge, credentials)
                    .ifPresent(nonce -> kept.replace(challenge.key(), challenge.withNonce(nonce))));
        }

        /** The header names no realm. Among several credentials of one kind, only its cnonce tells which is meant. */
        private Optional<String> nextNonce(SipResponse response, Challenge challenge, Header credentials) {
            boolean alone = sent.values().stream()
                            .filter(each -> each.is(credentials.name()))
                            .count()
                    == 1;
            for (String line : response.lines(challenge.infoHeader())) {
                Map<String, String> info = HeaderSyntax.pairs(line, ',');
                String cnonce = info.get("cnonce");
                boolean meant = cnonce == null
                        ? alone
                        : cnonce.equals(Digest.parameters(credentials.value()).get("cnonce"));
                if (meant && !info.getOrDefault("nextnonce", "").isEmpty()) {
                    return Optional.ofNullable(info.get("nextnonce"));
                }
            }
            return Optional.empty();
        }
    }
}
