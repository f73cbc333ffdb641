package io.mcdata.testkit.internal.idms;

import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.testkit.internal.idms.IdentitySettings.Account;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/** Remembers the codes and tokens that have been issued. Using a refresh token twice revokes its whole login. */
public final class Grants {
    private static final int MAX_REMEMBERED = 10_000;
    private static final Duration CODE_LIFETIME = Duration.ofMinutes(1);

    /** One login of a user, with the parameters of its authentication request. */
    static final class Grant {
        final Account account;
        final Map<String, String> request;
        private String refreshToken = "";
        private boolean revoked;

        Grant(Account account, Map<String, String> request) {
            this.account = account;
            this.request = request;
        }
    }

    record TokenPair(Grant grant, String accessToken, String refreshToken) {}

    private record Issued(Grant grant, Duration until) {}

    private final IdentitySettings settings;
    private final Map<String, Issued> codes = new BoundedMap<>(MAX_REMEMBERED);
    private final Map<String, Issued> accessTokens = new BoundedMap<>(MAX_REMEMBERED);
    private final Map<String, Grant> refreshTokens = new BoundedMap<>(MAX_REMEMBERED);
    private int passwordTries;
    private int refreshes;
    private boolean refusingRefreshes;

    public Grants(IdentitySettings settings) {
        this.settings = settings;
    }

    /** Returns a code if the password is right. */
    synchronized Optional<String> logIn(String name, String password, Map<String, String> request) {
        passwordTries++;
        return Optional.ofNullable(settings.accounts().get(name))
                .filter(account -> account.password().equals(password))
                .map(account -> issue(codes, new Grant(account, request), CODE_LIFETIME));
    }

    /** Uses up a code. */
    synchronized Optional<Grant> redeem(String code) {
        return Optional.ofNullable(codes.remove(code)).filter(this::isInForce).map(Issued::grant);
    }

    synchronized Optional<TokenPair> refresh(String refreshToken, String clientId) {
        Grant grant = refreshTokens.get(refreshToken);
        if (grant == null || refusingRefreshes || !clientId.equals(grant.request.get("client_id"))) {
            return Optional.empty();
        }
        grant.revoked |= !grant.refreshToken.equals(refreshToken);
        if (grant.revoked) {
            return Optional.empty();
        }
        refreshes++;
        return Optional.of(issueTokens(grant));
    }

    synchronized TokenPair issueTokens(Grant grant) {
        grant.refreshToken = "lab-" + UUID.randomUUID();
        refreshTokens.put(grant.refreshToken, grant);
        return new TokenPair(grant, issue(accessTokens, grant, settings.tokenLifetime()), grant.refreshToken);
    }

    private String issue(Map<String, Issued> table, Grant grant, Duration lifetime) {
        String value = "lab-" + UUID.randomUUID();
        table.put(value, new Issued(grant, settings.elapsed().get().plus(lifetime)));
        return value;
    }

    private boolean isInForce(Issued issued) {
        return !issued.grant.revoked && settings.elapsed().get().compareTo(issued.until) < 0;
    }

    public synchronized Optional<String> mcDataIdOf(String accessToken) {
        return Optional.ofNullable(accessTokens.get(accessToken))
                .filter(this::isInForce)
                .map(issued -> issued.grant.account.mcDataId());
    }

    public synchronized void revokeAccessTokens() {
        accessTokens.clear();
    }

    public synchronized void revokeRefreshTokens() {
        refreshTokens.clear();
    }

    public synchronized void refuseRefreshes(boolean refuse) {
        refusingRefreshes = refuse;
    }

    public synchronized List<String> issuedTokens() {
        return Stream.concat(accessTokens.keySet().stream(), refreshTokens.keySet().stream())
                .toList();
    }

    public synchronized int passwordTries() {
        return passwordTries;
    }

    public synchronized int refreshes() {
        return refreshes;
    }
}
