package io.mcdata.cli.internal.settings;

import java.util.regex.Pattern;

/** Keeps a password that was typed into a URI (RFC 3261 19.1.1) off the wire and out of error messages. */
public final class UriPasswords {
    private static final String USER = "[^@:\\s\\[]{0,512}+";

    /** A password does not run into the next URI of a list, as the port would in "sip:host:5060,sip:ann@host". */
    private static final Pattern IN_SIP_URI = Pattern.compile("(?i)sips?:" + USER + ":(?:(?!sips?:)[^@]){0,512}+@");

    /** Matches a password to mask. A password may itself hold an at sign, so the match runs to the last at sign. */
    private static final Pattern SHOWN_IN_SIP_URI = Pattern.compile("(?i)(sips?:" + USER + ":)(?:(?!sips?:).){1,512}@");

    /** Matches a password to mask in a URL, or in a SIP URI whose scheme was left out. */
    private static final Pattern SHOWN_ELSEWHERE = Pattern.compile("(?i)(?<!sip|sips):(?:(?!sips?:)\\S){1,512}@");

    private UriPasswords() {}

    /** Throws {@link IllegalArgumentException}, without the text, if a SIP URI in the text holds a password. */
    public static String checked(String text) {
        if (IN_SIP_URI.matcher(text).find()) {
            throw new IllegalArgumentException("a SIP URI must not hold a password; write it like sip:ann@example.org,"
                    + " and give the password in MCDATA_PASSWORD or --password-file");
        }
        return text;
    }

    /** An error message that may quote what the user typed, with any password in a URI masked. */
    public static String masked(String message) {
        return SHOWN_ELSEWHERE
                .matcher(SHOWN_IN_SIP_URI.matcher(message).replaceAll("$1****@"))
                .replaceAll(":****@");
    }
}
