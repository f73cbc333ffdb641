package io.mcdata.sip.internal.media;

import io.mcdata.codec.MessageType;
import io.mcdata.core.Scheduler;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.msrp.internal.MsrpRefusal;
import io.mcdata.msrp.internal.MsrpSession;
import io.mcdata.msrp.internal.Sink;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Gathers short data in memory, on the connection's thread, and hands its binary parts over on the loop. */
public final class MsrpMessageCollector implements MsrpSession.Receiver {
    /** The reader waits while the loop is this many messages behind. */
    private static final int MAX_WAITING = 8;

    private final MediaPlane plane;
    private final boolean session;
    private final BiConsumer<List<Body>, Consumer<SipResponse>> deliver;
    private final Semaphore waiting = new Semaphore(MAX_WAITING);
    private final AtomicReference<@Nullable Body> held = new AtomicReference<>();
    private Scheduler.Timer timer = () -> {};
    private int opened;

    /**
     * Makes a collector for one dialog.
     *
     * @param session whether any number of messages may come; otherwise only one message is taken
     * @param deliver gets each message's parts, and responds as to a SIP MESSAGE
     */
    public MsrpMessageCollector(
            MediaPlane plane, boolean session, BiConsumer<List<Body>, Consumer<SipResponse>> deliver) {
        this.plane = plane;
        this.session = session;
        this.deliver = deliver;
    }

    /** Takes one multipart body, or the signalling and the payload as two MSRP messages. Peers use both forms. */
    @Override
    public Sink open(String contentType, long announced) throws MsrpRefusal {
        String type = Body.of(contentType, new byte[0]).mediaType();
        boolean whole = type.startsWith("multipart/");
        if (!whole && !type.equals(Body.SIGNALLING) && !type.equals(Body.PAYLOAD)) {
            throw new MsrpRefusal(415);
        }
        opened += session ? 0 : whole ? 2 : 1;
        if (opened > 2) {
            throw new MsrpRefusal(403);
        }
        return new Sink() {
            private byte[] content = new byte[0];

            @Override
            public void write(long offset, byte[] bytes, int from, int length) throws MsrpRefusal {
                int end = Math.toIntExact(offset + length);
                if (end > content.length) {
                    int size = Math.max(end, Math.min(2 * content.length, MediaPlane.MAX_MESSAGE));
                    if (!plane.memory.tryAcquire(size - content.length)) {
                        throw new MsrpRefusal(408);
                    }
                    content = Arrays.copyOf(content, size);
                }
                System.arraycopy(bytes, from, content, end - length, length);
            }

            @Override
            public CompletableFuture<Integer> complete(long size) {
                try {
                    List<Body> parts = plane.multipart.unpack(Body.of(contentType, Arrays.copyOf(content, (int) size)));
                    return whole || isNotification(parts.get(0)) ? handOver(parts) : pair(parts.get(0));
                } catch (MalformedBodyException e) {
                    return CompletableFuture.completedFuture(400);
                } finally {
                    abort();
                }
            }

            @Override
            public void abort() {
                plane.memory.release(content.length);
                content = new byte[0];
            }
        };
    }

    /** Reads the message type from the first octet, which is clear also in a protected message. */
    private static boolean isNotification(Body part) {
        return part.mediaType().equals(Body.SIGNALLING)
                && (part.content().toByteArray()[0] & 0x3F) == MessageType.SDS_NOTIFICATION.code();
    }

    private CompletableFuture<Integer> pair(Body half) {
        Body first = held.getAndSet(null);
        if (first != null && !first.mediaType().equals(half.mediaType())) {
            return handOver(List.of(first, half));
        }
        if (first != null) {
            handOver(List.of(first));
        }
        held.set(half);
        timer.cancel();
        timer = plane.loop.schedule(plane.stallTimeout, this::flush);
        return CompletableFuture.completedFuture(200);
    }

    /**
     * Delivers a signalling or payload part whose other half has not come. Signalling alone may carry a location; any
     * other lone part is reported by the receiver. Call this on the event loop.
     */
    public void flush() {
        Optional.ofNullable(held.getAndSet(null)).ifPresent(half -> deliver.accept(List.of(half), response -> {}));
    }

    /** Delivers the binary parts on the event loop. XML is dropped, because only the INVITE may name the parties. */
    private CompletableFuture<Integer> handOver(List<Body> parts) {
        List<Body> binary = parts.stream()
                .filter(part ->
                        List.of(Body.SIGNALLING, Body.PAYLOAD, Body.MIKEY).contains(part.mediaType()))
                .toList();
        CompletableFuture<Integer> status = new CompletableFuture<>();
        waiting.acquireUninterruptibly();
        boolean queued = plane.loop.offer(() -> {
            waiting.release();
            Consumer<SipResponse> answer = response -> status.complete(msrpStatus(response));
            Optional<SipResponse> refusal =
                    binary.size() == parts.size() ? Optional.empty() : plane.xmlCheck.apply(parts);
            refusal.ifPresentOrElse(answer, () -> deliver.accept(binary, answer));
        });
        if (!queued) {
            waiting.release();
            status.complete(408);
        }
        return status;
    }

    /** Maps a SIP status to one of the few MSRP statuses, of which only 408 invites another try. */
    private static int msrpStatus(SipResponse response) {
        return switch (response.status()) {
            case 400, 413 -> response.status();
            case 415, 488 -> 415;
            case 408, 480, 486, 500, 503, 504 -> 408;
            default -> response.isSuccess() ? 200 : 403;
        };
    }
}
