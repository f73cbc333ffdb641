package io.mcdata.security.internal.kms;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.mcdata.security.AccessTokenException;
import io.mcdata.security.AccessTokenSource;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.http.HttpFailures;
import io.mcdata.security.internal.http.OwnHttpClient;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** Fetches certificates and keys from a key management server (KMS) by HTTPS, with an access token (TS 33.180 D.2). */
public final class KmsClient {
    public static final String BASE_PATH = "/keymanagement/identity/v1";

    private static final String CLOSED = "the client is closed";

    /** The KMS answered with a status other than 200, or there was no usable token to send. */
    public static final class Refused extends IOException {
        private static final long serialVersionUID = 1;

        private final int status;

        Refused(int status, String message) {
            super(message);
            this.status = status;
        }

        public boolean isAboutTheRequest() {
            return status / 100 == 4;
        }

        public boolean isAboutTheToken() {
            return status == 401 || status == 403;
        }
    }

    private final URI base;
    private final AccessTokenSource tokens;
    private final @Nullable SSLContext tls;
    private final KmsMessageSecurity security;

    public KmsClient(URI url, Supplier<String> token, @Nullable SSLContext tls) {
        this(url, token, tls, KmsMessageSecurity.NONE);
    }

    public KmsClient(URI url, Supplier<String> token, @Nullable SSLContext tls, KmsMessageSecurity security) {
        if (!"https".equalsIgnoreCase(url.getScheme())
                || url.getHost() == null
                || url.getPort() > 0xFFFF
                || url.getRawUserInfo() != null
                || url.getRawQuery() != null
                || url.getRawFragment() != null) {
            throw new IllegalArgumentException("a KMS URL is like https://kms.example.org, without a user or a query");
        }
        String root = url.toString().replaceFirst("/+$", "");
        this.base = URI.create(root.endsWith(BASE_PATH) ? root : root + BASE_PATH);
        this.tokens = AccessTokenSource.of(requireNonNull(token, "token"));
        this.tls = tls;
        this.security = security;
    }

    public URI url() {
        return base;
    }

    public Session session(String user, Duration timeout) {
        return new Session(user, timeout);
    }

    /** Says that new transport keys could not be saved, if that is so. */
    public Optional<String> saveFailure() {
        return security.saveFailure();
    }

    @Override
    public String toString() {
        return "the KMS at " + base.getAuthority();
    }

    /** Makes one user's requests. The requests block, so they must not run on the event loop. */
    public final class Session {
        private final String user;
        private final Duration timeout;
        private volatile @Nullable OwnHttpClient active;
        private volatile boolean closed;

        /** The time at which the present fetch began. */
        private Instant now = Instant.EPOCH;

        /** The KMS's identity. The host's name stands in for it until a certificate has named it. */
        private String kmsUri = base.getHost();

        private Session(String user, Duration timeout) {
            this.user = user;
            this.timeout = timeout;
        }

        /**
         * Fetches the certificates and our current keys. The keys of the next period, and on request of the previous
         * period, are fetched too if the KMS gives them.
         * The KMS's clock decides which period is current, so a wrong clock here fetches no useless keys.
         */
        public KmsKeys fetch(Instant now, boolean previous) throws IOException, SecurityFault {
            this.now = now;
            KmsKeys keys = ask("/init", KmsResponses::certificates);
            if (keys.certificates().isEmpty() && !keys.revoked().isEmpty()) {
                return keys;
            }
            KmsCertificate home = keys.certificates().stream()
                    .filter(certificate -> !certificate.external())
                    .findFirst()
                    .orElseThrow(() -> new SecurityFault("it sent no certificate of its own that is in force"));
            kmsUri = home.uri();
            String own = "/keyprov/" + URLEncoder.encode(user, UTF_8).replace("+", "%20");
            keys = keys.plus(keySets(own, keys));
            long byOurClock = home.periods().at(now);
            long period = keys.keySets().stream()
                    .map(KeySet::period)
                    .min(Comparator.comparingLong(each -> Math.abs(each - byOurClock)))
                    .orElse(byOurClock);
            if (previous) {
                // The period's last second, because a KMS may refuse a time that is more than one period back.
                keys = keySetsAt(own, home.periods().start(period).minusSeconds(1), keys)
                        .plus(keys);
            }
            keys = keySetsAt(own, home.periods().start(period + 1), keys).plus(keys);
            return optional(() -> ask("/certcache", KmsResponses::certificates)).plus(keys);
        }

