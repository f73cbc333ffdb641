package io.mcdata.sip.internal.net;

import java.security.cert.CertificateException;
import java.util.regex.Pattern;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;

/** Tells a TLS handshake that failed on its settings from a handshake that the network cut. */
public final class TlsRefusals {
    /** The JDK gives a peer's alert, and a peer that does not speak TLS, only as text. */
    private static final Pattern REFUSAL =
            Pattern.compile("(?i)received fatal alert: (?!internal_error)|unrecognized SSL message");

    private TlsRefusals() {}

    /** Whether either side refused the other's certificate or protocol, so that another try would end the same way. */
    public static boolean isRefusal(Throwable thrown) {
        for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
            if (cause instanceof CertificateException
                    || cause instanceof SSLPeerUnverifiedException
                    || (cause instanceof SSLException
                            && REFUSAL.matcher(String.valueOf(cause.getMessage()))
                                    .find())) {
                return true;
            }
        }
        return false;
    }
}
