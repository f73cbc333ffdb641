package io.mcdata.oidc.internal.flow;

import java.net.URI;
import java.util.Locale;

/** The rules for the URLs of an identity server. */
public final class HttpsUrls {
    private HttpsUrls() {}

    /** Whether the URL is an HTTPS URL with a host, and with no user. */
    public static boolean isUsable(URI url) {
        return "https".equalsIgnoreCase(url.getScheme())
                && url.getHost() != null
                && url.getPort() <= 0xFFFF
                && url.getRawUserInfo() == null;
    }

    /** Returns the scheme, host and port (RFC 6454). An error may show these, while a query may hold a secret. */
    static String origin(URI url) {
        int port = url.getPort() < 0 && isUsable(url) ? 443 : url.getPort();
        return (url.getScheme() + "://" + url.getHost() + (port < 0 ? "" : ":" + port)).toLowerCase(Locale.ROOT);
    }

    static boolean haveOneOrigin(URI first, URI second) {
        return isUsable(first) && isUsable(second) && origin(first).equals(origin(second));
    }

    static String withoutLastSlash(String url) {
        return url.endsWith("/") ? url.substring(0, url.length() - 1) : url;
    }

    /** Resolves a link as a browser does. {@link URI#resolve} drops the last segment for a link that has no path. */
    static URI resolve(URI page, String link) {
        String target = link.strip().replaceFirst("#.*", "").replace(" ", "%20").replace("|", "%7C");
        try {
            if (target.isEmpty()) {
                return page;
            }
            return target.startsWith("?")
                    ? URI.create(page.toString().replaceFirst("[?#].*", "") + target)
                    : page.resolve(target);
        } catch (IllegalArgumentException e) {
            throw LoginFailures.refused("the identity server sent a link that is no URL");
        }
    }
}
