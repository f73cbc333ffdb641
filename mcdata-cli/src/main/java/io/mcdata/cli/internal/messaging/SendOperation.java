package io.mcdata.cli.internal.messaging;

import io.mcdata.cli.internal.client.ClientConnector;
import io.mcdata.cli.internal.client.ClientResources;
import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.io.ProgressBar;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.cli.internal.options.ClientOptions;
import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.DispositionType;
import io.mcdata.core.Disposition;
import io.mcdata.core.FileData;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentFile;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.SdsSession;
import io.mcdata.sip.SessionRequest;
import java.time.Duration;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Gets one message or file to the server, or into the outbox. Each method returns once the server has accepted the
 * message, and otherwise throws.
 */
record SendOperation(
        Terminal terminal,
        ClientOptions options,
        ClientResources session,
        boolean awaitsNotifications,
        Consumer<UUID> onMessageId) {
    SentMessage send(ShortData data) {
        Duration expiry = data.expiry().orElse(Duration.ZERO);
        signOn(expiry);
        return accepted(session.client().send(data), expiry);
    }

    /**
     * Signs on. If the message's expiry leaves time, the client keeps trying an unreachable server in the background.
     */
    private void signOn(Duration expiry) {
        try {
            ClientConnector.signOn(session.client());
        } catch (CommandFailure failure) {
            if (expiry.isZero()
                    || failure.exit != CommandFailure.Exit.UNREACHABLE
                    || session.onNetwork().isEmpty()) {
                throw failure;
            }
            terminal.note("mcdata: " + failure.getMessage() + "; trying on");
            session.onNetwork().orElseThrow().start();
        }
    }

    /** An invitation has no outbox to wait in, so the command waits for the server. */
    private void awaitOnline(McDataClient client, Duration expiry) {
        CompletableFuture<Void> enough = terminal.stopRequested().copy();
        client.onStateChange(state -> {
            if (state.isOnline()) {
                enough.complete(null);
            }
        });
        if (!client.state().isOnline()) {
            enough.completeOnTimeout(null, expiry.toMillis(), TimeUnit.MILLISECONDS)
                    .join();
        }
    }

    /**
     * Sends in a new session. The session stays open until the client closes, so that notifications can use the
     * session.
     */
    SentMessage send(ShortData data, SessionRequest request) {
        Duration expiry = data.expiry().orElse(Duration.ZERO);
        signOn(expiry);
        awaitOnline(session.onNetwork().orElseThrow(), expiry);
        SdsSession opening = session.onNetwork().orElseThrow().openSession(request);
        opening.releaseAnnounced().thenAccept(notice -> options.notices().sessionRelease(data.target(), notice));
        terminal.stopRequested().thenRun(opening::close);
        SendResult opened = opening.opened().join();
        if (!opened.isAccepted()) {
            throw CommandFailure.of(opened);
        }
        return accepted(opening.send(data), expiry);
    }

    SentMessage send(FileData file) {
        Duration expiry = file.address().expiry().orElse(Duration.ZERO);
        signOn(expiry);
        session.onNetwork().orElseThrow().onFileStop(options.notices()::fileStop);
        SentFile sent = session.onNetwork().orElseThrow().send(file);
        sent.releaseAnnounced().thenAccept(notice -> options.notices().fileRelease(sent.message(), notice));
        terminal.stopRequested().thenRun(sent::cancel);
        ProgressBar bar = new ProgressBar(terminal, file.name(), sent);
        try (bar) {
            (file.isOverMsrp() ? sent.result() : sent.stored()).join();
        }
        return accepted(sent, expiry);
    }

    /** Waits for DELIVERED, which may still come although the server's answer was lost. */
    private boolean isDeliveredInTime(SentMessage sent) {
        CompletableFuture<Boolean> delivered = sent.delivered();
        terminal.stopRequested().thenRun(() -> delivered.complete(false));
        return delivered
                .completeOnTimeout(false, options.timeout().toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }

    static boolean isAbout(Disposition disposition, SentMessage sent) {
        return disposition.messageId().equals(sent.message().messageId());
    }

    /** Prints notifications until enough recipients have reported. An empty item in the queue ends the wait. */
    Optional<CommandFailure> awaitNotifications(SentMessage sent, int wanted, BlockingQueue<Optional<Disposition>> news)
            throws InterruptedException {
        boolean read = sent.message()
                .dispositionRequest()
                .filter(DispositionRequest::includesRead)
                .isPresent();
        long deadline = System.nanoTime() + options.timeout().toNanos();
        Set<Object> done = new HashSet<>();
        while (done.size() < wanted) {
            Optional<Disposition> next = news.poll(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
            if (next == null || next.isEmpty()) {
                return Optional.of(new CommandFailure(
                        CommandFailure.Exit.UNCONFIRMED,
                        "accepted, but " + done.size() + " of " + wanted + " reported it "
                                + (read ? "read" : "delivered") + " in time",
                        "It may have arrived. A longer --timeout may help."));
            }
            Disposition disposition = next.get();
            if (isAbout(disposition, sent)) {
                options.events().notified(disposition);
                if (read ? disposition.type().isRead() : disposition.type().isDelivered()) {
                    done.add(disposition.from().isPresent() ? disposition.from().get() : new Object());
                } else if (!sent.message().isAdHoc()
                        && sent.message().group().isEmpty()
                        && EnumSet.of(
                                        DispositionType.UNDELIVERED,
                                        DispositionType.DISPOSITION_PREVENTED_BY_SYSTEM,
                                        DispositionType.FILE_REJECTED,
                                        DispositionType.FILE_EXPIRED,
                                        DispositionType.FILE_DELETED)
                                .contains(disposition.type())) {
                    return Optional.of(new CommandFailure(
                            CommandFailure.Exit.REFUSED,
                            "the recipient reported " + disposition.type(),
                            "Try again later."));
                }
            }
        }
        return Optional.empty();
    }

    private SentMessage accepted(SentMessage sent, Duration expiry) {
        onMessageId.accept(sent.message().messageId());
        CompletableFuture<Void> enough = terminal.stopRequested().copy();
        if (!expiry.isZero() && session.store().isDurable()) {
            // The store keeps the message for a later run, so this run need not wait until the message expires.
            enough.completeOnTimeout(null, options.timeout().toMillis(), TimeUnit.MILLISECONDS);
        }
        CompletableFuture.anyOf(sent.result(), enough).join();
        if (!sent.result().isDone()) {
            session.client().close();
        }
        SendResult result = sent.result().join();
        if (result instanceof SendResult.Unconfirmed && awaitsNotifications && isDeliveredInTime(sent)) {
            result = SendResult.accepted();
        }
        options.events().sent(sent.message(), result);
        if (!result.isAccepted()) {
            throw sent instanceof SentFile ? CommandFailure.ofFile(result) : CommandFailure.of(result);
        }
        return sent;
    }
}
