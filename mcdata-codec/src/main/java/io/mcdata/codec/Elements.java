package io.mcdata.codec;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The values of one message, by element. Filled by a builder or the decoder, and never changed once in a message. */
final class Elements {
    private static final long LAST_SECOND = (1L << 40) - 1;

    /** One value, or a list of them for an element that repeats. */
    private final @Nullable Object[] values;

    private List<Octets> unknown;

    Elements() {
        this(new Object[Ie.COUNT], List.of());
    }

    private Elements(@Nullable Object[] values, List<Octets> unknown) {
        this.values = values;
        this.unknown = unknown;
    }

    /** The three elements that open most messages. The time is cut to the second (15.2.8). */
    static Elements dated(Instant time, UUID conversationId, UUID messageId) {
        if (time.getEpochSecond() < 0 || time.getEpochSecond() > LAST_SECOND) {
            throw new IllegalArgumentException("Date and time holds 40 bits of seconds from 1970, not " + time);
        }
        return new Elements()
                .set(Ie.DATE_AND_TIME, Instant.ofEpochSecond(time.getEpochSecond()))
                .set(Ie.CONVERSATION_ID, conversationId)
                .set(Ie.MESSAGE_ID, messageId);
    }

    /** A copy with only the elements of that message. */
    Elements within(Layout layout) {
        Elements kept = new Elements();
        Stream.concat(layout.mandatory.stream(), layout.optional.stream())
                .forEach(ie -> kept.values[ie.slot] = values[ie.slot]);
        return kept;
    }

    Elements copy() {
        return new Elements(values.clone(), unknown);
    }

    <T> Elements set(Ie<T> ie, T value) {
        values[ie.slot] = requireNonNull(value, ie.name);
        return this;
    }

    <T> Elements replace(Ie<T> ie, @Nullable T value) {
        values[ie.slot] = value;
        return this;
    }

    <T> void setAll(Ie<T> ie, List<T> list) {
        values[ie.slot] = list.isEmpty() ? null : List.copyOf(list);
    }

    Elements setIdentity(Ie<String> ie, String identity) {
        return set(ie, Coding.checkText(ie.name, identity, 1, Coding.MAX_VALUE_SIZE));
    }

    void setOctets(Ie<Octets> ie, Octets octets) {
        set(ie, checked(ie, octets));
    }

    /** Sets one of the two application IEs and clears the other: a sender uses either (6.2.2.1 step 7). */
    void setApplication(ApplicationId id) {
        boolean number = id.kind() == ApplicationId.Kind.NUMBER;
        values[Ie.APPLICATION_ID.slot] = number ? id : null;
        values[Ie.EXTENDED_APPLICATION_ID.slot] = number ? null : id;
    }

    /** Sets clear or protected payloads, and the count. */
    void setPayloads(int count, List<Payload> clear, List<Octets> secured) {
        if (count < 1 || count > 255) {
            throw new IllegalArgumentException("a message holds 1 to 255 payloads, not " + count);
        }
        if (secured.size() > count || (clear.isEmpty() && secured.isEmpty())) {
            throw new IllegalArgumentException(count + " payloads cannot fill " + secured.size() + " protected IEs");
        }
        secured.forEach(octets -> checked(Ie.SECURED_PAYLOAD, octets));
        set(Ie.NUMBER_OF_PAYLOADS, count);
        setAll(Ie.PAYLOAD, clear);
        setAll(Ie.SECURED_PAYLOAD, secured);
    }

    void setUnknown(List<Octets> unknown) {
        this.unknown = List.copyOf(unknown);
    }

    boolean has(Ie<?> ie) {
        return values[ie.slot] != null;
    }

    <T> T get(Ie<T> ie) {
        return requireNonNull(value(ie), ie.name);
    }

    <T> Optional<T> find(Ie<T> ie) {
        return Optional.ofNullable(value(ie));
    }

    /** Every value of the element, whether or not it can repeat. */
    @SuppressWarnings("unchecked") // the setters pair each slot with its element's type
    <T> List<T> all(Ie<T> ie) {
        Object value = values[ie.slot];
        if (value == null) {
            return List.of();
        }
        return Layout.repeats(ie) ? (List<T>) value : List.of((T) value);
    }

    List<Octets> unknown() {
        return unknown;
    }

    boolean sameAs(Elements other) {
        return Arrays.equals(values, other.values) && unknown.equals(other.unknown);
    }

    int hash() {
        return Arrays.hashCode(values);
    }

    @SuppressWarnings("unchecked") // as above
    private <T> @Nullable T value(Ie<T> ie) {
        return (T) values[ie.slot];
    }

    private static Octets checked(Ie<Octets> ie, Octets octets) {
        Coding.checkSize(ie.name, octets.length(), 1, Coding.MAX_VALUE_SIZE);
        return octets;
    }
}
