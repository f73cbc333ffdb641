package io.mcdata.msrp.internal;

import static java.util.Objects.requireNonNullElse;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An MSRP URI (RFC 4975 clause 6). The host is in lower case and without brackets, so that equal URIs are equal values.
 */
public record MsrpUri(boolean secure, String host, int port, String sessionId) {
    private static final int DEFAULT_PORT = 2_855;
    private static final int MAX_HOPS = 8;
    private static final Pattern FORM = Pattern.compile(
            "(?i)msrp(s?)://(?:[^@/\\s]{1,255}+@)?(?:\\[([0-9a-f:.]{2,45})]|([\\w.-]{1,253}+))(?::(\\d{1,5}))?"
                    + "(?:/([\\w.~+=/-]{1,255}+))?;tcp(?:;[!-~]{0,255})?");

    /** Makes a URI with a session ID that nobody can guess, since that ID alone admits a connection. */
    public static MsrpUri fresh(boolean secure, InetAddress address, int port) {
        return new MsrpUri(secure, address.getHostAddress().replaceFirst("%.*", ""), port, Frames.token());
    }

    /** Reads a list of URIs with spaces between them. Returns an empty list if any URI is malformed. */
    public static List<MsrpUri> path(String text) {
        List<MsrpUri> path = new ArrayList<>();
        for (String each : text.strip().split("\\s+", MAX_HOPS)) {
            Matcher uri = FORM.matcher(each);
            if (!uri.matches()) {
                return List.of();
            }
            int port = uri.group(4) == null ? DEFAULT_PORT : Integer.parseInt(uri.group(4));
            if (port > 0xFFFF) {
                return List.of();
            }
            path.add(new MsrpUri(
                    !uri.group(1).isEmpty(),
                    requireNonNullElse(uri.group(2), uri.group(3)).toLowerCase(Locale.ROOT),
                    port,
                    requireNonNullElse(uri.group(5), "")));
        }
        return List.copyOf(path);
    }

    @Override
    public String toString() {
        return (secure ? "msrps://" : "msrp://") + (host.contains(":") ? "[" + host + "]" : host) + ":" + port
                + (sessionId.isEmpty() ? "" : "/" + sessionId) + ";tcp";
    }
}
