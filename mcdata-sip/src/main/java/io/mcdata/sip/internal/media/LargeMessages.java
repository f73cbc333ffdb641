package io.mcdata.sip.internal.media;

import io.mcdata.mime.Body;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Sends and receives standalone short data by INVITE and MSRP (TS 24.282 9.2.3). The parts are those of a SIP MESSAGE,
 * so callers treat both ways alike. Used only on the event loop.
 */
public final class LargeMessages {
    private static final int MAX_BACKLOG = 64;

    private final MediaPlane plane;
    private final Queue<Runnable> waiting = new ArrayDeque<>();

    public LargeMessages(MediaPlane plane) {
        this.plane = plane;
    }

    /** Sends a message, or queues the message while too many dialogs are open. The caller must bound that queue. */
    public void send(LocalMediaSettings side, Call call, SipRequest invite, List<Body> parts, Consumer<Outcome> then) {
        if (!canOpenDialog()) {
            waiting.add(() -> send(side, call, invite, parts, then));
            return;
        }
        try {
            List<Body> head = only(parts, Body.MCDATA_INFO, Body.RESOURCE_LISTS, Body.MIKEY)
                    .toList();
            MsrpDialog transfer = plane.dial(
                    new OutgoingInvite(side, call, invite, MediaPurpose.MESSAGE, head, null), MediaPlane.NOTHING);
            transfer.gone().thenRun(() -> plane.loop.offer(this::startWaiting));
            transfer.send(plane.pack.apply(
                            only(parts, Body.SIGNALLING, Body.PAYLOAD).toList()))
                    .thenAccept(outcome -> {
                        transfer.end(outcome.isSuccess() ? "" : "it was not taken");
                        // The INVITE's 2xx stands for the success, because that response names an ad hoc group.
                        then.accept(transfer.acceptance()
                                .filter(success -> outcome.isSuccess())
                                .<Outcome>map(Outcome.Answered::new)
                                .orElse(outcome));
                    });
        } catch (MediaPlane.Unavailable e) {
            then.accept(e.outcome);
        }
    }

    private boolean canOpenDialog() {
        return plane.isClosed() || plane.dialled(MediaPurpose.MESSAGE) < MediaPlane.MAX_MESSAGES;
    }

    private void startWaiting() {
        while (!waiting.isEmpty() && canOpenDialog()) {
            waiting.remove().run();
        }
    }

    /** Whether so many messages are queued that a server should take no more. */
    public boolean isBacklogged() {
        return waiting.size() >= MAX_BACKLOG;
    }

    private static Stream<Body> only(List<Body> parts, String... types) {
        return parts.stream().filter(part -> List.of(types).contains(part.mediaType()));
    }

    /**
     * Accepts an INVITE for one message.
     *
     * @param deliver gets the parts of the INVITE and of the message together, and responds as to a SIP MESSAGE
     */
    public void accept(IncomingInvite invite, List<Body> head, BiConsumer<List<Body>, Consumer<SipResponse>> deliver) {
        CompletableFuture<Void> arrived = new CompletableFuture<>();
        MsrpMessageCollector collector = new MsrpMessageCollector(plane, false, (message, then) -> {
            arrived.complete(null);
            deliver.accept(
                    Stream.of(head, invite.mikey().stream().toList(), message)
                            .flatMap(List::stream)
                            .toList(),
                    then);
        });
        invite.answer(MediaPlane.MAX_MESSAGE, collector).ifPresent(transfer -> {
            arrived.thenRun(transfer::settle);
            transfer.ended().thenAccept(cause -> {
                collector.flush();
                if (!transfer.isSettled()) {
                    plane.problems.accept("a message on the media plane did not arrive: " + cause);
                }
            });
        });
    }
}
