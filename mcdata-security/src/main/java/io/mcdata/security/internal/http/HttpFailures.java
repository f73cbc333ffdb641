package io.mcdata.security.internal.http;

import java.io.IOException;
import java.net.ConnectException;
import java.net.UnknownHostException;
import java.nio.channels.UnresolvedAddressException;
import java.security.cert.CertificateException;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;

/** Names the true cause of a failed HTTP request, which the JDK's client often wraps in an exception with no text. */
public final class HttpFailures {
    private HttpFailures() {}

    /** Returns an exception whose text gives the cause. It is an {@link SSLException} if TLS has failed. */
    public static IOException explained(IOException thrown, String host) {
        Throwable root = thrown;
        SSLException tlsFailure = null;
        for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
            root = cause;
            tlsFailure = cause instanceof SSLException known ? known : tlsFailure;
        }
        if (root instanceof UnresolvedAddressException) {
            return new UnknownHostException("the name " + host + " is not known");
        } else if (root instanceof CertificateException
                && String.valueOf(root.getMessage()).matches("No (subject alternative|name matching).*")) {
            return new SSLPeerUnverifiedException("its certificate is not for the hostname " + host);
        } else if (thrown instanceof ConnectException && thrown.getMessage() == null) {
            return new ConnectException("the connection was refused, or there is no route");
        }
        return tlsFailure == null ? thrown : tlsFailure;
    }
}
