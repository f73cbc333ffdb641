package io.mcdata.oidc.internal.flow;

import com.nimbusds.oauth2.sdk.ErrorObject;
import io.mcdata.core.internal.util.Printable;
import io.mcdata.security.AccessTokenException;
import io.mcdata.security.AccessTokenException.Reason;
import java.util.Collection;
import java.util.Set;
import java.util.function.Supplier;

/** Makes the exceptions of a login. No exception has a cause, because a library's text may quote a token. */
public final class LoginFailures {
    private static final int MAX_QUOTE = 200;
    private static final Set<String> PASSING = Set.of("server_error", "temporarily_unavailable");
    private static final Set<String> ABOUT_THE_USER =
            Set.of("access_denied", "login_required", "interaction_required", "consent_required", "invalid_client");

    private LoginFailures() {}

    public static AccessTokenException refused(String why) {
        return new AccessTokenException(Reason.REFUSED, why);
    }

    public static AccessTokenException unreachable(String why) {
        return new AccessTokenException(Reason.UNREACHABLE, why);
    }

    public static AccessTokenException authentication(String why) {
        return new AccessTokenException(Reason.AUTHENTICATION, why);
    }

    /** Describes an OAuth error (RFC 6749 4.1.2.1 and 5.2), without the secrets that the server may have echoed. */
    static AccessTokenException of(String request, ErrorObject error, Collection<String> secrets) {
        String code = error.getCode() == null ? "status " + error.getHTTPStatusCode() : error.getCode();
        String text = code + (error.getDescription() == null ? "" : " (" + error.getDescription() + ")");
        for (String secret : secrets) {
            text = secret.isEmpty() ? text : text.replace(secret, "...");
        }
        return new AccessTokenException(
                PASSING.contains(code)
                        ? Reason.UNREACHABLE
                        : ABOUT_THE_USER.contains(code) ? Reason.AUTHENTICATION : Reason.REFUSED,
                "the identity server refused " + request + ": " + quote(text));
    }

    /** Makes the server's text short and safe to show. */
    static String quote(String text) {
        return Printable.line(text.length() > MAX_QUOTE ? text.substring(0, MAX_QUOTE) + "..." : text);
    }

    /** Asks the application for a secret. Only the text of an {@link AccessTokenException} is known to be safe. */
    static String secretFrom(Supplier<String> supplier, String name) {
        String secret;
        try {
            secret = supplier.get();
        } catch (AccessTokenException e) {
            throw e;
        } catch (RuntimeException e) {
            throw authentication(
                    "the supplier of the " + name + " threw " + e.getClass().getName());
        }
        if (secret == null || secret.isEmpty()) {
            throw authentication("the " + name + " is empty");
        }
        return secret;
    }
}
