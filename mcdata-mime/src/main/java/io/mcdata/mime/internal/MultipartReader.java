package io.mcdata.mime.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import jakarta.mail.MessagingException;
import jakarta.mail.internet.InternetHeaders;
import jakarta.mail.internet.MimeBodyPart;
import jakarta.mail.internet.MimeMultipart;
import jakarta.mail.internet.MimeUtility;
import jakarta.mail.util.ByteArrayDataSource;
import jakarta.mail.util.LineInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads one level of a multipart with Jakarta Mail's parser, made strict about the framing and reusable. */
public final class MultipartReader extends MimeMultipart {
    public static final int MAX_PARTS = 1024;

    private static final int MAX_PART_HEADER_LINES = 64;

    /** Unquoted boundaries with '=' or ':' are common, and Jakarta Mail's ContentType refuses them. */
    private static final Pattern BOUNDARY =
            Pattern.compile("(?i);\\s*+boundary\\s*+=\\s*+(?:\"([ !#-\\[\\]-~]{1,200}+)\"|([!#-:<-\\[\\]-~]{1,200}+))");

    private final MimeBodyPart placeholder = new MimeBodyPart();
    private final List<Body> found = new ArrayList<>();

    public synchronized List<Body> read(Body body) throws MalformedBodyException {
        Matcher boundary = BOUNDARY.matcher(body.contentType());
        if (!boundary.find()) {
            throw new MalformedBodyException("multipart", "the Content-Type has no usable boundary");
        }
        contentType = "multipart/mixed;boundary=\"" + requireNonNullElse(boundary.group(1), boundary.group(2)) + '"';
        ds = source(body.content().toByteArray());
        parsed = false;
        try {
            parse();
            return List.copyOf(found);
        } catch (BadPart e) {
            throw new MalformedBodyException("multipart", "part " + (found.size() + 1) + " " + e.getMessage());
        } catch (MessagingException e) {
            throw new MalformedBodyException(
                    "multipart",
                    String.valueOf(e.getMessage()).contains("start boundary")
                            ? "the boundary does not occur in the body"
                            : "no closing delimiter, so the body may be cut off");
        } finally {
            found.clear();
            parts.clear();
            preamble = null;
            ds = source(new byte[0]);
        }
    }

    /** Gives a plain stream, because Jakarta Mail would read a shared stream without calling the methods below. */
    private ByteArrayDataSource source(byte[] bytes) {
        return new ByteArrayDataSource(bytes, contentType) {
            @Override
            public InputStream getInputStream() {
                return new ByteArrayInputStream(bytes);
            }
        };
    }

    /** Replaces the JVM-wide switches, which default to lenient. */
    @Override
    protected void initializeProperties() {
        ignoreMissingEndBoundary = false;
        ignoreMissingBoundaryParameter = false;
    }

    @Override
    protected InternetHeaders createInternetHeaders(InputStream in) throws MessagingException {
        InternetHeaders headers = new PartHeaders();
        LineInputStream lines = streamProvider.inputLineStream(in, false);
        try {
            int count = 0;
            for (String line = lines.readLine(); line != null && !line.isEmpty(); line = lines.readLine()) {
                if (++count > MAX_PART_HEADER_LINES) {
                    throw new BadPart("has more than " + MAX_PART_HEADER_LINES + " header lines");
                }
                headers.addHeaderLine(count == 1 ? line.strip() : line);
            }
        } catch (IOException e) {
            throw new BadPart("has unreadable headers");
        }
        return headers;
    }

    @Override
    protected MimeBodyPart createMimeBodyPart(InternetHeaders headers, byte[] content) throws MessagingException {
        if (found.size() == MAX_PARTS) {
            throw new BadPart("is over the limit of " + MAX_PARTS);
        }
        String type = header(headers, "Content-Type", "text/plain");
        Body part;
        try {
            part = Body.of(type, decode(header(headers, "Content-Transfer-Encoding", "binary"), content));
        } catch (BadPart e) {
            if (!type.toLowerCase(Locale.ROOT).contains("location-info+xml")) {
                throw e;
            }
            // A bad location part must not cost the emergency alert beside it. Whoever reads the empty part reports it.
            part = Body.of(type, new byte[0]);
        }
        String id = header(headers, "Content-ID", "");
        boolean bracketed = id.startsWith("<") && id.endsWith(">");
        found.add(id.isEmpty() ? part : part.withContentId(bracketed ? id.substring(1, id.length() - 1) : id));
        return placeholder;
    }

    private static String header(InternetHeaders headers, String name, String absent) {
        return requireNonNullElse(headers.getHeader(name, null), absent)
                .replace('\r', ' ')
                .replace('\n', ' ')
                .strip();
    }

    private static byte[] decode(String encoding, byte[] content) throws MessagingException {
        try {
            return switch (encoding.toLowerCase(Locale.ROOT)) {
                case "binary", "8bit", "7bit" -> content;
                // The MIME decoders skip stray characters, which would shift every later byte without a word.
                case "base64" -> Base64.getDecoder().decode(new String(content, ISO_8859_1).replaceAll("\\s+", ""));
                case "quoted-printable" ->
                    MimeUtility.decode(new ByteArrayInputStream(content), "quoted-printable")
                            .readAllBytes();
                default -> throw new BadPart("has an unknown Content-Transfer-Encoding");
            };
        } catch (IllegalArgumentException | IOException e) {
            throw new BadPart("does not match its Content-Transfer-Encoding");
        }
    }

    /** Starts empty, without the place-holders for e-mail headers. */
    private static final class PartHeaders extends InternetHeaders {
        PartHeaders() {
            headers.clear();
        }
    }

    private static final class BadPart extends MessagingException {
        private static final long serialVersionUID = 1;

        BadPart(String message) {
            super(message);
        }
    }
}
