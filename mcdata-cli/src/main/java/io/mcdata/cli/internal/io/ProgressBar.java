package io.mcdata.cli.internal.io;

import io.mcdata.core.FileTransfer;
import io.mcdata.core.Subscription;
import java.util.Locale;
import java.util.OptionalLong;

/** Shows a transfer on the terminal's status line, until it is closed. */
public final class ProgressBar implements AutoCloseable {
    private static final int WIDTH = 24;
    private static final int MAX_NAME = 20;

    private final Terminal terminal;
    private final String name;
    private final OptionalLong size;
    private final Subscription subscription;
    private boolean closed;

    public ProgressBar(Terminal terminal, String name, FileTransfer transfer) {
        this.terminal = terminal;
        this.name = name.codePointCount(0, name.length()) > MAX_NAME
                ? name.substring(0, name.offsetByCodePoints(0, MAX_NAME - 2)) + ".."
                : name;
        size = transfer.size();
        subscription = transfer.onProgress(this::show);
    }

    private synchronized void show(long octets) {
        if (closed) {
            return;
        }
        double done = Math.min(1, (double) octets / Math.max(1, size.orElse(0)));
        String bar = "#".repeat((int) (done * WIDTH));
        terminal.status(
                size.isEmpty()
                        ? name + " " + amount(octets)
                        : String.format(
                                Locale.ROOT,
                                "%s [%s] %3d%% of %s",
                                name,
                                bar + ".".repeat(WIDTH - bar.length()),
                                (int) (done * 100),
                                amount(size.getAsLong())));
    }

    private static String amount(long octets) {
        return octets < 1 << 20
                ? (octets + 1_023) / 1_024 + " KiB"
                : String.format(Locale.ROOT, "%.1f MiB", octets / (double) (1 << 20));
    }

    @Override
    public synchronized void close() {
        closed = true;
        subscription.close();
        terminal.status("");
    }
}
