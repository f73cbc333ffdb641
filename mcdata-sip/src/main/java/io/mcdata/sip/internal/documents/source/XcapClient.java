package io.mcdata.sip.internal.documents.source;

import io.mcdata.security.internal.http.HttpFailures;
import io.mcdata.security.internal.http.OwnHttpClient;
import io.mcdata.sip.ConnectFailedException.Reason;
import io.mcdata.sip.internal.documents.source.FetchFailure.Scope;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.security.cert.CertPathBuilderException;
import java.time.Duration;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * Makes the HTTPS requests of one round of fetching (TS 24.484 6.3, TS 24.481 6.3). It follows no redirect, so the
 * token goes only to the URLs that it is given. The methods block, and an interrupt ends them.
 */
public final class XcapClient implements AutoCloseable {
    private static final String WITHOUT_MEMBERS =
            "<document xmlns=\"urn:3gpp:ns:mcpttGMOP:1.0\"><request><get-excluding-memberlist/></request></document>";

    /** Gives access tokens. Both methods may block. */
    public interface Tokens {
        String next() throws FetchFailure;

        /** Says that a server has refused the token, and returns whether another token may fare better. */
        boolean refused(String token) throws FetchFailure;
    }

    private final OwnHttpClient http;
    private final Duration timeout;
    private final @Nullable Tokens tokens;
    private @Nullable String token;
    private boolean renewed;

    /** Makes a client that sends no token if {@code tokens} is null. */
    public XcapClient(@Nullable SSLContext tls, Duration timeout, @Nullable Tokens tokens) {
        http = new OwnHttpClient(tls);
        this.timeout = timeout;
        this.tokens = tokens;
    }

    /** Asks for a document, unless the held copy is of that URL and still current. */
    public OwnHttpClient.Response get(URI url, Optional<DocumentCopy> held, int limit) throws FetchFailure {
        HttpRequest.Builder request = HttpRequest.newBuilder(url);
        held.filter(copy -> copy.url().equals(url))
                .flatMap(DocumentCopy::entityTag)
                .ifPresent(tag -> request.header("If-None-Match", tag));
        return send(url, request, limit);
    }

    /** Asks for a group document without its members (TS 24.481 6.3.16). */
    public OwnHttpClient.Response getWithoutMembers(URI url, int limit) throws FetchFailure {
        return send(
                url,
                HttpRequest.newBuilder(url)
                        .header("Content-Type", "application/vnd.3gpp.GMOP+xml")
                        .POST(HttpRequest.BodyPublishers.ofString(WITHOUT_MEMBERS)),
                limit);
    }

    /** Returns the document in an answer, which is the held copy after a 304. Any other status is a failure. */
    public static DocumentCopy copyIn(OwnHttpClient.Response answer, URI url, Optional<DocumentCopy> held)
            throws FetchFailure {
        int status = answer.status();
        if (status == 200) {
            Optional<String> tag = answer.headers().firstValue("ETag").filter(text -> text.matches("[ -~]{1,256}"));
            return new DocumentCopy(url, tag, answer.body());
        }
        if (status == 304 && held.isPresent() && held.get().url().equals(url)) {
            return held.get();
        }
        String said = server(url) + " answered " + status;
        if (status == 401) {
            throw new FetchFailure(Reason.AUTHENTICATION, Scope.DOCUMENT, said + ": it wants a valid access token");
        } else if (status == 403) {
            throw new FetchFailure(Reason.REFUSED, Scope.DOCUMENT, said + ": the login lacks the scope or the right");
        } else if (status / 100 == 3 && status != 304) {
            throw new FetchFailure(Reason.REFUSED, Scope.DOCUMENT, said + ", a redirect, which is never followed");
        }
        boolean passing = status / 100 == 5 || status == 408 || status == 429;
        throw new FetchFailure(passing ? Reason.UNREACHABLE : Reason.REFUSED, Scope.DOCUMENT, said);
    }

    public static FetchFailure unreadable(URI url, String why) {
        return new FetchFailure(
                Reason.REFUSED, Scope.DOCUMENT, server(url) + " sent a document that cannot be read: " + why);
    }

    /** Sends the request, and again with a new token after the first 401 of the round. */
    private OwnHttpClient.Response send(URI url, HttpRequest.Builder request, int limit) throws FetchFailure {
        request.timeout(timeout);
        if (tokens == null) {
            return exchange(url, request, limit);
        }
        String used = token == null ? tokens.next() : token;
        token = used;
        OwnHttpClient.Response answer = exchange(url, request.setHeader("Authorization", "Bearer " + used), limit);
        if (answer.status() != 401 || renewed || !tokens.refused(used)) {
            return answer;
        }
        renewed = true;
        token = tokens.next();
        return exchange(url, request.setHeader("Authorization", "Bearer " + token), limit);
    }

    private OwnHttpClient.Response exchange(URI url, HttpRequest.Builder request, int limit) throws FetchFailure {
        try {
            return http.exchange(request.build(), limit);
        } catch (IOException thrown) {
            IOException failure = HttpFailures.explained(thrown, url.getHost());
            if (!(failure instanceof SSLException)) {
                throw new FetchFailure(
                        Reason.UNREACHABLE, Scope.SERVER, "cannot reach " + server(url) + ": " + failure.getMessage());
            }
            Throwable root = failure;
            while (root.getCause() != null) {
                root = root.getCause();
            }
            String why = root instanceof CertPathBuilderException
                    ? "its certificate is not from a trusted CA"
                    : root.getMessage();
            throw new FetchFailure(Reason.TLS, Scope.SERVER, "TLS with " + server(url) + " failed: " + why);
        }
    }

    private static String server(URI url) {
        return "the document server at " + url.getAuthority();
    }

    @Override
    public void close() {
        http.close();
    }
}
