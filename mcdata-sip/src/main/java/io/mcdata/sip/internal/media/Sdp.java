package io.mcdata.sip.internal.media;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.codec.FileMetadata;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.msrp.internal.MsrpUri;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Reads the MSRP stream of a peer's session description, and writes our offers and answers (RFC 4975 clause 8, RFC
 * 6135).
 *
 * @param media every m= line
 * @param index the position in {@code media} of the MSRP stream that we use
 * @param target where to connect if we are the active side
 */
public record Sdp(
        List<String> media, int index, List<MsrpUri> path, InetSocketAddress target, Map<String, String> attributes) {
    private static final int MAX_MEDIA = 16;
    private static final int MAX_FILE_ATTRIBUTE = 4_096;
    private static final List<String> FILE_ATTRIBUTES = List.of("file-selector", "file-date", "file-description");
    private static final Pattern STREAM = Pattern.compile("(?i)message +([1-9]\\d{0,4}) +TCP/(TLS/)?MSRP\\b.*");
    private static final Pattern CLOSED_STREAM = Pattern.compile("(?i)m=message +0 +TCP/(TLS/)?MSRP\\b.*");
    private static final Pattern VERSION = Pattern.compile("(o=- \\d+ )(\\d+)");
    private static final Pattern MEDIA = Pattern.compile("([!-~]+) +[!-~]+ +([ -~]+)");
    private static final List<String> DIRECTIONS = List.of("sendonly", "recvonly", "sendrecv", "inactive");

    private static List<String> lines(List<Body> parts) throws MalformedBodyException {
        return parts.stream()
                .filter(part -> part.mediaType().equals(Body.SDP))
                .findFirst()
                .orElseThrow(() -> new MalformedBodyException("there is no SDP"))
                .content()
                .toUtf8()
                .lines()
                .map(String::strip)
                .toList();
    }

    /** Whether an offer closes its MSRP stream with port 0 and opens no other (RFC 3264 8.2, RFC 5547 8.4). */
    static boolean closesStream(List<Body> parts) throws MalformedBodyException {
        List<String> lines = lines(parts);
        return lines.stream().anyMatch(CLOSED_STREAM.asMatchPredicate())
                && lines.stream()
                        .noneMatch(line -> line.startsWith("m=")
                                && STREAM.matcher(line.substring(2)).matches());
    }

    /** Reads the first MSRP stream of the SDP among a message's parts. */
    public static Sdp of(List<Body> parts) throws MalformedBodyException {
        List<String> media = new ArrayList<>();
        Map<String, String> attributes = new HashMap<>();
        int index = -1;
        for (String line : lines(parts)) {
            String value = line.substring(Math.min(2, line.length()));
            // The stream's own lines come later than the session's, and so override them.
            boolean ours = index == media.size() - 1;
            if (line.startsWith("m=")) {
                if (!MEDIA.matcher(value).matches() || media.size() >= MAX_MEDIA) {
                    throw new MalformedBodyException("SDP: an m= line is malformed, or there are over " + MAX_MEDIA);
                }
                index = index < 0 && STREAM.matcher(value).matches() ? media.size() : index;
                media.add(value);
            } else if (ours && line.startsWith("c=")) {
                attributes.put("c=", value.substring(value.lastIndexOf(' ') + 1));
            } else if (ours && line.startsWith("a=")) {
                String[] pair = value.split(":", 2);
                String name = pair[0].toLowerCase(Locale.ROOT);
                attributes.put(
                        DIRECTIONS.contains(name) ? "direction" : name, pair.length > 1 ? pair[1].strip() : name);
            }
        }
        return of(media, index, attributes);
    }

    private static Sdp of(List<String> media, int index, Map<String, String> attributes) throws MalformedBodyException {
        Matcher stream = STREAM.matcher(index < 0 ? "" : media.get(index));
        List<MsrpUri> path = MsrpUri.path(attributes.getOrDefault("path", ""));
        if (!stream.matches() || path.isEmpty() || Integer.parseInt(stream.group(1)) > 0xFFFF) {
            throw new MalformedBodyException("SDP: there is no MSRP stream with a valid port and path");
        }
        if (path.get(0).secure() != (stream.group(2) != null)) {
            throw new MalformedBodyException("SDP: the m= line and the path disagree about TLS");
        }
        if (FILE_ATTRIBUTES.stream()
                .anyMatch(name -> attributes.getOrDefault(name, "").length() > MAX_FILE_ATTRIBUTE)) {
            throw new MalformedBodyException("SDP: an attribute of the file is too long");
        }
        // With msrp-cema, a middlebox may change the c= and m= lines and leave the path as it is (RFC 6714).
        String host = attributes.containsKey("msrp-cema") ? attributes.get("c=") : null;
        return new Sdp(
                media,
                index,
                path,
                host == null
                        ? InetSocketAddress.createUnresolved(
                                path.get(0).host(), path.get(0).port())
                        : InetSocketAddress.createUnresolved(host, Integer.parseInt(stream.group(1))),
                attributes);
    }

    boolean isSecure() {
        return path.get(0).secure();
    }

    String direction() {
        return attributes.getOrDefault("direction", "sendrecv");
    }

    /** The size in octets of the largest message that the peer takes (RFC 4975 8.6). A malformed value is no limit. */
    long maxSize() {
        String value = attributes.getOrDefault("max-size", "");
        return value.matches("\\d{1,18}") ? Long.parseLong(value) : Long.MAX_VALUE;
    }

    /** Whether the peer opens the connection. Without a setup attribute, the offerer does (RFC 4975 5.4). */
    boolean isActive(boolean asOffer) {
        return attributes.getOrDefault("setup", asOffer ? "active" : "passive").equalsIgnoreCase("active");
    }

    boolean mustBePassive() {
        return attributes.getOrDefault("setup", "").equalsIgnoreCase("passive");
    }

    /** Returns the I_MESSAGE of the key-mgmt attribute (RFC 4567), in the form of a SIP MESSAGE's MIKEY part. */
    public Optional<Body> mikey() throws MalformedBodyException {
        try {
            return Optional.ofNullable(attributes.get("key-mgmt"))
                    .filter(value -> value.startsWith("mikey "))
                    .map(value -> Body.of(
                            Body.MIKEY,
                            Base64.getDecoder().decode(value.substring(6).strip())));
        } catch (IllegalArgumentException e) {
            throw new MalformedBodyException("SDP: the key-mgmt attribute is not base64");
        }
    }

    /** Returns the file attributes of RFC 5547, which have the same syntax as the Metadata IE. */
    Optional<FileMetadata> file() {
        return Optional.ofNullable(attributes.get("file-selector"))
                .map(any -> FileMetadata.of(FILE_ATTRIBUTES.stream()
                        .filter(attributes::containsKey)
                        .map(name -> name + ":" + attributes.get(name))
                        .collect(Collectors.joining("\r\n"))));
    }

    static Body offer(MsrpUri local, String setup, OutgoingInvite dialling) {
        StringBuilder stream = new StringBuilder(stream(
                local,
                dialling.purpose(),
                dialling.purpose() == MediaPurpose.SESSION ? "sendrecv" : "sendonly",
                setup));
        dialling.parts().stream()
                .filter(part -> part.mediaType().equals(Body.MIKEY))
                .limit(1)
                .forEach(key -> stream.append(line("key-mgmt:mikey "
                        + Base64.getEncoder().encodeToString(key.content().toByteArray()))));
        if (dialling.file() != null) {
            dialling.file()
                    .text()
                    .lines()
                    .filter(each -> FILE_ATTRIBUTES.contains(each.replaceFirst("(?s):.*", "")))
                    .forEach(each -> stream.append(line(each)));
            stream.append(line("file-transfer-id:" + HeaderSyntax.token()));
        }
        return describe(local, stream.toString());
    }

    /**
     * Writes our answer to this offer. The answer declines every other stream (RFC 3264 clause 6), and repeats the
     * attributes that identify a file (RFC 5547 8.3.1).
     */
    Body answer(MsrpUri local, MediaPurpose purpose, String setup) {
        String ours = stream(
                        local,
                        purpose,
                        purpose == MediaPurpose.SESSION && direction().equals("sendrecv") ? "sendrecv" : "recvonly",
                        setup)
                + (acceptsCema(setup) ? line("msrp-cema") : "")
                + Stream.of("file-selector", "file-transfer-id")
                        .filter(attributes::containsKey)
                        .map(name -> line(name + ":" + attributes.get(name)))
                        .collect(Collectors.joining());
        return describe(
                local,
                IntStream.range(0, media.size())
                        .mapToObj(n ->
                                n == index ? ours : MEDIA.matcher(media.get(n)).replaceFirst("m=$1 0 $2\r\n"))
                        .collect(Collectors.joining()));
    }

    /** An offerer's relay that opens the connection goes by the path, so CEMA cannot apply then (RFC 6714 4.3). */
    private boolean acceptsCema(String ourSetup) {
        return attributes.containsKey("msrp-cema") && (path.size() == 1 || ourSetup.equals("active"));
    }

    /**
     * Turns our last description into the answer to a later offer. An answer must name our role (RFC 4145 4.1), and a
     * changed description has the next version (RFC 3264 clause 8).
     *
     * @param closed whether the stream gets port 0
     */
    static Body laterAnswer(Body ours, String setup, boolean closed) {
        String before = ours.content().toUtf8();
        String text = before.replace(line("setup:actpass"), line("setup:" + setup));
        if (closed) {
            text = text.replaceAll("(?m)^m=message \\d+", "m=message 0");
        }
        return text.equals(before)
                ? ours
                : Body.of(
                        Body.SDP,
                        VERSION.matcher(text)
                                .replaceFirst(origin -> "$1" + (Long.parseLong(origin.group(2)) + 1))
                                .getBytes(UTF_8));
    }

    private static String line(String attribute) {
        return "a=" + attribute + "\r\n";
    }

    private static String stream(MsrpUri local, MediaPurpose purpose, String direction, String setup) {
        return "m=message " + local.port() + (local.secure() ? " TCP/TLS/MSRP" : " TCP/MSRP") + " *\r\n"
                + line(direction) + line("path:" + local)
                + line("accept-types:" + Body.SIGNALLING + " "
                        + (purpose == MediaPurpose.FILE ? Body.FILE : Body.PAYLOAD))
                + line("setup:" + setup);
    }

    private static Body describe(MsrpUri local, String streams) {
        String address = (local.host().contains(":") ? "IN IP6 " : "IN IP4 ") + local.host();
        long id = Integer.toUnsignedLong(local.sessionId().hashCode());
        return Body.of(
                Body.SDP,
                ("v=0\r\no=- " + id + " 1 " + address + "\r\ns=-\r\nc=" + address + "\r\nt=0 0\r\n" + streams)
                        .getBytes(UTF_8));
    }
}
