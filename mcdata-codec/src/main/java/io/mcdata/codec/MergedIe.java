package io.mcdata.codec;

/**
 * The second reading of the Security parameters and Payload IE: a TS 33.180 8.5.4 envelope whose type octet is the IEI,
 * with no length in front. It is told from TLV-E by its algorithm octet and by its inner length.
 */
final class MergedIe {
    private static final int ALGORITHM = 11;
    private static final int HEADER = 32;

    private MergedIe() {}

    /** Whether such an IE starts there and runs to the last octet. */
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

    /** Where such an IE ends when others follow it, as off-network; or 0 if none starts there. */
    static int end(byte[] bytes, int start) {
        // TLV-E has its envelope three octets further on, and its date starts with a zero.
        if (!isEnvelope(bytes, start) || (isEnvelope(bytes, start + 3) && bytes[start + 4] == 0)) {
            return 0;
        }
        int end = start + HEADER + 3 + (int) Output.unsigned(bytes, start + HEADER + 1, 2);
        // An I_MESSAGE's length starts with an octet that is no IEI.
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
