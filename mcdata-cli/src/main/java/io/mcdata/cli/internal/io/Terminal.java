package io.mcdata.cli.internal.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.core.internal.util.Printable;
import io.mcdata.sip.SipPacket;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** The process's streams and environment, and the request to stop. Text leaves in UTF-8, a whole line at a time. */
public final class Terminal {
    private static final Duration STOP_LIMIT = Duration.ofSeconds(15);
    private static final Duration FORCED_EXIT_LIMIT = Duration.ofSeconds(5);

    public final InputStream in;
    public final PrintWriter out;
    public final PrintWriter err;
    public final Map<String, String> environment;

    private final CompletableFuture<Void> stop = new CompletableFuture<>();
    private final CompletableFuture<Void> finished = new CompletableFuture<>();
    private final boolean interactive;
    private volatile boolean stoppable;
    private volatile Runnable beforeForcedExit = () -> {};
    private String status = "";

    public Terminal(
            InputStream in, OutputStream out, OutputStream err, Map<String, String> environment, boolean interactive) {
        this.interactive = interactive;
        this.in = in;
        this.out = new PrintWriter(out, true, UTF_8);
        this.err = new PrintWriter(err, true, UTF_8);
        this.environment = environment;
    }

    /** Prints one line of data to stdout, escaping anything that could steer a terminal. */
    public void print(String line) {
        status("");
        out.println(Printable.line(line));
    }

    /** Prints several escaped lines of data to stdout, in one write. */
    public void print(List<String> lines) {
        status("");
        out.println(lines.stream().map(Printable::line).collect(Collectors.joining(System.lineSeparator())));
    }

    /** Prints one escaped line of diagnostics to stderr. */
    public void note(String line) {
        status("");
        err.println(Printable.line(line));
    }

    /** Whether stderr is a terminal. Java can tell only for stdin and stdout, so /proc is asked where it exists. */
    public static boolean isInteractive() {
        try {
            return Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString().matches("/dev/(pts/|tty).*");
        } catch (IOException | UnsupportedOperationException e) {
            // From Java 22 there can be a console without a terminal.
            return Optional.ofNullable(System.console()).isPresent()
                    && Runtime.version().feature() < 22;
        }
    }

    /** Shows a status line, which the next status overwrites. Nothing is shown unless stderr is a terminal. */
    synchronized void status(String line) {
        if (interactive && !line.equals(status)) {
            status = line;
            err.print("\r\u001b[K" + Printable.line(line));
            err.flush();
        }
    }

    public void trace(SipPacket packet) {
        StringJoiner lines = new StringJoiner(System.lineSeparator()).add("--- " + packet.time() + " " + packet);
        for (String line : new String(packet.bytes().toByteArray(), ISO_8859_1).split("\r\n", -1)) {
            StringBuilder shown = new StringBuilder("  ");
            for (int i = 0; i < line.length(); i++) {
                char c = line.charAt(i);
                shown.append(
                        c >= ' ' && c < 0x7F
                                ? String.valueOf(c)
                                : "\\x" + HexFormat.of().toHexDigits((byte) c));
            }
            lines.add(shown.toString().stripTrailing());
        }
        status("");
        err.println(lines);
    }

    /** Returns a future that completes on Ctrl-C. A command that has called this is given time to sign off. */
    public CompletableFuture<Void> stopRequested() {
        stoppable = true;
        return stop;
    }

    /** Sets what to write to stderr if the process is told to stop and the command does not finish. */
    public void beforeForcedExit(Runnable task) {
        beforeForcedExit = task;
    }

    public void stopAndWait() {
        stopAndWait(STOP_LIMIT);
    }

    public void stopAndWait(Duration limit) {
        stop.complete(null);
        if (stoppable) {
            await(finished.copy(), limit);
        }
        if (!finished.isDone()) {
            // The task gets a thread of its own, because stderr may be blocked too.
            await(
                    CompletableFuture.runAsync(beforeForcedExit, task -> new Thread(task, "mcdata-exit").start()),
                    FORCED_EXIT_LIMIT);
        }
    }

    private static void await(CompletableFuture<Void> future, Duration limit) {
        future.completeOnTimeout(null, limit.toMillis(), TimeUnit.MILLISECONDS).join();
    }

    public void finished() {
        finished.complete(null);
    }
}