        private KmsKeys keySetsAt(String path, Instant time, KmsKeys known) {
            long ntpSeconds = time.getEpochSecond() - KeyPeriods.NTP_EPOCH;
            return optional(() -> keySets(path + "/" + HexFormat.of().toHexDigits(ntpSeconds << 32), known));
        }

        private KmsKeys keySets(String path, KmsKeys known) throws IOException, SecurityFault {
            return ask(
                    path,
                    response -> KmsResponses.keySets(
                            response, KmsResponses.certificates(response).plus(known)));
        }

        private KmsKeys ask(String path, KmsMessageSecurity.Reader reader) throws IOException, SecurityFault {
            return security.exchange(
                    new KmsMessageSecurity.Request(user, kmsUri, base + path, path, now),
                    body -> post(path, body),
                    reader);
        }

        /** Makes a request that a KMS need not support, and takes any failure as an empty answer. */
        private KmsKeys optional(Fetch fetch) {
            try {
                return fetch.get();
            } catch (IOException | SecurityFault e) {
                return KmsKeys.NONE;
            }
        }

        /** Sends a request, and repeats the request once if the KMS refuses a token that can be renewed. */
        private byte[] post(String path, byte[] body) throws IOException {
            String token = token();
            try {
                return post(path, body, token);
            } catch (Refused e) {
                if (e.status == 401 && tokens.refused(token)) {
                    return post(path, body, token());
                }
                throw e;
            }
        }

        /** Sends one request on a connection of its own. */
        private byte[] post(String path, byte[] body, String token) throws IOException {
            HttpRequest request = HttpRequest.newBuilder(URI.create(base + path))
                    .timeout(timeout)
                    .header("Authorization", "Bearer " + token)
                    .header("Content-Type", "application/xml")
                    .header("Accept", "application/xml")
                    .POST(
                            body.length == 0
                                    ? HttpRequest.BodyPublishers.noBody()
                                    : HttpRequest.BodyPublishers.ofByteArray(body))
                    .build();
            try (OwnHttpClient http = new OwnHttpClient(tls)) {
                active = http;
                if (closed) {
                    throw new IOException(CLOSED);
                }
                OwnHttpClient.Answer answer = send(http, request);
                if (answer.status() != 200) {
                    throw new Refused(answer.status(), "it answered " + answer.status() + likelyCause(answer));
                }
                return answer.body().toByteArray();
            } finally {
                active = null;
            }
        }

        /** A KMS refuses a signed request whose time is wrong, and its Date header then shows the cause. */
        private String likelyCause(OwnHttpClient.Answer answer) {
            return answer.status() == 400 || answer.status() == 403
                    ? security.likelyCause(answer.headers().firstValue("Date").flatMap(KmsClient::httpDate), now)
                    : "";
        }

        private OwnHttpClient.Answer send(OwnHttpClient http, HttpRequest request) throws IOException {
            try {
                return http.fetch(request, KmsXml.MAX_SIZE);
            } catch (IOException e) {
                throw HttpFailures.explained(e, base.getHost());
            }
        }

        private String token() throws IOException {
            String value;
            try {
                value = tokens.get().strip();
            } catch (AccessTokenException e) {
                throw new IOException(e.getMessage(), e);
            } catch (RuntimeException e) {
                throw new Refused(
                        401, "the token supplier threw " + e.getClass().getName());
            }
            if (!value.matches("[!-~]++")) {
                throw new Refused(401, "the token must be printable ASCII without spaces");
            }
            return value;
        }

        /** Ends the request that is under way, and refuses later requests. Any thread may call this method. */
        public void close() {
            closed = true;
            OwnHttpClient http = active;
            if (http != null) {
                http.abort(CLOSED);
            }
        }
    }

    private static Optional<Instant> httpDate(String text) {
        try {
            return Optional.of(Instant.from(DateTimeFormatter.RFC_1123_DATE_TIME.parse(text)));
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }

    private interface Fetch {
        KmsKeys get() throws IOException, SecurityFault;
    }
}
