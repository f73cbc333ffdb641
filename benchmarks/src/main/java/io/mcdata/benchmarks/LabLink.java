package io.mcdata.benchmarks;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.ShortData;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.McDataClient;
import io.mcdata.testkit.Lab;
import java.util.concurrent.atomic.AtomicInteger;

/** Two of our clients and the lab. An exchange ends when the sender's listener has DELIVERED. */
final class LabLink implements Link {
    private final Lab lab = Lab.start();
    final McDataClient receiver = lab.client("sip:bob@example.org").build();
    private final McDataClient sender = lab.client("sip:ann@example.org").build();

    /** Each text starts with its number. */
    final AtomicInteger sent = new AtomicInteger();

    private volatile Runnable done = () -> {};

    LabLink() throws ConnectFailedException {
        receiver.onMessage(message -> {});
        sender.onDisposition(disposition -> {
            if (disposition.type().isDelivered()) {
                done.run();
            }
        });
        receiver.connect();
        sender.connect();
    }

    @Override
    public void send() {
        sender.send(ShortData.to(receiver.id())
                .text((sent.getAndIncrement() + " " + DirectLink.TEXT).substring(0, 100))
                .request(DispositionRequest.DELIVERY)
                .build());
    }

    @Override
    public void onDone(Runnable task) {
        done = task;
    }

    @Override
    public void close() {
        sender.close();
        receiver.close();
        lab.close();
    }
}
