package io.mcdata.testkit;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.Disposition;
import io.mcdata.core.FileOffer;
import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.SessionInvitation;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** Collects what a client tells its application. */
final class Inbox {
    final BlockingQueue<Message> messages = new LinkedBlockingQueue<>();
    final BlockingQueue<Disposition> dispositions = new LinkedBlockingQueue<>();
    final BlockingQueue<Problem> problems = new LinkedBlockingQueue<>();
    final BlockingQueue<FileOffer> offers = new LinkedBlockingQueue<>();
    final BlockingQueue<SessionInvitation> invitations = new LinkedBlockingQueue<>();
    final McDataClient client;

    Inbox(McDataClient client) {
        this.client = client;
        client.onMessage(messages::add);
        client.onDisposition(dispositions::add);
        client.onProblem(problems::add);
        client.onFile(offers::add);
        client.onSession(invitations::add);
    }

    FileOffer offer() throws InterruptedException {
        return take(offers);
    }

    SessionInvitation invitation() throws InterruptedException {
        return take(invitations);
    }

    Message message() throws InterruptedException {
        return take(messages);
    }

    Disposition disposition() throws InterruptedException {
        return take(dispositions);
    }

    Problem problem() throws InterruptedException {
        return take(problems);
    }

    private <T> T take(BlockingQueue<T> queue) throws InterruptedException {
        return requireNonNull(queue.poll(30, TimeUnit.SECONDS), () -> "nothing came; problems: " + problems);
    }
}
