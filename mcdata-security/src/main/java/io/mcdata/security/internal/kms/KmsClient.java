package io.mcdata.security.internal.kms;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.mcdata.security.internal.bytes.SecurityFault;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.URLEncoder;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.function.Supplier;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** Where a KMS is, and how to be let in (D.2). */
public final class KmsClient {
    public static final String BASE_PATH = "/keymanagement/identity/v1";

    /** An answer other than 200. */
    public static final class Refused extends IOException {
        private static final long serialVersionUID = 1;

        private final int status;

        Refused(int status, String message) {
            super(message);
            this.status = status;
        }

        public boolean isAboutTheToken() {
            return status == 401 || status == 403;
        }
    }

    private final URI base;
    private final Supplier<String> token;
    private final @Nullable SSLContext tls;

    public KmsClient(URI url, Supplier<String> token, @Nullable SSLContext tls) {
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
        this.token = requireNonNull(token, "token");
        this.tls = tls;
    }

    public Session session(String user, Duration timeout) {
        return new Session(user, timeout);
    }

    @Override
    public String toString() {
        return "the KMS at " + base.getAuthority();
    }

    /** One user's requests. They wait, so they are not for an I/O thread. */
    public final class Session {
        private final String user;
        private final Duration timeout;
        private volatile @Nullable HttpsURLConnection active;
        private volatile boolean closed;

        private Session(String user, Duration timeout) {
            this.user = user;
            this.timeout = timeout;
        }

        /**
         * The certificates, our current keys, and if the KMS gives them, the next period's and the previous period's.
         * The KMS's clock decides which period is current, so a wrong clock here fetches no useless keys.
         */
        public KmsKeys fetch(Instant now, boolean previous) throws IOException, SecurityFault {
            KmsKeys keys = KmsResponses.certificates(post("/init"));
            if (keys.certificates().isEmpty() && !keys.revoked().isEmpty()) {
                return keys;
            }
            KmsCertificate home = keys.certificates().stream()
                    .filter(certificate -> !certificate.external())
                    .findFirst()
                    .orElseThrow(() -> new SecurityFault("it sent no certificate of its own that is in force"));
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
            return optional(() -> KmsResponses.certificates(post("/certcache"))).plus(keys);
        }

        private KmsKeys keySetsAt(String path, Instant time, KmsKeys known) {
            long ntpSeconds = time.getEpochSecond() - KeyPeriods.NTP_EPOCH;
            return optional(() -> keySets(path + "/" + HexFormat.of().toHexDigits(ntpSeconds << 32), known));
        }

        private KmsKeys keySets(String path, KmsKeys known) throws IOException, SecurityFault {
            KmsXml response = post(path);
            return KmsResponses.keySets(
                    response, KmsResponses.certificates(response).plus(known));
        }

        /** A KMS need not offer these. */
        private KmsKeys optional(Fetch fetch) {
            try {
                return fetch.get();
            } catch (IOException | SecurityFault e) {
                return KmsKeys.NONE;
            }
        }

        /**
         * The request has no body: a body belongs to the optional signed extension (D.2.2), and real KMSs refuse an
         * unsigned one. The JDK's newer HTTP client is not used, because its thread cannot be ended before Java 21.
         */
        private KmsXml post(String path) throws IOException, SecurityFault {
            HttpsURLConnection connection = open(URI.create(base + path));
            active = connection;
            try {
                if (closed) {
                    throw new IOException("the client is closed");
                }
                connection.getOutputStream().close();
                if (connection.getResponseCode() != 200) {
                    throw new Refused(connection.getResponseCode(), "it answered " + connection.getResponseCode());
                }
                return KmsXml.parse(read(connection.getInputStream()));
            } finally {
                connection.disconnect();
            }
        }

        private HttpsURLConnection open(URI url) throws IOException {
            HttpsURLConnection connection = (HttpsURLConnection) url.toURL().openConnection();
            if (tls != null) {
                connection.setSSLSocketFactory(tls.getSocketFactory());
            }
            // Asked only when the name does not match. A host may have set a lenient default for the whole JVM.
            connection.setHostnameVerifier((host, session) -> false);
            // The token must not follow a redirect to another host.
            connection.setInstanceFollowRedirects(false);
            connection.setConnectTimeout((int) Math.max(1, timeout.toMillis()));
            connection.setReadTimeout((int) Math.max(1, timeout.toMillis()));
            connection.setUseCaches(false);
            connection.setDoOutput(true);
            connection.setRequestMethod("POST");
            connection.setRequestProperty("Authorization", "Bearer " + token());
            connection.setRequestProperty("Content-Type", "application/xml");
            connection.setRequestProperty("Accept", "application/xml");
            connection.setRequestProperty("Connection", "close");
            return connection;
        }

        private String token() throws Refused {
            String value;
            try {
                value = token.get().strip();
            } catch (RuntimeException e) {
                throw new Refused(
                        401, "the token supplier threw " + e.getClass().getName());
            }
            if (!value.matches("[!-~]++")) {
                throw new Refused(401, "the token must be printable ASCII without spaces");
            }
            return value;
        }

        private byte[] read(InputStream in) throws IOException {
            long deadline = System.nanoTime() + timeout.toNanos();
            ByteArrayOutputStream body = new ByteArrayOutputStream();
            byte[] buffer = new byte[8192];
            for (int count = in.read(buffer); count >= 0 && body.size() <= KmsXml.MAX_SIZE; count = in.read(buffer)) {
                body.write(buffer, 0, count);
                if (System.nanoTime() - deadline > 0) {
                    throw new SocketTimeoutException("its answer took too long");
                }
            }
            return body.toByteArray();
        }

        /** From any thread. Ends the request under way. */
        public void close() {
            closed = true;
            HttpsURLConnection connection = active;
            if (connection != null) {
                connection.disconnect();
            }
        }
    }

    private interface Fetch {
        KmsKeys get() throws IOException, SecurityFault;
    }
}
