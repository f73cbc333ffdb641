package io.mcdata.codec;

/**
 * Recognises the merged form of the Security parameters and Payload IE: a TS 33.180 8.5.4 envelope whose type octet is
 * the IEI, with no length in front. The algorithm octet and the inner length tell this form from TLV-E.
 */
final class MergedIe {
    private static final int ALGORITHM = 11;
    private static final int HEADER = 32;

    private MergedIe() {}

    /** Whether a merged IE begins at {@code start} and runs to the last octet. */
    static boolean fills(byte[] bytes, int start) {
        int size = bytes.length - start;
        if (size < HEADER + 4
                || bytes[start] != Ie.SECURED_PAYLOAD.iei
                || bytes[start + ALGORITHM] < 1
                || bytes[start + ALGORITHM] > 2) {
            return false;
        }
        // The header has one more octet when it names a signalling algorithm.
        return Output.unsigned(bytes, start + HEADER + 1, 2) == size - HEADER - 3
                || Output.unsigned(bytes, start + HEADER + 2, 2) == size - HEADER - 4;
    }

    /**
     * Returns the end of a merged IE that other IEs may follow, as off the network. Returns 0 if no merged IE begins at
     * {@code start}.
     */
    static int end(byte[] bytes, int start) {
        // In TLV-E the envelope begins three octets further on, and the envelope's date starts with a zero.
        if (!isEnvelope(bytes, start) || (isEnvelope(bytes, start + 3) && bytes[start + 4] == 0)) {
            return 0;
        }
        int end = start + HEADER + 3 + (int) Output.unsigned(bytes, start + HEADER + 1, 2);
        // An I_MESSAGE may follow. Its length starts with an octet that cannot be an IEI.
        end += end + 2 < bytes.length && (bytes[end] & 0xF0) == 0 ? 2 + (int) Output.unsigned(bytes, end, 2) : 0;
        return end <= bytes.length ? end : 0;
    }

    private static boolean isEnvelope(byte[] bytes, int start) {
        return bytes.length - start >= HEADER + 4
                && bytes[start + ALGORITHM] >= 1
                && bytes[start + ALGORITHM] <= 2
                && (bytes[start + HEADER] == Ie.PAYLOAD.iei || bytes[start + HEADER] == 0);
    }
}
