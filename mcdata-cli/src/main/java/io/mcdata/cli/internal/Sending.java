package io.mcdata.cli.internal;

import io.mcdata.core.FileData;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentFile;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.sip.SdsSession;
import io.mcdata.sip.SessionRequest;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Gets one message or file to the server, or into the outbox. Each method returns once it is accepted, and
 * otherwise throws.
 */
record Sending(Terminal terminal, ClientOptions options, Session session) {
    SentMessage send(ShortData data) {
        Duration expiry = data.expiry().orElse(Duration.ZERO);
        try {
            options.signOn(session.client());
        } catch (Failure failure) {
            if (expiry.isZero()
                    || failure.exit != Failure.Exit.UNREACHABLE
                    || session.onNetwork().isEmpty()) {
                throw failure;
            }
            terminal.note("mcdata: " + failure.getMessage() + "; trying on");
            session.onNetwork().orElseThrow().start();
        }
        return accepted(session.client().send(data), expiry);
    }

    /** The session ends with the client, so that notifications can come in it. */
    SentMessage send(ShortData data, SessionRequest request) {
        options.signOn(session.client());
        SdsSession opening = session.onNetwork().orElseThrow().openSession(request);
        terminal.stopRequested().thenRun(opening::close);
        SendResult opened = opening.opened().join();
        if (!opened.isAccepted()) {
            throw Failure.of(opened);
        }
        return accepted(opening.send(data), data.expiry().orElse(Duration.ZERO));
    }

    SentMessage send(FileData file) {
        options.signOn(session.client());
        SentFile sent = session.onNetwork().orElseThrow().send(file);
        terminal.stopRequested().thenRun(sent::cancel);
        ProgressBar bar = new ProgressBar(terminal, file.name(), sent);
        try (bar) {
            (file.isOverMsrp() ? sent.result() : sent.stored()).join();
        }
        return accepted(sent, file.address().expiry().orElse(Duration.ZERO));
    }

    private SentMessage accepted(SentMessage sent, Duration expiry) {
        CompletableFuture<Void> enough = terminal.stopRequested().copy();
        if (!expiry.isZero() && session.store().isDurable()) {
            // The store keeps it for a later run, so this one need not stay until it expires.
            enough.completeOnTimeout(null, options.timeout().toMillis(), TimeUnit.MILLISECONDS);
        }
        CompletableFuture.anyOf(sent.result(), enough).join();
        if (!sent.result().isDone()) {
            session.client().close();
        }
        SendResult result = sent.result().join();
        options.events().sent(sent.message(), result);
        if (!result.isAccepted()) {
            throw sent instanceof SentFile ? Failure.ofFile(result) : Failure.of(result);
        }
        return sent;
    }
}
