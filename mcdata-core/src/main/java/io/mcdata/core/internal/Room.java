package io.mcdata.core.internal;

/** The bound on a queue of messages, by their count and their size. For any thread. */
final class Room {
    static final int MAX_COUNT = 10_000;
    static final long MAX_SIZE = 32 << 20;

    private int count;
    private long size;

    synchronized boolean take(int octets, boolean regardless) {
        boolean fits = regardless || (count < MAX_COUNT && size + octets <= MAX_SIZE);
        if (fits) {
            count++;
            size += octets;
        }
        return fits;
    }

    /** A copy in which to try out what would fit. */
    synchronized Room copy() {
        Room copy = new Room();
        copy.count = count;
        copy.size = size;
        return copy;
    }

    synchronized void give(int octets) {
        count--;
        size -= octets;
    }
}
