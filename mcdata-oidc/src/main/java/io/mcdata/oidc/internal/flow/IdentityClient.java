package io.mcdata.oidc.internal.flow;

import static java.util.Objects.requireNonNull;

import com.nimbusds.oauth2.sdk.AccessTokenResponse;
import com.nimbusds.oauth2.sdk.AuthorizationCode;
import com.nimbusds.oauth2.sdk.AuthorizationCodeGrant;
import com.nimbusds.oauth2.sdk.AuthorizationGrant;
import com.nimbusds.oauth2.sdk.OAuth2Error;
import com.nimbusds.oauth2.sdk.ParseException;
import com.nimbusds.oauth2.sdk.RefreshTokenGrant;
import com.nimbusds.oauth2.sdk.TokenResponse;
import com.nimbusds.oauth2.sdk.auth.ClientSecretBasic;
import com.nimbusds.oauth2.sdk.auth.Secret;
import com.nimbusds.oauth2.sdk.http.HTTPResponse;
import com.nimbusds.oauth2.sdk.id.ClientID;
import com.nimbusds.oauth2.sdk.token.AccessToken;
import com.nimbusds.oauth2.sdk.token.AccessTokenType;
import com.nimbusds.oauth2.sdk.token.RefreshToken;
import com.nimbusds.oauth2.sdk.util.URLUtils;
import io.mcdata.oidc.internal.config.LoginSettings;
import io.mcdata.security.AccessTokenException;
import io.mcdata.security.internal.http.OwnHttpClient.Response;
import java.net.URI;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Logs in and refreshes at one identity server (TS 33.180 B.4 and B.5). One thread calls the methods. */
public final class IdentityClient {
    private static final Duration ASSUMED_LIFETIME = Duration.ofMinutes(10);
    private static final Duration MAX_LIFETIME = Duration.ofDays(1);
    private static final int MAX_TOKEN_LENGTH = 12_000;

    private final LoginSettings settings;
    private final PasswordTries passwordTries;
    private @Nullable ProviderMetadata metadata;

    public IdentityClient(LoginSettings settings) {
        this.settings = settings;
        passwordTries = new PasswordTries(settings.clock());
    }

    /** Logs in through the form. A password that has failed is held back, so that the account is not locked. */
    public Tokens logInWithPassword() {
        String password = LoginFailures.secretFrom(requireNonNull(settings.password()), "login password");
        passwordTries.checkAllowed(password);
        try (IdentityHttp http = new IdentityHttp(settings)) {
            CodeRequest request = newRequest(http, settings.redirectUri());
            FormLogin login = new FormLogin(http, request, settings.user(), password);
            AuthorizationCode code;
            try {
                code = login.run();
            } catch (AccessTokenException e) {
                if (login.hasSentPassword()) {
                    passwordTries.failed(password, e, login.isVerdict(e));
                }
                throw e;
            }
            passwordTries.forget();
            return redeem(http, request, code);
        }
    }

    /** Lets a password that has failed be tried once more, because a person has asked for that. */
    public void forgetFailedPassword() {
        passwordTries.forget();
    }

    /** Begins a login that a browser carries on. */
    public CodeRequest newRequest(URI redirectUri) {
        try (IdentityHttp http = new IdentityHttp(settings)) {
            return newRequest(http, redirectUri);
        }
    }

    private CodeRequest newRequest(IdentityHttp http, URI redirectUri) {
        // The discovery document is read afresh, so that a wrong issuer shows before the password is sent.
        metadata = settings.issuer() == null ? null : ProviderMetadata.fetch(settings.issuer(), http);
        return new CodeRequest(settings, endpoints(http).authorisation(), redirectUri);
    }

    /** Ends a login that a browser has carried on. */
    public Tokens redeem(CodeRequest request, AuthorizationCode code) {
        try (IdentityHttp http = new IdentityHttp(settings)) {
            return redeem(http, request, code);
        }
    }

