package io.mcdata.sip.internal.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Hides credentials, tokens and keys in a message's bytes. The length stays, so the message still parses. */
public final class Secrets {
    private static final Pattern HEAD_END = Pattern.compile("\\n\\r?\\n|\\z");
    private static final Pattern CREDENTIALS = Pattern.compile("(?im)^(?:Proxy-)?Authorization[ \\t]*+:\\s*+"
            + "(?:Digest\\b[\\s\\S]*?[\\s,]response\\s*+=\\s*+\"?+([^\"\\s,]*+)"
            + "|(?!Digest\\b)\\S++ ([^\\r\\n]*+))");
    private static final Pattern TOKEN =
            Pattern.compile("(?i)<(?:\\w++:)?mc(?:data|ptt|video)-access-token\\b[^>]{0,200}+>\\s*+"
                    + "(?:<[^/!>][^>]{0,200}+>)?+\\s*+(?:<!\\[CDATA\\[\\s*+([ -\\\\^-~]*+)|([ -;=-~]*+))");

    /** The keys of IMS AKA (TS 24.229 7.2A.1), and of SRTP (RFC 4568), which share captures with MCData. */
    private static final Pattern AKA_KEYS = Pattern.compile("(?i)[\\s,][ci]k\\s*+=\\s*+\"?+(\\p{XDigit}++)");

    /** The server's proof in an Authentication-Info header lets a password be guessed offline (RFC 7616 3.5). */
    private static final Pattern RESPONSE_AUTH = Pattern.compile("(?i)[\\s,:]rspauth\\s*+=\\s*+\"?+([^\"\\s,]*+)");

    private static final Pattern SRTP_KEY = Pattern.compile("(?i)[ ;]inline:([A-Za-z0-9+/=]{24,}+)");

    private Secrets() {}

    /** Returns a masked copy of one message. Headers are sought only in the head, since a payload may look like one. */
    public static byte[] mask(byte[] message) {
        byte[] masked = message.clone();
        String text = new String(message, ISO_8859_1);
        int head = HEAD_END.matcher(text).results().findFirst().orElseThrow().start();
        mask(masked, CREDENTIALS.matcher(text).region(0, head));
        mask(masked, RESPONSE_AUTH.matcher(text).region(0, head));
        mask(masked, AKA_KEYS.matcher(text).region(0, head));
        mask(masked, TOKEN.matcher(text));
        if (text.contains("\na=crypto:")) {
            mask(masked, SRTP_KEY.matcher(text));
        }
        return masked;
    }

    private static void mask(byte[] bytes, Matcher secret) {
        while (secret.find()) {
            for (int group = 1; group <= secret.groupCount(); group++) {
                if (secret.start(group) >= 0) {
                    Arrays.fill(bytes, secret.start(group), secret.end(group), (byte) '*');
                }
            }
        }
    }
}
