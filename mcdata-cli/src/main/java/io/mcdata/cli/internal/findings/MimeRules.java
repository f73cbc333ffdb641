package io.mcdata.cli.internal.findings;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.mcdata.mime.Body;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The rules for how parts are packed, and for SDP. */
public final class MimeRules {
    private static final Pattern BOUNDARY = Pattern.compile("(?i)boundary\\s*+=\\s*+(\"?)([^\";]{1,200}+)");
    private static final Pattern PADDED_LENGTH = Pattern.compile("(?im)^Content-Length:(?: {2,}+| *+0)\\d");
    private static final Pattern BASE64 = Pattern.compile("(?im)^Content-Transfer-Encoding: *+base64");

    private static final Pattern BINARY_TYPE = Pattern.compile("(?i)mcdata-(?:signalling|payload)(?![\\w+-])");

    private MimeRules() {}

    /** Adds the finding with the likeliest cause for a multipart that does not parse. */
    public static void unpackable(Body body, String fault, Findings findings) {
        String text = new String(body.content().toByteArray(), ISO_8859_1);
        int binary = text.lastIndexOf("\r\n\r\n");
        boolean cut = text.indexOf('\0') < 0
                && binary > 0
                && text.length() - binary <= 7
                && text.length() > binary + 4
                && text.charAt(binary + 4) < '\n';
        findings.add(
                cut ? Rule.CUT_AT_NUL : Rule.MALFORMED_BODY,
                "the body",
                cut ? "it ends where its first NUL would be, so something on the way takes it for a C string" : fault);
    }

    public static void check(Body body, List<Body> parts, Findings findings) {
        Matcher boundary = BOUNDARY.matcher(body.contentType());
        if (!body.mediaType().startsWith("multipart/") || !boundary.find()) {
            return;
        }
        String delimiter = "--" + boundary.group(2).strip();
        findings.addIf(
                parts.size() == 1,
                Rule.LONE_PART,
                "the body",
                "a single part must go under its own Content-Type, without a multipart");
        findings.addIf(
                !boundary.group(1).isEmpty() || delimiter.contains("."),
                Rule.UNUSUAL_BOUNDARY,
                "Content-Type",
                "the boundary is quoted or has a dot, which some parsers mishandle");
        String text = "\n" + new String(body.content().toByteArray(), ISO_8859_1);
        int at = text.indexOf("\n" + delimiter);
        findings.addIf(
                at > 0 && !text.substring(0, at).isBlank(),
                Rule.PREAMBLE,
                "the body",
                "there is text before the first part, which some servers refuse");
        for (int part = 1; part <= parts.size() && at >= 0; part++, at = text.indexOf("\n" + delimiter, at + 1)) {
            String headers = text.substring(at, Math.max(at, Math.min(text.indexOf("\r\n\r\n", at), at + 1_024)));
            findings.addIf(
                    BINARY_TYPE.matcher(headers).find()
                            && BASE64.matcher(headers).find(),
                    Rule.BASE64_PART,
                    "part " + part,
                    "it is in base64; other products send raw octets, and some cannot read this");
            findings.addIf(
                    PADDED_LENGTH.matcher(headers).find(),
                    Rule.PART_LENGTH,
                    "part " + part,
                    "it has a padded Content-Length of its own");
        }
    }

    static void sdp(String sdp, String requestType, Findings findings) {
        findings.addIf(
                sdp.lines().anyMatch(line -> line.matches("m=(?!message )\\w+ [1-9].*")),
                Rule.EXTRA_MEDIA,
                "the SDP",
                "it has a stream that is not MSRP");
        findings.addIf(
                // An ad hoc group has one request type for a session and for a standalone message (24.2.2.1.1).
                requestType.endsWith("sds-session") && !requestType.contains("hoc") && sdp.contains("a=sendonly"),
                Rule.SESSION_DIRECTION,
                "the SDP",
                "a session must be offered as sendrecv");
    }
}
