package io.mcdata.sip.internal.xcap;

import io.mcdata.codec.Octets;
import java.util.OptionalLong;

/**
 * The MCData UE configuration (TS 24.484 10.2), which limits what one device runs at once.
 *
 * @param maxShortDataTransactions Max-Simul-SDS-Txns-Nc4
 * @param maxFileTransactions Max-Simul-FD-Txns-Nc4
 */
public record UeConfiguration(OptionalLong maxShortDataTransactions, OptionalLong maxFileTransactions) {
    public static final int MAX_SIZE = 256 * 1024;

    public static UeConfiguration read(Octets content) throws MalformedDocumentException {
        Selection root = Selection.root(content, MAX_SIZE, "mcdata-UE-configuration");
        return new UeConfiguration(
                root.anywhere("Max-Simul-SDS-Txns-Nc4").number(),
                root.anywhere("Max-Simul-FD-Txns-Nc4").number());
    }
}
