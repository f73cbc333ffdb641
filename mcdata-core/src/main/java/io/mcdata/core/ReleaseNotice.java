package io.mcdata.core;

import io.mcdata.core.internal.util.Printable;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The server's warning that it is about to end a session or a file transfer by MSRP (TS 24.282 13.2.4). */
public final class ReleaseNotice {
    private final String reason;
    private final boolean asksRemainingData;

    private ReleaseNotice(String reason, boolean asksRemainingData) {
        this.reason = reason;
        this.asksRemainingData = asksRemainingData;
    }

    /** Makes a notice, as the client and tests do. Control characters in the reason are escaped. */
    public static ReleaseNotice of(String reason, boolean asksRemainingData) {
        return new ReleaseNotice(Printable.line(reason), asksRemainingData);
    }

    /** The server's reason, such as "time limit expiry". The server may give no reason. */
    public Optional<String> reason() {
        return reason.isEmpty() ? Optional.empty() : Optional.of(reason);
    }

    /** Whether the server has asked how much data is left to send. The client answers that question by itself. */
    public boolean asksRemainingData() {
        return asksRemainingData;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ReleaseNotice that
                && reason.equals(that.reason)
                && asksRemainingData == that.asksRemainingData;
    }

    @Override
    public int hashCode() {
        return 31 * reason.hashCode() + Boolean.hashCode(asksRemainingData);
    }

    @Override
    public String toString() {
        return "the server is about to end the communication" + (reason.isEmpty() ? "" : ": " + reason);
    }
}
