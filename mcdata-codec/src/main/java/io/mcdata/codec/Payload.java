package io.mcdata.codec;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.mcdata.codec.MalformedMessageException.Reason;
import java.nio.charset.Charset;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * One Payload IE (15.2.13). A payload is its type and its bytes; the subclass gives the typed view. {@link
 * #toString()} leaves out the content. A later release may add subclasses.
 */
public abstract sealed class Payload {
    /** The most data in one payload: the length field also counts the content type. */
    public static final int MAX_SIZE = Coding.MAX_VALUE_SIZE - 1;

    private final PayloadType type;
    private final Octets data;

    private Payload(PayloadType type, Octets data) {
        Coding.checkSize("a payload", data.length(), 0, MAX_SIZE);
        this.type = type;
        this.data = data;
    }

    /** TEXT, in UTF-8. */
    public static Text text(String text) {
        return new Text(PayloadType.TEXT, Octets.utf8(text));
    }

    public static Text hyperlinks(String url) {
        return new Text(PayloadType.HYPERLINKS, Octets.utf8(url));
    }

    public static Text fileUrl(String url) {
        return new Text(PayloadType.FILEURL, Octets.utf8(url));
    }

    public static Binary binary(byte[] data) {
        return new Binary(PayloadType.BINARY, Octets.copyOf(data));
    }

    public static Location location(Position position) {
        return new Location(position.toOctets());
    }

    /** Metres above the WGS 84 ellipsoid, or below it if negative; at most 32767 either way (TS 23.032 6.3). */
    public static Altitude altitude(int metres) {
        if (metres < -Short.MAX_VALUE || metres > Short.MAX_VALUE) {
            throw new IllegalArgumentException("altitude must be between -32767 and 32767 m, not " + metres);
        }
        return new Altitude(
                new Output(2).number(metres < 0 ? 0x8000 | -metres : metres, 2).toOctets());
    }

    /** When a position was taken, in UTC and to 10 microseconds, within the years 0 to 9999. */
    public static Timestamp timestamp(Instant time) {
        byte[] text = PayloadText.formatTimestamp(time).getBytes(US_ASCII);
        return new Timestamp(
                new Output(1 + text.length).number(text.length, 1).bytes(text).toOctets());
    }

    /** The id, 0 to 65535, of one of the group's operational values (14.2), as two octets. */
    public static EnhancedStatus enhancedStatus(int id) {
        return enhancedStatus(id, StatusCoding.BINARY);
    }

    public static EnhancedStatus enhancedStatus(int id, StatusCoding coding) {
        if (id < 0 || id > EnhancedStatus.MAX_ID) {
            throw new IllegalArgumentException("a status id must be between 0 and 65535, not " + id);
        }
        return new EnhancedStatus(
                coding == StatusCoding.TEXT
                        ? Octets.utf8(Integer.toString(id))
                        : new Output(2).number(id, 2).toOctets());
    }

    /**
     * CODED TEXT: the text after the IANA number of its charset.
     *
     * @throws IllegalArgumentException if the charset cannot hold the text, or is not one that the docs list
     */
    public static CodedText codedText(String text, Charset charset) {
        int mibEnum = PayloadText.mibEnum(charset);
        if (!charset.newEncoder().canEncode(text)) {
            throw new IllegalArgumentException(charset + " cannot hold this text");
        }
        return new CodedText(
                new Output(2).number(mibEnum, 2).bytes(text.getBytes(charset)).toOctets());
    }

    /**
     * A payload of any type from its data.
     *
     * @throws IllegalArgumentException if the data has a size that the type does not allow
     */
    public static Payload of(PayloadType type, Octets data) {
        try {
            return read(type.code(), data);
        } catch (BadValue e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    static Payload read(int code, Octets data) throws BadValue {
        PayloadType type = PayloadType.of(code);
        int size = data.length();
        return switch (type) {
            case TEXT, HYPERLINKS, FILEURL -> new Text(type, data);
            case BINARY, INTERWORKING -> new Binary(type, data);
            case ENHANCED_STATUS -> new EnhancedStatus(data);
            case LOCATION -> new Location(sized(type, data, size == Position.SIZE, "6 octets"));
            case LOCATION_ALTITUDE -> new Altitude(sized(type, data, size == 2, "2 octets"));
            case CODED_TEXT -> new CodedText(sized(type, data, size >= 2, "a 2-octet charset, then text"));
            case LOCATION_TIMESTAMP ->
                new Timestamp(sized(
                        type, data, size > 0 && (data.array()[0] & 0xFF) == size - 1, "a length, then that much text"));
        };
    }

    private static Octets sized(PayloadType type, Octets data, boolean fits, String expected) throws BadValue {
        if (!fits) {
            throw new BadValue(Reason.BAD_LENGTH, type.title() + " data must be " + expected + ", but is " + data);
        }
        return data;
    }

    public final PayloadType type() {
        return type;
    }

    /** The bytes after the content type, exactly as sent. */
    public final Octets data() {
        return data;
    }

    /** The content in words, for people. It may quote a peer's text, control characters included. */
    public abstract String describe();

    @Override
    public final boolean equals(@Nullable Object other) {
        return other instanceof Payload payload && type == payload.type && data.equals(payload.data);
    }

    @Override
    public final int hashCode() {
        return 31 * type.code() + data.hashCode();
    }

    @Override
    public final String toString() {
        return type + "[" + data + "]";
    }

    /** TEXT, HYPERLINKS or FILEURL. */
    public static final class Text extends Payload {
        private Text(PayloadType type, Octets data) {
            super(type, data);
        }

        /** Read as UTF-8. Other bytes show as U+FFFD rather than lose the message; {@link #data()} has them. */
        public String text() {
            return data().toUtf8();
        }

        @Override
        public String describe() {
            return '"' + text() + '"';
        }
    }

    /** BINARY or INTERWORKING. */
    public static final class Binary extends Payload {
        private Binary(PayloadType type, Octets data) {
            super(type, data);
        }

        @Override
        public String describe() {
            return data().toString();
        }
    }

    /** LOCATION. */
    public static final class Location extends Payload {
        private Location(Octets data) {
            super(PayloadType.LOCATION, data);
        }

        public Position position() {
            return Position.from(data()).orElseThrow();
        }

        @Override
        public String describe() {
            return position().toString();
        }
    }

    /** LOCATION ALTITUDE. */
    public static final class Altitude extends Payload {
        private Altitude(Octets data) {
            super(PayloadType.LOCATION_ALTITUDE, data);
        }

        /** Negative for a depth. */
        public int metres() {
            int code = (int) Output.unsigned(data().array(), 0, 2);
            return code < 0x8000 ? code : -(code & 0x7FFF);
        }

        @Override
        public String describe() {
            return metres() + " m";
        }
    }

    /** LOCATION TIMESTAMP. */
    public static final class Timestamp extends Payload {
        private Timestamp(Octets data) {
            super(PayloadType.LOCATION_TIMESTAMP, data);
        }

        public String text() {
            return new String(data().array(), 1, data().length() - 1, US_ASCII);
        }

        /** The text read as UTC, since it names no zone; empty if it is not a date and time. */
        public Optional<Instant> time() {
            return PayloadText.parseTimestamp(text());
        }

        @Override
        public String describe() {
            return text();
        }
    }

    /** ENHANCED STATUS. */
    public static final class EnhancedStatus extends Payload {
        private static final int MAX_ID = 0xFFFF;

        private EnhancedStatus(Octets data) {
            super(PayloadType.ENHANCED_STATUS, data);
        }

        /**
         * Returns the id by the likelier coding: binary for two octets, otherwise digits, and otherwise binary. Empty
         * if neither coding gives an id.
         */
        public OptionalInt id() {
            OptionalInt digits = data().length() == 2 ? OptionalInt.empty() : id(StatusCoding.TEXT);
            return digits.isPresent() ? digits : id(StatusCoding.BINARY);
        }

        /** Returns the id by the given coding. For example, the octets 31 32 are 12594 in binary and 12 as text. */
        public OptionalInt id(StatusCoding coding) {
            int size = data().length();
            long id = -1;
            if (coding == StatusCoding.BINARY && size >= 1 && size <= 4) {
                id = Output.unsigned(data().array(), 0, size);
            } else if (coding == StatusCoding.TEXT && data().toUtf8().matches("[0-9]{1,5}")) {
                id = Long.parseLong(data().toUtf8());
            }
            return id >= 0 && id <= MAX_ID ? OptionalInt.of((int) id) : OptionalInt.empty();
        }

        @Override
        public String describe() {
            OptionalInt id = id();
            OptionalInt digits = id(StatusCoding.TEXT);
            if (id.isEmpty()) {
                return data() + ", not an id";
            }
            return id.getAsInt()
                    + (digits.isEmpty() || digits.equals(id) ? "" : " (as text: " + digits.getAsInt() + ")");
        }
    }

    /** CODED TEXT. */
    public static final class CodedText extends Payload {
        private CodedText(Octets data) {
            super(PayloadType.CODED_TEXT, data);
        }

        /** The IANA number of the charset. */
        public int mibEnum() {
            return (int) Output.unsigned(data().array(), 0, 2);
        }

        /** Empty if the charset is not one that we know. */
        public Optional<String> text() {
            return PayloadText.charset(mibEnum())
                    .map(charset -> new String(data().array(), 2, data().length() - 2, charset));
        }

        @Override
        public String describe() {
            return text().map(text -> '"' + text + '"').orElse(data().toString()) + " (MIBenum " + mibEnum() + ")";
        }
    }
}
