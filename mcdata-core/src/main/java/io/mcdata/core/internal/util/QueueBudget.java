package io.mcdata.core.internal.util;

/** Bounds a queue of messages by their count and their total size. It is thread-safe. */
public final class QueueBudget {
    public static final int MAX_COUNT = 10_000;
    public static final long MAX_SIZE = 32 << 20;

    private int count;
    private long size;

    public synchronized boolean take(int octets, boolean regardless) {
        boolean fits = regardless || (count < MAX_COUNT && size + octets <= MAX_SIZE);
        if (fits) {
            count++;
            size += octets;
        }
        return fits;
    }

    /** Returns a copy, in which a caller can try out what would fit. */
    public synchronized QueueBudget copy() {
        QueueBudget copy = new QueueBudget();
        copy.count = count;
        copy.size = size;
        return copy;
    }

    public synchronized void give(int octets) {
        count--;
        size -= octets;
    }
}
