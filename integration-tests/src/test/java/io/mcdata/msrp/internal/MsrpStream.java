package io.mcdata.msrp.internal;

import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/** Reads bytes as a connection does, for the fuzzer. It is in this package to reach the reassembly. */
public final class MsrpStream implements Sink {
    private static final int MAX_SIZE = 4_096;

    private final byte[] content = new byte[MAX_SIZE];

    private MsrpStream() {}

    public static void read(byte[] bytes) throws IOException {
        FrameReader reader = new FrameReader(new ByteArrayInputStream(bytes), () -> {});
        Reassembly reassembly = new Reassembly((type, size) -> new MsrpStream(), MAX_SIZE);
        boolean any = false;
        try {
            for (; ; any = true) {
                reassembly.take(reader.head(), reader, status -> {});
            }
        } catch (EOFException e) {
            if (!any) {
                throw e;
            }
        }
    }

    /** Throws if the reassembly lets through anything beyond its limit. */
    @Override
    public void write(long offset, byte[] bytes, int from, int length) {
        System.arraycopy(bytes, from, content, Math.toIntExact(offset), length);
    }

    @Override
    public CompletableFuture<Integer> complete(long size) {
        if (size < 0 || size > MAX_SIZE) {
            throw new AssertionError("a message of " + size + " octets");
        }
        return CompletableFuture.completedFuture(200);
    }

    @Override
    public void abort() {}
}
