package io.mcdata.oidc.internal.flow;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.crypto.factories.DefaultJWSVerifierFactory;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.source.ImmutableJWKSet;
import com.nimbusds.jose.proc.JWSVerificationKeySelector;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import io.mcdata.security.AccessTokenException;
import java.security.Key;
import java.text.ParseException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Checks the ID token of a login (OpenID Connect Core 3.1.3.7). Without an issuer, the token endpoint's TLS certificate
 * stands in for the signature, as that clause allows.
 */
final class IdTokenCheck {
    private static final Duration CLOCK_TOLERANCE = Duration.ofMinutes(1);

    private final SignedJWT token;
    private final JWTClaimsSet claims;

    IdTokenCheck(String text) {
        try {
            token = SignedJWT.parse(text);
            claims = token.getJWTClaimsSet();
        } catch (ParseException e) {
            throw failure("is not a signed JSON Web Token");
        }
    }

    void checkSigner(String issuer, Map<String, Object> keySet) {
        if (!issuer.equals(claims.getIssuer())) {
            throw failure("is from the issuer " + LoginFailures.quote(String.valueOf(claims.getIssuer())));
        } else if (!isSignedByOneOf(keySet)) {
            throw failure("is not signed with an RSA or elliptic-curve key of the issuer");
        }
    }

    private boolean isSignedByOneOf(Map<String, Object> keySet) {
        JWSAlgorithm algorithm = token.getHeader().getAlgorithm();
        if (!JWSAlgorithm.Family.RSA.contains(algorithm) && !JWSAlgorithm.Family.EC.contains(algorithm)) {
            return false;
        }
        try {
            JWSVerificationKeySelector<SecurityContext> selector =
                    new JWSVerificationKeySelector<>(algorithm, new ImmutableJWKSet<>(JWKSet.parse(keySet)));
            for (Key key : selector.selectJWSKeys(token.getHeader(), null)) {
                if (token.verify(new DefaultJWSVerifierFactory().createJWSVerifier(token.getHeader(), key))) {
                    return true;
                }
            }
            return false;
        } catch (ParseException | JOSEException e) {
            throw failure("cannot be checked, because the issuer's keys are not usable");
        }
    }

    void checkClaims(String clientId, String nonce, Instant now) {
        Object party = claims.getClaim("azp");
        if (!claims.getAudience().contains(clientId) || (party != null && !party.equals(clientId))) {
            throw failure("is for another client than " + clientId);
        } else if (claims.getClaim("nonce") != null && !nonce.equals(claims.getClaim("nonce"))) {
            throw failure("is for another login: its nonce is not the nonce that was sent");
        } else if (claims.getExpirationTime() == null) {
            throw failure("has no expiry");
        }
        Instant expiry = claims.getExpirationTime().toInstant();
        if (now.minus(CLOCK_TOLERANCE).isAfter(expiry)) {
            throw LoginFailures.refused("this computer's clock or the identity server's is wrong: the time here is "
                    + now.truncatedTo(ChronoUnit.SECONDS) + ", and the new ID token expired at " + expiry);
        }
    }

    /** Returns the MCData ID (TS 33.180 B.2.1.3). Some servers send only an MCPTT ID, which then serves for both. */
    Optional<String> mcDataId() {
        return Stream.of("mcdata_id", "mcptt_id")
                .map(claims::getClaim)
                .flatMap(claim -> claim instanceof String text && !text.isBlank() ? Stream.of(text) : Stream.empty())
                .findFirst()
                .map(String::strip);
    }

    private static AccessTokenException failure(String why) {
        return LoginFailures.refused("the identity server's ID token " + why);
    }
}