    private Tokens redeem(IdentityHttp http, CodeRequest request, AuthorizationCode code) {
        TokenResponse response = post(http, new AuthorizationCodeGrant(code, request.redirectUri, request.verifier));
        AccessTokenResponse success =
                successOf(response, "the authorisation code", List.of(code.getValue(), request.verifier.getValue()));
        if (!(success.getCustomParameters().get("id_token") instanceof String idToken)) {
            throw LoginFailures.refused("the identity server sent no ID token");
        }
        IdTokenCheck check = new IdTokenCheck(idToken);
        if (metadata != null) {
            check.checkSigner(metadata.issuer(), http.getJson(metadata.keys(), "key set"));
        }
        check.checkClaims(
                settings.clientId(), request.nonce.getValue(), settings.clock().now());
        return tokensOf(success, "", check.mcDataId().orElse(""));
    }

    /**
     * Gets new tokens, or nothing if the server no longer takes the refresh token. An ID token in the answer is not
     * used, because the user cannot change in a refresh.
     */
    public Optional<Tokens> refresh(Tokens old) {
        try (IdentityHttp http = new IdentityHttp(settings)) {
            TokenResponse response = post(http, new RefreshTokenGrant(new RefreshToken(old.refreshToken())));
            if (!response.indicatesSuccess()
                    && List.of(
                                    OAuth2Error.INVALID_GRANT,
                                    OAuth2Error.UNSUPPORTED_GRANT_TYPE,
                                    OAuth2Error.UNAUTHORIZED_CLIENT)
                            .contains(response.toErrorResponse().getErrorObject())) {
                return Optional.empty();
            }
            return Optional.of(tokensOf(
                    successOf(response, "the refresh token", List.of(old.refreshToken())),
                    old.refreshToken(),
                    old.mcDataId()));
        }
    }

    private LoginSettings.Endpoints endpoints(IdentityHttp http) {
        if (settings.endpoints() != null) {
            return settings.endpoints();
        } else if (metadata == null) {
            metadata = ProviderMetadata.fetch(requireNonNull(settings.issuer()), http);
        }
        return metadata.endpoints();
    }

    private TokenResponse post(IdentityHttp http, AuthorizationGrant grant) {
        Map<String, List<String>> form = new LinkedHashMap<>(grant.toParameters());
        form.put("client_id", List.of(settings.clientId()));
        HttpRequest.Builder request = IdentityHttp.postForm(endpoints(http).token(), URLUtils.serializeParameters(form))
                .header("Accept", "application/json");
        if (settings.clientSecret() != null) {
            Secret secret = new Secret(LoginFailures.secretFrom(settings.clientSecret(), "client secret"));
            request.header(
                    "Authorization",
                    new ClientSecretBasic(new ClientID(settings.clientId()), secret).toHTTPAuthorizationHeader());
        }
        Response response = http.send(request);
        HTTPResponse answer = new HTTPResponse(response.status());
        answer.setHeader("Content-Type", "application/json");
        answer.setBody(response.body().toUtf8());
        try {
            return TokenResponse.parse(answer);
        } catch (ParseException | IllegalArgumentException e) {
            throw LoginFailures.refused("the answer of the identity server's token endpoint is no token response");
        }
    }

    private static AccessTokenResponse successOf(TokenResponse response, String grant, List<String> secrets) {
        if (!response.indicatesSuccess()) {
            throw LoginFailures.of(grant, response.toErrorResponse().getErrorObject(), secrets);
        }
        return response.toSuccessResponse();
    }

    private Tokens tokensOf(AccessTokenResponse response, String oldRefreshToken, String mcDataId) {
        AccessToken access = response.getTokens().getAccessToken();
        RefreshToken refresh = response.getTokens().getRefreshToken();
        Tokens tokens = new Tokens(
                access.getValue(),
                settings.clock().now(),
                access.getLifetime() > 0
                        ? Duration.ofSeconds(Math.min(access.getLifetime(), MAX_LIFETIME.toSeconds()))
                        : ASSUMED_LIFETIME,
                refresh == null ? oldRefreshToken : refresh.getValue(),
                mcDataId);
        if (!AccessTokenType.BEARER.equals(access.getType())
                || !access.getValue().matches("[!-~]++")) {
            throw LoginFailures.refused("the identity server's access token is not a bearer token");
        } else if (List.of(tokens.accessToken(), tokens.refreshToken(), mcDataId).stream()
                .anyMatch(text -> text.length() > MAX_TOKEN_LENGTH)) {
            throw LoginFailures.refused("a token is longer than the limit of " + MAX_TOKEN_LENGTH + " characters");
        }
        return tokens;
    }
}
