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

/** Answers digest challenges. The latest challenges are kept, so that a later request and its body go only once. */
public final class Credentials {
    private static final int MAX_REALMS = 8;
    private static final int MAX_CHALLENGES = 4;

    private final String username;
    private final @Nullable String password;
    private final Set<String> allowedRealms;
    private final NonceCounts counts;
    private final Map<String, Challenge> kept = new LinkedHashMap<>();

    /**
     * Creates credentials. An empty set of realms allows every realm. Give all of a client's credentials one
     * {@code counts}.
     */
    public Credentials(String username, @Nullable String password, Set<String> allowedRealms, NonceCounts counts) {
        this.username = username;
        this.password = password;
        this.allowedRealms = allowedRealms;
        this.counts = counts;
    }

    public Attempts attempts() {
        return new Attempts();
    }

    /** Tracks the challenges and the credentials over the tries of one request. */
    public final class Attempts {
        /** The challenges that this request itself received, so their nonces are fresh. */
        private final Map<String, Challenge> fresh = new LinkedHashMap<>();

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
            all.putAll(fresh);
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

        /** Says why no password could answer the last 401 or 407. The text is empty if there was no such obstacle. */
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
                obstacle = fresh.isEmpty() ? "the server sent no challenge to answer" : "";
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
         * Keeps new challenges, and returns whether to answer them. A kept nonce may have run out without the server
         * calling it stale, so each realm gets one fresh try. A second challenge means that the password is wrong.
         */
        private boolean retryWith(Map<String, Challenge> offered) {
            boolean hasNewChallenge =
                    offered.values().stream().anyMatch(each -> !fresh.containsKey(each.key()) || each.isStale());
            if (!hasNewChallenge || challenges > MAX_CHALLENGES || offered.size() > MAX_REALMS) {
                kept.keySet().removeAll(offered.keySet());
                return false;
            }
            if (kept.size() >= MAX_REALMS) {
                kept.clear();
            }
            fresh.putAll(offered);
            kept.putAll(offered);
            return true;
        }

        /**
         * Forgets refused credentials, and returns whether to try without them, since some servers refuse an old nonce
         * without a new challenge. That try follows only if no fresh answer was refused, so a wrong password gets no
         * extra attempt.
         */
        private boolean retryWithoutKept() {
            fresh.values().forEach(Challenge::markPasswordRefused);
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

        /**
         * Finds the {@code nextnonce} for these credentials. Its header names no realm, so among several credentials of
         * one kind only the cnonce tells which is meant.
         */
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
