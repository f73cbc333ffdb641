package io.mcdata.codec;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** A growing buffer of big-endian fields. */
final class Output {
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

    private byte[] bytes;
    private int size;

    Output(int capacity) {
        bytes = new byte[capacity];
    }

    /** Reads back what {@link #number} writes. */
    static long unsigned(byte[] bytes, int offset, int width) {
        long value = 0;
        for (int i = offset; i < offset + width; i++) {
            value = value << 8 | (bytes[i] & 0xFF);
        }
        return value;
    }

    /** Reads eight octets at once. */
    static long longAt(byte[] bytes, int offset) {
        return (long) LONGS.get(bytes, offset);
    }

    /** Appends the low {@code width} octets of the value. The width is from 1 to 8. */
    Output number(long value, int width) {
        // One store writes all eight octets. Those beyond the width lie past the end, where the next field overwrites
        // them.
        reserve(Long.BYTES);
        LONGS.set(bytes, size, value << (Long.SIZE - Byte.SIZE * width));
        size += width;
        return this;
    }

    Output bytes(byte[] more) {
        reserve(more.length);
        System.arraycopy(more, 0, bytes, size, more.length);
        size += more.length;
        return this;
    }

    void patch(int offset, long value, int width) {
        for (int i = 0; i < width; i++) {
            bytes[offset + i] = (byte) (value >>> (8 * (width - 1 - i)));
        }
    }

    void or(int offset, int bits) {
        bytes[offset] = (byte) (bytes[offset] | bits);
    }

    int size() {
        return size;
    }

    byte[] toByteArray() {
        return Arrays.copyOf(bytes, size);
    }

    Octets toOctets() {
        return new Octets(toByteArray());
    }

    private void reserve(int more) {
        if (size + more > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(2 * bytes.length, size + more));
        }
    }
}
