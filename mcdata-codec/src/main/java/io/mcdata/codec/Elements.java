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
    private @Nullable Object[] values;

    private List<Octets> unknown;

    Elements() {
        this(new Object[Ie.COMMON], List.of());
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
                .set(Ie.DATE_AND_TIME, time.getNano() == 0 ? time : Instant.ofEpochSecond(time.getEpochSecond()))
                .set(Ie.CONVERSATION_ID, conversationId)
                .set(Ie.MESSAGE_ID, messageId);
    }

    /** Returns a copy with only the elements that the layout has. */
    Elements within(Layout layout) {
        Elements kept = new Elements();
        Stream.concat(Stream.of(layout.mandatory), Stream.of(layout.optional)).forEach(ie -> kept.put(ie, value(ie)));
        return kept;
    }

    Elements copy() {
        return new Elements(values.clone(), unknown);
    }

    <T> Elements set(Ie<T> ie, T value) {
        put(ie, requireNonNull(value, ie.name));
        return this;
    }

    <T> Elements replace(Ie<T> ie, @Nullable T value) {
        put(ie, value);
        return this;
    }

    <T> void setAll(Ie<T> ie, List<T> list) {
        put(ie, list.isEmpty() ? null : frozen(list));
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
        put(Ie.APPLICATION_ID, number ? id : null);
        put(Ie.EXTENDED_APPLICATION_ID, number ? null : id);
    }

    /** Sets clear or protected payloads, and the count. */
    void setPayloads(int count, List<Payload> clear, List<Octets> secured) {
        setCount(count);
        if (secured.size() > count || (clear.isEmpty() && secured.isEmpty())) {
            throw new IllegalArgumentException(count + " payloads cannot fill " + secured.size() + " protected IEs");
        }
        secured.forEach(octets -> checked(Ie.SECURED_PAYLOAD, octets));

        setAll(Ie.PAYLOAD, clear);
        setAll(Ie.SECURED_PAYLOAD, secured);
    }

    void setPayloads(List<Payload> clear) {
        setCount(clear.size());
        put(Ie.PAYLOAD, List.copyOf(clear));
    }

    private void setCount(int count) {
        if (count < 1 || count > 255) {
            throw new IllegalArgumentException("a message holds 1 to 255 payloads, not " + count);
        }
        put(Ie.NUMBER_OF_PAYLOADS, count);
    }

    void setUnknown(List<Octets> unknown) {
        this.unknown = frozen(unknown);
    }

    /** Does what {@link List#copyOf} does, without its two temporary arrays for the usual sizes. */
    private static <T> List<T> frozen(List<T> list) {
        return list.isEmpty() ? List.of() : list.size() == 1 ? List.of(list.get(0)) : List.copyOf(list);
    }

    private void put(Ie<?> ie, @Nullable Object value) {
        if (ie.slot >= values.length) {
            if (value == null) {
                return;
            }
            values = Arrays.copyOf(values, Ie.COUNT);
        }
        values[ie.slot] = value;
    }

    boolean has(Ie<?> ie) {
        return value(ie) != null;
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
        Object value = value(ie);
        if (value == null) {
            return List.of();
        }
        return Layout.repeats(ie) ? (List<T>) value : List.of((T) value);
    }

    List<Octets> unknown() {
        return unknown;
    }

    boolean sameAs(Elements other) {
        return Arrays.equals(Arrays.copyOf(values, Ie.COUNT), Arrays.copyOf(other.values, Ie.COUNT))
                && unknown.equals(other.unknown);
    }

    int hash() {
        return Arrays.hashCode(Arrays.copyOf(values, Ie.COUNT));
    }

    @SuppressWarnings("unchecked") // as above
    private <T> @Nullable T value(Ie<T> ie) {
        return ie.slot < values.length ? (T) values[ie.slot] : null;
    }

    private static Octets checked(Ie<Octets> ie, Octets octets) {
        Coding.checkSize(ie.name, octets.length(), 1, Coding.MAX_VALUE_SIZE);
        return octets;
    }
}
