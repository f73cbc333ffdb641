package io.mcdata.security;

import java.io.IOException;
import java.util.List;
import java.util.Optional;

/**
 * Finds keys, for example in the application's vault. {@link PayloadProtector#open} calls a lookup on the caller's
 * thread, and {@link KeySource#of} gives a lookup to a client.
 *
 * <p>Return an empty result only if there is no such key, and throw if you cannot tell: the first refuses a message for
 * good, and the second asks its sender to try again. Our errors name an exception's class but never quote its text,
 * which might hold a key.
 */
@FunctionalInterface
public interface KeyLookup {
    /**
     * Finds the key that a received message names. Both arguments come from the network and are not yet proven, so
     * treat them as untrusted text. Return a key only if that party may use it.
     *
     * @param keyId 8 lower-case hex digits
     * @param party the group for a GMK, or else the sender
     * @throws IOException if the keys cannot be reached just now
     */
    Optional<MessageKey> find(String keyId, String party) throws IOException;

    /**
     * Gives the key that a client is to send with. The default gives none, which suits a lookup that only opens.
     *
     * @param party the group for a GMK, or the recipient for a PCK
     * @throws IOException if the keys cannot be reached just now
     */
    default Optional<MessageKey> current(MessageKey.Purpose purpose, String party) throws IOException {
        return Optional.empty();
    }

    /**
     * A lookup in those keys. A key that has no peer and no groups, such as a key from {@link MessageKey#of}, is found
     * for <b>any</b> party; implement a lookup of your own to keep such keys apart. {@link #current} gives the last key
     * that names the party. Failing that it gives a key that names nobody, but only if there is just one such key for
     * the purpose, since a guess could protect a message for the wrong reader.
     */
    static KeyLookup of(MessageKey... keys) {
        List<MessageKey> all = List.of(keys);
        return new KeyLookup() {
            @Override
            public Optional<MessageKey> find(String keyId, String party) {
                return all.stream()
                        .filter(key -> key.id().equals(keyId) && key.isFor(party))
                        .reduce((earlier, later) -> later);
            }

            @Override
            public Optional<MessageKey> current(MessageKey.Purpose purpose, String party) {
                List<MessageKey> fitting = all.stream()
                        .filter(key -> key.purpose() == purpose && key.isFor(party))
                        .toList();
                return fitting.stream()
                        .filter(key -> key.peer().isPresent() || !key.groups().isEmpty())
                        .reduce((earlier, later) -> later)
                        .or(() -> fitting.size() == 1 ? Optional.of(fitting.get(0)) : Optional.empty());
            }
        };
    }
}
