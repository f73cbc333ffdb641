package io.mcdata.codec;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A message field by field, as far as it decodes. Unlike the messages' {@code toString}, it shows their content. */
public final class Explanation {
    /** One element. Its meaning may quote a peer's text, control characters included. */
    public static final class Field {
        private final String name;
        private final String clause;
        private final int offset;
        private final Octets octets;
        private final String meaning;

        Field(String name, String clause, int offset, Octets octets, String meaning) {
            this.name = name;
            this.clause = clause;
            this.offset = offset;
            this.octets = octets;
            this.meaning = meaning;
        }

        public String name() {
            return name;
        }

        /** The clause of TS 24.282. */
        public String clause() {
            return clause;
        }

        public int offset() {
            return offset;
        }

        /** The whole element, with its IEI and length. */
        public Octets octets() {
            return octets;
        }

        public String meaning() {
            return meaning;
        }
    }

    private final List<Field> fields;
    private final @Nullable McDataMessage message;
    private final @Nullable MalformedMessageException error;

    private Explanation(
            List<Field> fields, @Nullable McDataMessage message, @Nullable MalformedMessageException error) {
        this.fields = List.copyOf(fields);
        this.message = message;
        this.error = error;
    }

    /** Explains any bytes. A fault ends the fields early and is reported by {@link #error()}. */
    public static Explanation of(byte[] bytes) {
        return of(bytes, false, false);
    }

    /**
     * Explains a datagram, which may start with an off-network carrier. With {@code olderIeis}, IEIs 23 and 24 are read
     * as in the editions up to V16.1.0.
     */
    public static Explanation ofDatagram(byte[] bytes, boolean olderIeis) {
        return of(bytes, true, olderIeis);
    }

    private static Explanation of(byte[] bytes, boolean datagram, boolean olderIeis) {
        List<Field> fields = new ArrayList<>();
        try {
            Decoder decoder = new Decoder(bytes, fields);
            McDataMessage message = datagram ? decoder.decodeDatagram(olderIeis) : decoder.decode();
            return new Explanation(fields, message, null);
        } catch (MalformedMessageException e) {
            return new Explanation(fields, null, e);
        }
    }

    /** Returns the fields in wire order, without gaps. */
    public List<Field> fields() {
        return fields;
    }

    /** Returns the decoded message, which is present exactly when there is no error. */
    public Optional<McDataMessage> message() {
        return Optional.ofNullable(message);
    }

    public Optional<MalformedMessageException> error() {
        return Optional.ofNullable(error);
    }
}
