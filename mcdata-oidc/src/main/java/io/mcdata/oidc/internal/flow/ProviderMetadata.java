package io.mcdata.oidc.internal.flow;

import io.mcdata.oidc.internal.config.LoginSettings;
import java.net.URI;
import java.util.Map;

/**
 * The parts of an issuer's discovery document (OpenID Connect Discovery 4) that a login needs. The document is read
 * here because the Nimbus SDK refuses a document that lacks other members.
 */
record ProviderMetadata(String issuer, Map<String, Object> document) {
    static ProviderMetadata fetch(URI issuer, IdentityHttp http) {
        String wanted = HttpsUrls.withoutLastSlash(issuer.toString());
        Map<String, Object> document =
                http.getJson(URI.create(wanted + "/.well-known/openid-configuration"), "discovery document");
        String named = String.valueOf(document.get("issuer"));
        if (!HttpsUrls.withoutLastSlash(named).equals(wanted)) {
            throw LoginFailures.refused(
                    "the identity server names its issuer " + LoginFailures.quote(named) + ", not " + issuer);
        }
        return new ProviderMetadata(named, document);
    }

    LoginSettings.Endpoints endpoints() {
        return new LoginSettings.Endpoints(url("authorization_endpoint"), url("token_endpoint"));
    }

    URI keys() {
        return url("jwks_uri");
    }

    private URI url(String member) {
        if (document.get(member) instanceof String text && text.regionMatches(true, 0, "https://", 0, 8)) {
            URI url = HttpsUrls.resolve(URI.create(issuer), text);
            if (HttpsUrls.isUsable(url)) {
                return url;
            }
        }
        throw LoginFailures.refused("the identity server's discovery document has no https URL as " + member);
    }
}
