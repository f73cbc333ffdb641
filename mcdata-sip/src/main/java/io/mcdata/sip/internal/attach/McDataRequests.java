package io.mcdata.sip.internal.attach;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import javax.sip.header.ContentTypeHeader;
import javax.sip.message.Request;

/** Tells a new MCData request from the host's own, such as a plain message, a voice call, or MCPTT's requests. */
final class McDataRequests {
    /** The feature tags and the ICSI of TS 24.282 Annex C. An ICSI's colons may be escaped, so none is matched. */
    private static final Pattern SERVICE =
            Pattern.compile("(?i)\\+g\\.3gpp\\.mcdata\\b|3gpp-service\\.ims\\.icsi\\.mcdata\\b");

    /** JAIN-SIP keeps the compact form of Accept-Contact under its own name. */
    private static final List<String> SERVICE_HEADERS = List.of("Accept-Contact", "a", "P-Asserted-Service");

    /** A header line that gives one of MCData's media types. A text that only mentions such a type does not match. */
    private static final Pattern MEDIA_TYPE =
            Pattern.compile("(?i)\\nContent-Type[ \\t]*+:\\s*+application/vnd\\.3gpp\\.mcdata-");

    private static final Pattern MULTIPART = Pattern.compile("(?i)Content-Type[ \\t]*+:\\s*+multipart/");

    private McDataRequests() {}

    /** Not every server sends the service headers, so the types of the body's parts count too. */
    static boolean isMcData(Request request) {
        return (request.getMethod().equals(Request.MESSAGE)
                        || request.getMethod().equals(Request.INVITE))
                && (namesService(request) || hasMcDataBody(request));
    }

    private static boolean namesService(Request request) {
        return SERVICE_HEADERS.stream()
                .flatMap(name -> lines(request, name).stream())
                .anyMatch(line -> SERVICE.matcher(line).find());
    }

    private static boolean hasMcDataBody(Request request) {
        byte[] content = request.getRawContent();
        if (content == null) {
            return false;
        }
        return lines(request, ContentTypeHeader.NAME).stream()
                .map(line -> MULTIPART.matcher(line).lookingAt() ? new String(content, ISO_8859_1) : "\n" + line)
                .anyMatch(headerLines -> MEDIA_TYPE.matcher(headerLines).find());
    }

    /** The header's lines, with those that the stack could not parse and has set aside, as it does for valid forms. */
    private static List<String> lines(Request request, String name) {
        List<String> lines = new ArrayList<>();
        for (Iterator<?> headers = request.getHeaders(name); headers.hasNext(); ) {
            lines.add(headers.next().toString());
        }
        for (Iterator<?> unparsed = request.getUnrecognizedHeaders(); unparsed.hasNext(); ) {
            String line = unparsed.next().toString();
            if (line.split(":", 2)[0].strip().equalsIgnoreCase(name)) {
                lines.add(line);
            }
        }
        return lines;
    }
}
