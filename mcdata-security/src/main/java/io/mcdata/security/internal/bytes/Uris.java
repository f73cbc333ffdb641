package io.mcdata.security.internal.bytes;

import java.util.Locale;
import java.util.regex.Pattern;

/** Checks and compares the URIs that name users, groups and servers. */
public final class Uris {
    private static final int MAX_LENGTH = 512;
    private static final String CHARACTERS = "[^\\p{Cc}\\p{Cf}\\p{Cs}\\p{Z}<>\"\\uFFFE\\uFFFF]++";
    private static final Pattern IDENTITY = Pattern.compile(CHARACTERS);
    private static final Pattern URI = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*+:" + CHARACTERS);

    private Uris() {}

    public static boolean isUri(String text) {
        return text.length() <= MAX_LENGTH && URI.matcher(text).matches();
    }

    /**
     * Returns an application's argument without the spaces around it, or throws if the argument cannot be an identity.
     * A scheme is not required, because some KMSs issue keys to servers under a name without a scheme.
     */
    public static String checked(String identity, String role) {
        String text = identity.strip();
        if (text.length() > MAX_LENGTH || !IDENTITY.matcher(text).matches()) {
            throw new IllegalArgumentException(role + " must be an ID such as sip:bob@example.org, with 1 to "
                    + MAX_LENGTH + " characters and no space, quote, angle bracket or control character");
        }
        return text;
    }

    /** Puts the scheme and the host in lower case. An IV names its author in this form, so the form is fixed. */
    public static String canonical(String uri) {
        int user = Math.max(uri.indexOf(':'), 0);
        int host = uri.lastIndexOf('@') < user ? uri.length() : uri.lastIndexOf('@');
        return uri.substring(0, user).toLowerCase(Locale.ROOT)
                + uri.substring(user, host)
                + uri.substring(host).toLowerCase(Locale.ROOT);
    }

    public static boolean areEqual(String uri, String other) {
        return canonical(uri).equals(canonical(other));
    }

    /** Whether a trusted document means that identity. Some documents add angle brackets or leave out the scheme. */
    public static boolean means(String written, String identity) {
        String uri = written.strip();
        if (uri.startsWith("<") && uri.endsWith(">")) {
            uri = uri.substring(1, uri.length() - 1);
        }
        return areEqual(uri, identity) || (!isUri(uri) && areEqual("sip:" + uri, identity));
    }
}
