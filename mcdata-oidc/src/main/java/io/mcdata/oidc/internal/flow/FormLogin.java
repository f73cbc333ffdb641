package io.mcdata.oidc.internal.flow;

import com.nimbusds.oauth2.sdk.AuthorizationCode;
import com.nimbusds.oauth2.sdk.ErrorObject;
import com.nimbusds.oauth2.sdk.util.URLUtils;
import io.mcdata.security.AccessTokenException;
import io.mcdata.security.internal.http.OwnHttpClient.Response;
import java.net.URI;
import java.net.http.HttpRequest;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Gets an authorisation code without a browser, by filling in the identity server's form once (TS 24.482 6.2.1). No
 * request leaves the authorisation endpoint's origin.
 */
final class FormLogin {
    private static final int MAX_REDIRECTS = 10;
    private static final int MAX_COOKIES = 50;
    private static final Pattern COOKIE = Pattern.compile("\\s*+([!-:<>-~]++)\\s*+=([ -:<-~]*+)(;.*)?");
    private static final String USE_A_BROWSER = "; log in with a browser";

    /** Where the redirects end: at a page, or at the redirect URI, which is then in {@code redirect}. */
    private record Page(URI url, Response response, Optional<String> redirect) {}

    private final IdentityHttp http;
    private final CodeRequest request;
    private final String user;
    private final String password;

    /** The cookies last for one login at one origin, so their dates, which a wrong clock would spoil, are not read. */
    private final Map<String, String> cookies = new LinkedHashMap<>();

    private boolean passwordSent;
    private boolean badRequest;

    FormLogin(IdentityHttp http, CodeRequest request, String user, String password) {
        this.http = http;
        this.request = request;
        this.user = user;
        this.password = password;
    }

    /** Whether the server may have counted a try against the account. */
    boolean hasSentPassword() {
        return passwordSent;
    }

    /**
     * Whether the failure is the server's verdict on the user. A 400 without the form is no verdict: some servers
     * answer a wrong password so, but so do a proxy and a server that has restarted since it sent the form.
     */
    boolean isVerdict(AccessTokenException failure) {
        return failure.reason() == AccessTokenException.Reason.AUTHENTICATION && !badRequest;
    }

    AuthorizationCode run() {
        Page page = follow(HttpRequest.newBuilder(request.url()));
        if (page.redirect.isEmpty()) {
            HttpRequest.Builder filledIn = fillIn(page);
            passwordSent = true;
            page = follow(filledIn);
        }
        if (page.redirect.isEmpty()) {
            throw notLetIn(page.response);
        }
        return request.codeIn(page.redirect.get(), List.of(password));
    }

    private HttpRequest.Builder fillIn(Page page) {
        LoginForm form = formOf(page.response);
        URI target = HttpsUrls.resolve(page.url, form.action());
        if (!HttpsUrls.haveOneOrigin(target, request.endpoint)) {
            throw LoginFailures.refused("the login form would send the password to " + elsewhere(target));
        } else if (!form.posts()) {
            throw LoginFailures.refused("the login form would put the password in a URL" + USE_A_BROWSER);
        }
        Map<String, List<String>> fields = new LinkedHashMap<>(form.fixedFields());
        if (target.equals(request.endpoint) && fields.keySet().stream().noneMatch("client_id"::equals)) {
            // A server that keeps no session, such as VectorCore, reads the request again from the post.
            request.parameters().forEach(fields::putIfAbsent);
        }
        if (!form.userField().isEmpty()) {
            fields.put(form.userField(), List.of(user));
        }
        fields.put(form.passwordField(), List.of(password));
        return IdentityHttp.postForm(target, URLUtils.serializeParameters(fields));
    }

    private LoginForm formOf(Response response) {
        Map<String, Object> json = IdentityHttp.json(response).orElse(Map.of());
        if (response.status() != 200) {
            throw json.get("error") instanceof String error
                    ? LoginFailures.of(
                            "the login",
                            new ErrorObject(
                                    ErrorObject.removeIllegalChars(error),
                                    json.get("error_description") instanceof String text
                                            ? ErrorObject.removeIllegalChars(text)
                                            : null),
                            List.of())
                    : LoginFailures.refused("the identity server answered " + response.status()
                            + " in place of its login form; check the endpoint, the client ID and the redirect URI");
        }
        if (json.get("request_id") instanceof String id) {
            // OpenMCX sends no form, and takes these three fields at a path beside its authorisation endpoint.
            return new LoginForm("login", true, "username", "password", Map.of("request_id", List.of(id)));
        }
        return LoginForm.in(response.body().toUtf8())
                .orElseThrow(() -> LoginFailures.refused(
                        "the identity server's page has no form that asks for a password" + USE_A_BROWSER));
    }

    private AccessTokenException notLetIn(Response response) {
        boolean formAgain = LoginForm.in(response.body().toUtf8()).isPresent();
        badRequest = response.status() == 400 && !formAgain;
        if (formAgain || Set.of(400, 401, 403).contains(response.status())) {
            return LoginFailures.authentication("the identity server did not accept the password for " + user);
        }
        return response.status() == 200
                ? LoginFailures.authentication("the identity server did not let " + user + " in with a password"
                        + " alone, and may want a second factor, a consent or a new password" + USE_A_BROWSER)
                : LoginFailures.refused("the identity server answered " + response.status() + " to the login form");
    }

    /** Follows redirects with GET alone, so that the password is never posted a second time. */
    private Page follow(HttpRequest.Builder first) {
        HttpRequest.Builder next = first;
        for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
            URI url = next.build().uri();
            Response response = sendWithCookies(next);
            Optional<String> location = response.headers().firstValue("Location");
            if (response.status() / 100 != 3 || location.isEmpty()) {
                return new Page(url, response, Optional.empty());
            } else if (request.isRedirect(location.get())) {
                return new Page(url, response, location);
            }
            URI target = HttpsUrls.resolve(url, location.get());
            if (request.isRedirect(target.toString())) {
                return new Page(url, response, Optional.of(target.toString()));
            } else if (!HttpsUrls.haveOneOrigin(target, request.endpoint)) {
                throw LoginFailures.refused("the identity server redirects the login to " + elsewhere(target));
            }
            next = HttpRequest.newBuilder(target);
        }
        throw LoginFailures.refused("the identity server redirects more than " + MAX_REDIRECTS + " times");
    }

    private String elsewhere(URI target) {
        return LoginFailures.quote(HttpsUrls.origin(target)) + ", and the password goes only to "
                + HttpsUrls.origin(request.endpoint) + USE_A_BROWSER;
    }

    private Response sendWithCookies(HttpRequest.Builder builder) {
        if (!cookies.isEmpty()) {
            builder.header(
                    "Cookie",
                    cookies.entrySet().stream()
                            .map(cookie -> cookie.getKey() + "=" + cookie.getValue())
                            .collect(Collectors.joining("; ")));
        }
        Response response = http.send(builder.header("Accept", "text/html, application/json;q=0.9"));
        for (String line : response.headers().allValues("Set-Cookie")) {
            Matcher cookie = COOKIE.matcher(line);
            if (cookie.matches()) {
                cookies.remove(cookie.group(1));
                if (!cookie.group(2).isBlank() && cookies.size() < MAX_COOKIES) {
                    cookies.put(cookie.group(1), cookie.group(2).strip());
                }
            }
        }
        return response;
    }
}
