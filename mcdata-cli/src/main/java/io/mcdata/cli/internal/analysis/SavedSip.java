package io.mcdata.cli.internal.analysis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.mcdata.cli.internal.capture.Splitter;
import io.mcdata.cli.internal.capture.Traffic;
import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.codec.internal.SavedText;
import io.mcdata.sip.internal.wire.Frame;
import io.mcdata.sip.internal.wire.Framer;
import io.mcdata.sip.internal.wire.Secrets;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the SIP or MSRP messages in a file, and undoes what an editor did to them where that is certain. */
public final class SavedSip {
    private static final Pattern LENGTH = Pattern.compile("(?im)^(?:content-length|l)[ \\t]*+:[ \\t]*+(\\d{1,9})");
    private static final Pattern START = Pattern.compile("(?i)SIP/2\\.0 |[A-Z]++ \\S++ SIP/\\d");

    private static final Pattern RAW_PART =
            Pattern.compile("(?i)mcdata-(?:signalling|payload)[ \\t]*+\\r?\\n(?:Content-(?!Transfer-Encoding: "
                    + "*+base64)[^\\n]{0,200}+\\n){0,8}+\\r?\\n(?!<)(?=[^A-Za-z0-9+/]|.[^A-Za-z0-9+/])");

    /**
     * Matches a binary part whose NULs were blanked: a type octet, and then a space or a dot in place of the date's
     * first octet.
     */
    private static final Pattern BLANKED = Pattern.compile("[\\x01-\\x09.]{1,2}?[ .]");

    private SavedSip() {}

    /** Returns false if the bytes are not SIP. Credentials and tokens are masked. */
    public static boolean forEach(byte[] bytes, MessageExplainer explainer, Consumer<ExplainedMessage> action) {
        String text = text(bytes);
        if (!START.matcher(text).lookingAt()) {
            return false;
        }
        // Real binary parts are hardly ever valid Unicode, and a replacement character is never among them.
        boolean recoded = text.contains("\u00EF\u00BF\u00BD")
                || SavedText.unicode(bytes)
                        .filter(whole -> whole.length() < bytes.length - 3)
                        .isPresent();
        byte[] rest = mended(withCrLf(text)).getBytes(ISO_8859_1);
        for (int offset = 0; offset < rest.length; ) {
            Frame frame =
                    rest[offset] >= 0 && rest[offset] <= ' ' ? null : Framer.whole(rest, offset, rest.length - offset);
            if (frame != null) {
                byte[] masked = Secrets.mask(frame.bytes().toByteArray());
                ExplainedMessage decoded =
                        explainer.sip(requireNonNullElse(Framer.whole(masked, 0, masked.length), frame), frame);
                damage(new String(masked, ISO_8859_1), decoded.error().isPresent(), recoded)
                        .map(how -> withoutBody(masked, explainer, how))
                        .ifPresentOrElse(action, () -> action.accept(decoded));
            }
            offset = frame == null
                    ? offset + 1
                    : frame.fault() == null ? offset + frame.bytes().length() : rest.length;
        }
        return true;
    }

    /** Restores CRLF in text that was saved with LF, if only CRLF makes the Content-Lengths fit. */
    private static String withCrLf(String text) {
        if (text.contains("\r") || RAW_PART.matcher(text).find() || frames(text)) {
            return text;
        }
        String restored = text.replace("\n", "\r\n") + "\r\n";
        return frames(restored) ? restored : text;
    }

    private static boolean frames(String text) {
        Framer framer = new Framer(new ByteArrayInputStream(text.getBytes(ISO_8859_1)), () -> {});
        try {
            Frame frame = framer.next();
            while (frame != null && frame.fault() == null) {
                frame = framer.next();
            }
            return frame == null;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Restores MSRP frames to their form on the wire. Returns nothing if the bytes are not MSRP. */
    public static Optional<byte[]> msrp(byte[] bytes) {
        String text = text(bytes);
        if (Splitter.startsAt(text.getBytes(ISO_8859_1), 0, text.length()) != Traffic.Protocol.MSRP) {
            return Optional.empty();
        }
        boolean crLf = text.matches("(?s)[^\n]*\r\n.*");
        if (RAW_PART.matcher(text).find()
                && (!crLf
                        || SavedText.unicode(bytes)
                                .filter(whole -> whole.length() < bytes.length - 3)
                                .isPresent())) {
            throw CommandFailure.badInput(
                    "an editor has damaged the binary body; give the capture, or a hex dump, instead");
        }
        return Optional.of(((crLf ? text : text.replace("\n", "\r\n")) + "\r\n").getBytes(ISO_8859_1));
    }

    /** One character for each octet, without a byte order mark or blank lines in front. */
    private static String text(byte[] bytes) {
        byte[] plain =
                SavedText.unicode(bytes).map(text -> text.getBytes(UTF_8)).orElse(bytes);
        return new String(plain, ISO_8859_1).replaceFirst("^(\u00EF\u00BB\u00BF)?\\s*+", "");
    }

    /**
     * Restores line ends, but only where Content-Length then fits exactly. In a binary body, which is known by its
     * NULs, only the end is mended.
     */
    private static String mended(String text) {
        String lines = text.indexOf('\0') >= 0
                ? text
                : text.lines().map(String::stripTrailing).collect(Collectors.joining("\r\n"));
        return Stream.of(text, lines)
                .map(String::stripTrailing)
                .filter(SavedSip::fits)
                .findFirst()
                .map(whole -> whole + "\r\n\r\n")
                .orElse(text);
    }

    /** Whether the text is one multipart message that lacks only the line ends after its closing delimiter. */
    private static boolean fits(String text) {
        int headEnd = text.indexOf("\r\n\r\n");
        Matcher length = LENGTH.matcher(text).region(0, Math.max(headEnd, 0));
        return text.endsWith("--")
                && length.find()
                && List.of(0, 2, 4).contains(headEnd + 4 + Integer.parseInt(length.group(1)) - text.length());
    }

    /**
     * Describes what an editor has done to a raw binary part. Such a part cannot be trusted, even if its bytes happen
     * to decode.
     */
    private static Optional<String> damage(String message, boolean faulty, boolean recoded) {
        Matcher part = RAW_PART.matcher(message);
        if (!part.find()) {
            return Optional.empty();
        }
        if (message.charAt(message.indexOf('\n') - 1) != '\r' || message.endsWith("--\r")) {
            return Optional.of("its line ends were changed");
        }
        if (message.indexOf('\0') < 0
                && BLANKED.matcher(message).region(part.end(), message.length()).lookingAt()) {
            return Optional.of("its NULs were replaced");
        }
        return Optional.of("it was saved in another encoding").filter(how -> faulty && recoded);
    }

    private static ExplainedMessage withoutBody(byte[] message, MessageExplainer explainer, String how) {
        String head = new String(message, ISO_8859_1).split("\\r?\\n\\r?\\n", 2)[0] + "\r\n\r\n";
        ExplainedMessage decoded =
                explainer.sip(requireNonNull(Framer.whole(head.getBytes(ISO_8859_1), 0, head.length())));
        decoded.excuse("an editor has damaged the binary body: " + how + "; give the capture, or a hex dump, instead");
        return decoded;
    }
}
