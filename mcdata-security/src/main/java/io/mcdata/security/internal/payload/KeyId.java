package io.mcdata.security.internal.payload;

import java.util.HexFormat;

/** A key's ID: a 4-bit purpose tag, then 28 random bits (TS 33.180 Annex G). The ID is not secret. */
public record KeyId(int value) {
    /** What a key is for. The first three constants have the tags 0, 1 and 2. */
    public enum Purpose {
        GMK,
        PCK,
        CSK,
        OTHER
    }

    static final int RANDOM_BITS = 0x0FFF_FFFF;

    /** Reads an application's argument of 8 hex digits. */
    public static KeyId parse(String hex) {
        if (!hex.matches("\\p{XDigit}{8}")) {
            throw new IllegalArgumentException("a key ID is 8 hex digits");
        }
        return new KeyId(HexFormat.fromHexDigits(hex));
    }

    public Purpose purpose() {
        return switch (value >>> 28) {
            case 0 -> Purpose.GMK;
            case 1 -> Purpose.PCK;
            case 2 -> Purpose.CSK;
            default -> Purpose.OTHER;
        };
    }

    public String hex() {
        return HexFormat.of().toHexDigits(value);
    }

    @Override
    public String toString() {
        return (purpose() == Purpose.OTHER ? "key" : purpose().name()) + " " + hex();
    }
}
