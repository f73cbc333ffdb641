package io.mcdata.cli.internal.messaging;

import io.mcdata.cli.internal.io.EventPrinter;
import io.mcdata.cli.internal.io.ProgressBar;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.core.FileOffer;
import io.mcdata.core.Message;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;

/** Prints and counts the messages and files that {@code listen} receives. */
final class ListenPrinter {
    final CompletableFuture<Void> done = new CompletableFuture<>();
    final AtomicLong finished = new AtomicLong();
    final AtomicLong unsaved = new AtomicLong();

    private final Terminal terminal;
    private final EventPrinter events;
    private final CountLimitedStore admission;
    private final long limit;

    ListenPrinter(Terminal terminal, EventPrinter events, CountLimitedStore admission, long limit) {
        this.admission = admission;
        this.terminal = terminal;
        this.events = events;
        this.limit = limit;
    }

    void message(Message message, Runnable printed) {
        print(message);
        printed.run();
        count();
        admission.printed(message);
    }

    /** Prints a file offer. A file that is downloaded counts once its download has ended. */
    void file(FileOffer offer, boolean download) {
        print(offer.message());
        admission.printed(offer.message());
        if (!download) {
            terminal.note("the file is not downloaded; that needs --download-dir");
            count();
            return;
        }
        ProgressBar bar = new ProgressBar(terminal, offer.name(), offer);
        offer.accept().thenAccept(result -> {
            bar.close();
            events.downloaded(offer.message(), result);
            unsaved.addAndGet(result.file().isEmpty() ? 1 : 0);
            count();
        });
    }

    private void print(Message message) {
        events.received(message);
        if (terminal.out.checkError()) {
            // The sender may have been told that the message arrived, so the message goes to stderr and stays new in
            // the store.
            EventPrinter.describe(message).forEach(terminal::note);
            done.complete(null);
            admission.printed(message);
            throw new UncheckedIOException(new IOException("stdout is closed"));
        }
    }

    /**
     * Reports the unprinted messages when the process must end while stdout is blocked. Their senders may have been
     * told that the messages arrived.
     */
    void noteUnprinted(boolean stored) {
        List<Message> left = admission.unprinted();
        if (left.isEmpty()) {
            return;
        }
        terminal.note("mcdata: stdout did not take " + left.size() + " of the messages; "
                + (stored ? "the next listen on this store prints them" : "they follow here"));
        if (!stored) {
            left.forEach(message -> EventPrinter.describe(message).forEach(terminal::note));
        }
    }

    private void count() {
        if (finished.incrementAndGet() == limit) {
            done.complete(null);
        }
    }
}
