package io.mcdata.testkit.internal.function;

import io.mcdata.core.McDataId;
import io.mcdata.mime.Body;
import io.mcdata.msrp.internal.MsrpRefusal;
import io.mcdata.msrp.internal.MsrpSession;
import io.mcdata.msrp.internal.Sink;
import io.mcdata.sip.internal.media.MediaPlane;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.testkit.internal.delivery.InviteFanOut;
import io.mcdata.testkit.internal.delivery.Leg;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/**
 * Streams one file from its sender to those who accept it (10.2.5.4), through a temporary file for the slower
 * ones.
 */
final class FileRelay implements InviteFanOut.Role, MsrpSession.Receiver, Sink {
    /**
     * How many octets the sender may be ahead of the fastest recipient, so that the sender's last answer does not take
     * long.
     */
    private static final int MAX_LEAD = 8 << 20;

    private final McDataId sender;
    private final long size;
    private final FileChannel spool;
    private final CompletableFuture<Integer> taken = new CompletableFuture<>();
    private final List<Leg> sending = new ArrayList<>();
    private long available;
    private long furthest;
    private boolean opened;
    private boolean broken;

    /** What the sender is told if nobody takes the file. 408 says that the transfer broke (RFC 4975 10.4). */
    private volatile int lastStatus = 408;

    FileRelay(McDataId sender, long size) throws IOException {
        this.sender = sender;
        this.size = size;
        spool = FileChannel.open(
                Files.createTempFile("mcdata-lab-", ".part"),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
    }

    @Override
    public MsrpSession.Receiver receiver(McDataId user) {
        return user.equals(sender) ? this : MediaPlane.NOTHING;
    }

    @Override
    public void invited(Leg leg) {
        Reading content = new Reading();
        sending.add(leg);
        leg.transfer().send(Body.FILE, size, content).thenAccept(outcome -> {
            content.close();
            sending.remove(leg);
            if (outcome.isSuccess()) {
                taken.complete(200);
            } else if (outcome instanceof Outcome.Answered answered
                    && leg.transfer().opened().getNow(outcome).isSuccess()) {
                lastStatus = answered.response().status();
            }
            leg.transfer().end(outcome.isSuccess() ? "" : "it was not taken");
        });
    }

    /**
     * The sender may close its connection before its BYE. If the file is not yet whole then, {@link #abort} is called.
     */
    @Override
    public void answered(Leg caller) {
        caller.transfer().settle();
    }

    @Override
    public void left() {
        if (stopIfPartial()) {
            List.copyOf(sending).forEach(leg -> leg.transfer().cancel());
        }
    }

    private synchronized boolean stopIfPartial() {
        broken |= available < size;
        notifyAll();
        return broken;
    }

    /** The sender's own BYE follows its last answer. */
    @Override
    public void ended(List<Leg> left) {
        if (!sending.isEmpty()) {
            return;
        }
        taken.complete(lastStatus);
        stopIfPartial();
        try {
            spool.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public synchronized Sink open(String contentType, long announced) throws MsrpRefusal {
        if (opened) {
            throw new MsrpRefusal(403);
        }
        opened = true;
        return this;
    }

    @Override
    public boolean takesEmpty() {
        return size == 0;
    }

    @Override
    public void write(long offset, byte[] bytes, int from, int length) throws IOException {
        try {
            for (ByteBuffer piece = ByteBuffer.wrap(bytes, from, length); piece.hasRemaining(); ) {
                spool.write(piece, offset + piece.position() - from);
            }
        } catch (ClosedChannelException recipientsHaveGone) {
            throw new MsrpRefusal(lastStatus);
        }
        synchronized (this) {
            available = offset <= available ? Math.max(available, offset + length) : available;
            notifyAll();
            await(() -> available - furthest <= MAX_LEAD);
        }
    }

    private synchronized void await(BooleanSupplier condition) throws IOException {
        try {
            while (!broken && !condition.getAsBoolean()) {
                wait();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
        if (broken) {
            throw new MsrpRefusal(lastStatus);
        }
    }

    @Override
    public synchronized CompletableFuture<Integer> complete(long length) {
        available = length;
        return stopIfPartial() && !taken.isDone() ? CompletableFuture.completedFuture(400) : taken;
    }

    @Override
    public void abort() {
        stopIfPartial();
    }

    /** Reads the temporary file while the file is still growing. */
    private final class Reading extends InputStream {
        private long position;
        private boolean closed;

        @Override
        public int read(byte[] bytes, int from, int length) throws IOException {
            long ready;
            synchronized (FileRelay.this) {
                furthest = Math.max(furthest, position);
                FileRelay.this.notifyAll();
                await(() -> closed || available > position);
                ready = closed ? 0 : available - position;
            }
            int count =
                    ready == 0 ? -1 : spool.read(ByteBuffer.wrap(bytes, from, (int) Math.min(length, ready)), position);
            position += count;
            return count;
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
        }

        @Override
        public void close() {
            synchronized (FileRelay.this) {
                closed = true;
                FileRelay.this.notifyAll();
            }
        }
    }
}
