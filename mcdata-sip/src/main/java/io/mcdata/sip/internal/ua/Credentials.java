package io.mcdata.sip.internal.ua;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.mcdata.sip.AkaResult;
import io.mcdata.sip.internal.aka.AkaResponder;
import io.mcdata.sip.internal.wire.Header;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.security.MessageDigest;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Answers digest challenges. The latest challenges are kept, so that a later request and its body go only once. */
public final class Credentials {
    private static final int MAX_REALMS = 8;
    private static final int MAX_CHALLENGES = 4;

    /** The client answers only two bad AKA challenges in a row (TS 24.229 5.1.1.5.12). */
    private static final int MAX_BAD_AKA_CHALLENGES = 2;

    private static final String WRONG_MAC =
            "the server's AKA challenge has a wrong MAC: either K or OPc is wrong, or the server is not the operator's";
    private static final String USED_SQN =
            "the server's AKA challenge has a used sequence number, and the server did not resynchronise";

    private final String username;
    private final @Nullable String password;
    private final @Nullable AkaResponder aka;
    private final Set<String> allowedRealms;
    private final NonceCounts counts;
    private final Map<String, Challenge> kept = new LinkedHashMap<>();

    /**
     * Creates credentials. An empty set of realms allows every realm. Give all of a client's credentials one
     * {@code counts}.
     */
    public Credentials(String username, @Nullable String password, Set<String> allowedRealms, NonceCounts counts) {
        this(username, password, null, allowedRealms, counts);
    }

    /** Creates credentials that also answer AKA challenges, if there is a responder. */
    public Credentials(
            String username,
            @Nullable String password,
            @Nullable AkaResponder aka,
            Set<String> allowedRealms,
            NonceCounts counts) {
        this.aka = aka;
        this.username = username;
        this.password = password;
        this.allowedRealms = allowedRealms;
        this.counts = counts;
    }

    public Attempts attempts() {
        return new Attempts();
    }

    /** Forgets the kept challenges, so that the next request goes without credentials. */
    public void forgetChallenges() {
        kept.clear();
    }

    private boolean hasSecretFor(Challenge challenge) {
        return challenge.isAka() || password != null;
    }

    /** Tracks the challenges and the credentials over the tries of one request. */
    public final class Attempts {
        /** The challenges that this request itself received, so their nonces are fresh. */
        private final Map<String, Challenge> fresh = new LinkedHashMap<>();

        /** The credentials of the latest try. */
        private final Map<Challenge, Header> sent = new LinkedHashMap<>();

        private int challenges;
        private int badAkaChallenges;
        private boolean secretMissing;
        private boolean withoutKept;
        private String obstacle = "";

        private Attempts() {}

        private Collection<Challenge> toAnswer() {
            Map<String, Challenge> all = new LinkedHashMap<>(withoutKept ? Map.of() : kept);
            all.putAll(fresh);
            return all.values();
        }

        /** Puts the new AKA challenges to the card, and then runs {@code ready}, at once if there are none. */
        public void prepare(Runnable ready, Consumer<String> failed) {
            Challenge open =
                    toAnswer().stream().filter(Challenge::needsCard).findFirst().orElse(null);
            if (open == null) {
                ready.run();
                return;
            }
            requireNonNull(aka)
                    .answer(
                            open.nonce(),
                            result -> {
                                open.setAkaResult(result);
                                badAkaChallenges += open.isRefusedByCard() ? 1 : 0;
                                prepare(ready, failed);
                            },
                            cause -> {
                                kept.values().remove(open);
                                failed.accept(cause);
                            });
        }

        /** Adds the credentials. With a card, call {@link #prepare} first. */
        public SipRequest authorise(SipRequest request) {
            sent.clear();
            for (Challenge challenge : toAnswer()) {
                sent.put(challenge, challenge.answer(request, username, password, counts));
            }
            kept.values().removeIf(Challenge::isRefusedByCard);
            return sent.isEmpty() ? request : request.with(List.copyOf(sent.values()));
        }

        /** What the password had to do with the last response. */
        public Outcome.PasswordUse passwordUse() {
            if (secretMissing) {
                return Outcome.PasswordUse.MISSING;
            }
            if (sent.keySet().stream().anyMatch(Challenge::isAka)) {
                return Outcome.PasswordUse.AKA_SENT;
            }
            return sent.isEmpty() ? Outcome.PasswordUse.NONE : Outcome.PasswordUse.SENT;
        }

        /** Says why the card refused a challenge of the latest try. Not even a 200 to that try counts as success. */
        public Optional<String> akaFailure() {
            return sent.keySet().stream()
                    .filter(Challenge::isRefusedByCard)
                    .findFirst()
                    .map(challenge -> challenge.hasAkaResult(AkaResult.Kind.WRONG_MAC) ? WRONG_MAC : USED_SQN);
        }

        /** Whether the response has an {@code rspauth} that was not made with our secret (RFC 7616 3.5). */
        public boolean hasWrongProof(SipResponse response) {
            return sent.entrySet().stream()
                    .anyMatch(each -> info(response, each.getKey(), each.getValue(), "rspauth")
                            .filter(proof -> !MessageDigest.isEqual(
                                    proof.toLowerCase(Locale.ROOT).getBytes(UTF_8),
                                    Digest.response(
                                                    Digest.parameters(
                                                            each.getValue().value()),
                                                    each.getKey().secret(password),
                                                    "",
                                                    response)
                                            .getBytes(UTF_8)))
                            .isPresent());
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
            // For each realm, the topmost challenge that we can answer counts (RFC 8760 2.4).
            Map<String, Challenge> offered = new LinkedHashMap<>();
            all.stream()
                    .filter(challenge ->
                            challenge.obstacle(allowedRealms, aka != null).isEmpty())
                    .sorted(Comparator.comparing(challenge -> !hasSecretFor(challenge)))
                    .forEach(challenge -> offered.putIfAbsent(challenge.key(), challenge));
            if (offered.isEmpty()) {
                obstacle = all.get(0).obstacle(allowedRealms, aka != null).orElseThrow();
                return false;
            }
            challenges++;
            secretMissing = !offered.values().stream().allMatch(Credentials.this::hasSecretFor);
            return !secretMissing && retryWith(offered);
        }

        /**
         * Keeps new challenges, and returns whether to answer them. A kept nonce may have run out without the server
         * calling it stale, so each realm gets one fresh try. A second challenge means that the password is wrong.
         */
        private boolean retryWith(Map<String, Challenge> offered) {
            boolean hasNewChallenge = offered.values().stream().anyMatch(this::deservesAnswer);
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

        private boolean deservesAnswer(Challenge challenge) {
            Challenge earlier = fresh.get(challenge.key());
            if (earlier != null && earlier.isRefusedByCard()) {
                return badAkaChallenges < MAX_BAD_AKA_CHALLENGES;
            }
            return earlier == null || challenge.isStale();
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
            sent.forEach((challenge, credentials) -> info(response, challenge, credentials, "nextnonce")
                    .ifPresent(nonce -> kept.replace(challenge.key(), challenge.withNonce(nonce))));
        }

        /**
         * Finds a parameter of the Authentication-Info for these credentials. That header names no realm, so among
         * several credentials of one kind only the cnonce tells which is meant.
         */
        private Optional<String> info(SipResponse response, Challenge challenge, Header credentials, String name) {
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
                if (meant && !info.getOrDefault(name, "").isEmpty()) {
                    return Optional.ofNullable(info.get(name));
                }
            }
            return Optional.empty();
        }
    }
}
