package io.mcdata.security.internal.bytes;

import java.io.ByteArrayOutputStream;

/** Writes big-endian fields. */
public final class ByteWriter {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();

    public ByteWriter octets(int... values) {
        for (int value : values) {
            out.write(value);
        }
        return this;
    }

    public ByteWriter unsigned(long value, int width) {
        for (int shift = 8 * (width - 1); shift >= 0; shift -= 8) {
            out.write((int) (value >>> shift));
        }
        return this;
    }

    public ByteWriter bytes(byte[] bytes) {
        out.writeBytes(bytes);
        return this;
    }

    /** Writes a length field of {@code width} octets, and then the value. */
    public ByteWriter counted(byte[] value, int width) {
        if (value.length >> (8 * width) != 0) {
            throw new IllegalArgumentException(value.length + " octets do not fit a length of " + width);
        }
        return unsigned(value.length, width).bytes(value);
    }

    /** Writes a parameter of the key derivation function, and then its length (TS 33.220 B.2). */
    public ByteWriter parameter(byte[] value) {
        return bytes(value).unsigned(value.length, 2);
    }

    public byte[] toByteArray() {
        return out.toByteArray();
    }
}
