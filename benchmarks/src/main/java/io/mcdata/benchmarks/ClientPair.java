package io.mcdata.benchmarks;

import io.mcdata.core.ShortData;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.McDataClient;
import java.util.concurrent.atomic.LongAdder;

/** Sends short data from one client to another, and counts what the receiver's listener gets. */
final class ClientPair implements Link {
    private final LongAdder heard = new LongAdder();
    private final McDataClient sender;
    private final McDataClient receiver;
    private volatile Runnable done = () -> {};

    ClientPair(McDataClient sender, McDataClient receiver) throws ConnectFailedException {
        this.sender = sender;
        this.receiver = receiver;
        receiver.onMessage(message -> heard.add(message.text().equals(DirectLink.TEXT) ? 1 : 0));
        sender.onResult((message, result) -> {
            if (result.isAccepted()) {
                done.run();
            }
        });
        receiver.connect();
        sender.connect();
    }

    @Override
    public void send() {
        sender.send(ShortData.to(receiver.id()).text(DirectLink.TEXT).build());
    }

    @Override
    public void onDone(Runnable task) {
        done = task;
    }

    /** Fails unless the listener has had every message. */
    @Override
    public void close() {
        sender.close();
        receiver.close();
        if (heard.sum() != sender.metrics().accepted()) {
            throw new IllegalStateException(
                    heard + " of " + sender.metrics().accepted() + " messages reached the listener");
        }
    }
}
