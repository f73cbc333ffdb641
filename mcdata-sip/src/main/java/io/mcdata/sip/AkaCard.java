package io.mcdata.sip;

import java.io.IOException;

/**
 * The holder of a subscriber's key for IMS AKA (Authentication and Key Agreement, TS 33.203). {@link Milenage} does the
 * work in software, and an application can implement this interface with a card reader.
 */
@FunctionalInterface
public interface AkaCard {
    /**
     * Checks the network's challenge and computes the answer, as the AUTHENTICATE command of an ISIM does (TS 31.103
     * 7.1). An implementation must have saved the sequence number when it returns an accepted result.
     *
     * <p>A client makes one call at a time, on a thread that may wait, and waits for the result for as long as its
     * {@link McDataClientBuilder#timeout}. It does not ask twice about a challenge that was accepted.
     *
     * @param rand the 16 octets of RAND
     * @param autn the 16 octets of AUTN
     * @throws IOException if the card cannot be used; the message is shown to the user, so it must hold no key
     */
    AkaResult authenticate(byte[] rand, byte[] autn) throws IOException;
}
