package io.mcdata.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.codec.MalformedMessageException.Reason;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** How one kind of value is read, written and put into words. {@code size} is 0 for a value with a length field. */
record Coding<T>(int size, int minSize, Reader<T> reader, BiConsumer<T, Output> writer, Function<T, String> words) {
    /** The largest size that a two-octet length field can give. */
    static final int MAX_VALUE_SIZE = 0xFFFF;

    /** Reads a value whose bytes are known to be all there. */
    interface Reader<T> {
        T read(byte[] bytes, int offset, int length) throws BadValue;
    }

    static final Coding<UUID> UUID_VALUE = fixed(
            16,
            (bytes, at, length) -> new UUID(Output.longAt(bytes, at), Output.longAt(bytes, at + 8)),
            (id, out) -> out.number(id.getMostSignificantBits(), 8).number(id.getLeastSignificantBits(), 8));

    static final Coding<Instant> TIME = fixed(
            5,
            (bytes, at, length) -> Instant.ofEpochSecond(Output.unsigned(bytes, at, 5)),
            (time, out) -> out.number(time.getEpochSecond(), 5));

    static final Coding<Integer> COUNT = fixed(
            1,
            (bytes, at, length) -> {
                if (bytes[at] == 0) {
                    throw BadValue.reserved("value", 0);
                }
                return bytes[at] & 0xFF;
            },
            (count, out) -> out.number(count, 1));

    static final Coding<ApplicationId> APPLICATION_NUMBER = fixed(
            1,
            (bytes, at, length) -> ApplicationId.number(bytes[at] & 0xFF),
            (id, out) -> out.number(Integer.parseInt(id.value()), 1));

    static final Coding<ApplicationId> APPLICATION_NAME = new Coding<>(
            0,
            1,
            (bytes, at, length) -> switch (bytes[at]) {
                case 1 -> ApplicationId.text(utf8(bytes, at + 1, length - 1));
                case 2 -> ApplicationId.uri(utf8(bytes, at + 1, length - 1));
                default -> throw BadValue.reserved("content type", bytes[at] & 0xFF);
            },
            (id, out) -> out.number(id.kind() == ApplicationId.Kind.TEXT ? 1 : 2, 1)
                    .bytes(id.value().getBytes(UTF_8)),
            ApplicationId::toString);

    static final Coding<String> IDENTITY =
            new Coding<>(0, 1, Coding::utf8, (id, out) -> out.bytes(id.getBytes(UTF_8)), id -> id);

    static final Coding<Payload> PAYLOAD = new Coding<>(
            0,
            1,
            (bytes, at, length) -> Payload.read(bytes[at] & 0xFF, copy(bytes, at + 1, length - 1)),
            (payload, out) ->
                    out.number(payload.type().code(), 1).bytes(payload.data().array()),
            payload -> payload.type().title() + " " + payload.describe());

    static final Coding<FileMetadata> METADATA = new Coding<>(
            0,
            0,
            (bytes, at, length) -> new FileMetadata(copy(bytes, at, length)),
            (metadata, out) -> out.bytes(metadata.octets().array()),
            metadata -> '"' + metadata.text() + '"');

    static Coding<Octets> octets(Function<Octets, String> words) {
        return new Coding<>(0, 1, Coding::copy, (octets, out) -> out.bytes(octets.array()), words);
    }

    Coding<T> withSize(int fixedSize) {
        return new Coding<>(fixedSize, fixedSize, reader, writer, words);
    }

    /** Codes an enum as one octet, which numbers the constants from 1 in the order given. */
    static <E extends Enum<E>> Coding<E> enumeration(E[] constants) {
        return enumeration(List.of(constants));
    }

    static <E extends Enum<E>> Coding<E> enumeration(List<E> values) {
        return enumeration(values, 0xFF);
    }

    /** Codes an enum in bits 4 to 1 of the octet that holds the IEI, numbered from 1. */
    static <E extends Enum<E>> Coding<E> halfOctet(E[] constants) {
        return enumeration(List.of(constants), 0x0F);
    }

    private static <E extends Enum<E>> Coding<E> enumeration(List<E> values, int mask) {
        return new Coding<>(
                1,
                1,
                (bytes, at, length) -> {
                    int code = bytes[at] & mask;
                    if (code < 1 || code > values.size()) {
                        throw BadValue.reserved("value", code);
                    }
                    return values.get(code - 1);
                },
                (value, out) -> out.number(values.indexOf(value) + 1L, 1),
                value -> value.name().replace('_', ' '));
    }

    /** Refuses text that would not read back the same, or not fit. */
    static String checkText(String what, String text, int minSize, int maxSize) {
        byte[] bytes = text.getBytes(UTF_8);
        if (!new String(bytes, UTF_8).equals(text)) {
            throw new IllegalArgumentException(what + " holds half a surrogate pair");
        }
        checkSize(what, bytes.length, minSize, maxSize);
        return text;
    }

    static void checkSize(String what, int size, int minSize, int maxSize) {
        if (size < minSize || size > maxSize) {
            throw new IllegalArgumentException(
                    what + " must have " + minSize + " to " + maxSize + " octets, not " + size);
        }
    }

    private static <T> Coding<T> fixed(int size, Reader<T> reader, BiConsumer<T, Output> writer) {
        return new Coding<>(size, size, reader, writer, String::valueOf);
    }

    private static Octets copy(byte[] bytes, int offset, int length) {
        return new Octets(Arrays.copyOfRange(bytes, offset, offset + length));
    }

    private static String utf8(byte[] bytes, int offset, int length) throws BadValue {
        try {
            return UTF_8.newDecoder()
                    .decode(ByteBuffer.wrap(bytes, offset, length))
                    .toString();
        } catch (CharacterCodingException e) {
            throw new BadValue(Reason.BAD_TEXT, "not UTF-8");
        }
    }
}
