package io.mcdata.security.internal.bytes;

import io.mcdata.codec.Octets;
import java.util.Arrays;

/** Reads big-endian fields, and says where the bytes ran out. */
public final class ByteReader {
    private final byte[] bytes;
    private final String what;
    private int position;

    public ByteReader(byte[] bytes, String what) {
        this.bytes = bytes;
        this.what = what;
    }

    public int position() {
        return position;
    }

    public int remaining() {
        return bytes.length - position;
    }

    public byte[] take(int count) throws SecurityFault {
        if (count > remaining()) {
            throw fault("truncated: needs " + count + " more, has " + remaining());
        }
        position += count;
        return Arrays.copyOfRange(bytes, position - count, position);
    }

    public long unsigned(int width) throws SecurityFault {
        long value = 0;
        for (byte octet : take(width)) {
            value = value << 8 | (octet & 0xFF);
        }
        return value;
    }

    public int octet() throws SecurityFault {
        return (int) unsigned(1);
    }

    /** Reads a length field of {@code width} octets, and returns the value that follows it. */
    public byte[] counted(int width) throws SecurityFault {
        return take((int) unsigned(width));
    }

    public void expect(int octet, String name) throws SecurityFault {
        int found = octet();
        if (found != octet) {
            throw new SecurityFault(
                    what + " at offset " + (position - 1) + ": " + name + " is " + found + ", not " + octet);
        }
    }

    /** Describes the element that runs from {@code start} to the present position. */
    public Field since(int start, String name, String clause, String meaning) {
        return new Field(name, clause, start, Octets.copyOf(Arrays.copyOfRange(bytes, start, position)), meaning);
    }

    public SecurityFault fault(String why) {
        return new SecurityFault(what + " at offset " + position + ": " + why);
    }
}
