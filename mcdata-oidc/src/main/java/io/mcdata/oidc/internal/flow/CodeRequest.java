package io.mcdata.oidc.internal.flow;

import static java.util.Objects.requireNonNullElse;

import com.nimbusds.oauth2.sdk.AuthorizationCode;
import com.nimbusds.oauth2.sdk.ErrorObject;
import com.nimbusds.oauth2.sdk.ResponseType;
import com.nimbusds.oauth2.sdk.Scope;
import com.nimbusds.oauth2.sdk.id.ClientID;
import com.nimbusds.oauth2.sdk.id.State;
import com.nimbusds.oauth2.sdk.pkce.CodeChallengeMethod;
import com.nimbusds.oauth2.sdk.pkce.CodeVerifier;
import com.nimbusds.oauth2.sdk.util.URLUtils;
import com.nimbusds.openid.connect.sdk.AuthenticationRequest;
import com.nimbusds.openid.connect.sdk.Nonce;
import io.mcdata.oidc.internal.config.LoginSettings;
import java.net.URI;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One authentication request with PKCE (TS 33.180 B.4.2.2), and the secrets that tie the answer to the request. */
public final class CodeRequest {
    final URI endpoint;
    final URI redirectUri;
    final CodeVerifier verifier = new CodeVerifier();
    final Nonce nonce = new Nonce();

    private final State state = new State();
    private final @Nullable URI issuer;
    private final AuthenticationRequest request;

    CodeRequest(LoginSettings settings, URI endpoint, URI redirectUri) {
        this.endpoint = endpoint;
        this.redirectUri = redirectUri;
        issuer = settings.issuer();
        AuthenticationRequest.Builder builder = new AuthenticationRequest.Builder(
                        ResponseType.CODE,
                        new Scope(settings.scopes().toArray(String[]::new)),
                        new ClientID(settings.clientId()),
                        redirectUri)
                .endpointURI(endpoint)
                .state(state)
                .nonce(nonce)
                .codeChallenge(verifier, CodeChallengeMethod.S256);
        if (!settings.acrValues().isEmpty()) {
            builder.customParameter("acr_values", settings.acrValues());
        }
        request = builder.build();
    }

    /** The URL at which the login begins. */
    public URI url() {
        return request.toURI();
    }

    Map<String, List<String>> parameters() {
        return request.toParameters();
    }

    /** Whether a Location leads to the redirect URI. That URI is never fetched, since it need not exist. */
    boolean isRedirect(String location) {
        return withoutQuery(location).equalsIgnoreCase(withoutQuery(redirectUri.toString()));
    }

    private static String withoutQuery(String url) {
        return HttpsUrls.withoutLastSlash(url.replaceFirst("[?#].*", ""));
    }

    /** Whether a redirect carries this request's state. */
    boolean isAnsweredBy(String location) {
        return state.getValue().equals(parameter(location, "state"));
    }

    /** Reads the code from the redirect (TS 33.180 B.4.2.3). An error's text leaves out the {@code secrets}. */
    AuthorizationCode codeIn(String location, Collection<String> secrets) {
        String from = parameter(location, "iss");
        String error = parameter(location, "error");
        String code = requireNonNullElse(parameter(location, "code"), "");
        if (!isAnsweredBy(location)) {
            throw LoginFailures.refused("the identity server's redirect does not have the state that was sent");
        } else if (issuer != null && from != null && !withoutQuery(from).equals(withoutQuery(issuer.toString()))) {
            // RFC 9207.
            throw LoginFailures.refused("the redirect is from the issuer " + LoginFailures.quote(from));
        } else if (error != null) {
            throw LoginFailures.of(
                    "the login",
                    new ErrorObject(
                            ErrorObject.removeIllegalChars(error),
                            ErrorObject.removeIllegalChars(parameter(location, "error_description"))),
                    secrets);
        } else if (code.isBlank()) {
            throw LoginFailures.refused("the identity server's redirect has no code");
        }
        return new AuthorizationCode(code);
    }

    private static @Nullable String parameter(String location, String name) {
        try {
            String query = location.replaceFirst("#.*", "").replaceFirst("^[^?]*+\\??", "");
            return URLUtils.parseParameters(query).getOrDefault(name, List.of()).stream()
                    .findFirst()
                    .orElse(null);
        } catch (IllegalArgumentException brokenEscape) {
            return null;
        }
    }
}
