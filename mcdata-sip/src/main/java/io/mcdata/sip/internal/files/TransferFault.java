package io.mcdata.sip.internal.files;

import static java.util.Objects.requireNonNullElse;

import io.mcdata.core.SendResult;
import io.mcdata.core.SendResult.Obstacle;
import io.mcdata.core.internal.util.RetryPolicy;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.internal.net.TlsRefusals;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.UnknownHostException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletionException;

/** Why an upload, a download or the search for a content server failed, and whether another try is worthwhile. */
public final class TransferFault extends IOException {
    private static final long serialVersionUID = 1;

    /** What would cure the fault. */
    public enum Kind {
        /** Waiting may cure the fault, as after a cut connection or a busy server. */
        PASSING,
        /** A person can cure the fault, as after a refused certificate or a full disk. */
        CURABLE,
        /** No further try can succeed. */
        PERMANENT
    }

    public final Kind kind;

    /** The fault as the result of sending a file. */
    public final transient SendResult result;

    public TransferFault(Kind kind, String cause, SendResult result) {
        super(cause);
        this.kind = kind;
        this.result = result;
    }

    public TransferFault(Kind kind, Obstacle obstacle, String cause) {
        this(kind, cause, SendResult.notSent(obstacle, cause));
    }

    public static TransferFault permanent(String cause) {
        return new TransferFault(Kind.PERMANENT, Obstacle.UNSUPPORTED, cause);
    }

    static TransferFault passing(String cause) {
        return new TransferFault(Kind.PASSING, Obstacle.NO_CONNECTION, cause);
    }

    /** Makes the fault for an HTTP status that is no success. A 401 may be cured by a new access token. */
    static TransferFault answered(String who, HttpAnswer answer) {
        int status = answer.status();
        String cause = who + " answered " + status;
        return new TransferFault(
                RetryPolicy.isPassingHttp(status) ? Kind.PASSING : status == 401 ? Kind.CURABLE : Kind.PERMANENT,
                cause,
                SendResult.refused(
                        status, "(" + cause + ")", null, answer.retryAfter().orElse(null)));
    }

    /** Makes the fault for a failure to read or write a local file. */
    public static TransferFault ofDisk(IOException thrown) {
        return thrown instanceof TransferFault known
                ? known
                : new TransferFault(Kind.CURABLE, Obstacle.UNREADABLE, describe(thrown));
    }

    /**
     * Makes the fault for any failure of a transfer. A failure of no known kind counts as a passing fault of the
     * network.
     */
    public static TransferFault of(Throwable thrown) {
        for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
            if (cause instanceof TransferFault known) {
                return known;
            }
        }
        Throwable cause =
                thrown instanceof CompletionException ? requireNonNullElse(thrown.getCause(), thrown) : thrown;
        if (cause instanceof FileSystemException disk) {
            return ofDisk(disk);
        }
        if (TlsRefusals.isRefusal(cause)) {
            return new TransferFault(
                    Kind.CURABLE, Obstacle.NO_CONNECTION, "TLS with the content server failed: " + describe(cause));
        }
        TransferFault fault = new TransferFault(
                cause instanceof IllegalArgumentException ? Kind.CURABLE : Kind.PASSING,
                cause instanceof ConnectFailedException ? Obstacle.OFFLINE : Obstacle.NO_CONNECTION,
                describe(cause));
        fault.initCause(cause);
        return fault;
    }

    /** How long the server asked us to wait. */
    public Optional<Duration> retryAfter() {
        return result instanceof SendResult.Refused refused ? refused.retryAfter() : Optional.empty();
    }

    /** Whether the server refused the access token. */
    public boolean isUnauthorised() {
        return result instanceof SendResult.Refused refused && refused.sipStatus() == 401;
    }

    /** Puts a failure into words, because the JDK's own message is often missing or only a path. */
    public static String describe(Throwable thrown) {
        if (thrown instanceof FileSystemException e) {
            return e.getFile() + ": "
                    + (e instanceof NoSuchFileException
                            ? "there is no such file or folder"
                            : e instanceof AccessDeniedException
                                    ? "permission denied"
                                    : e instanceof FileAlreadyExistsException ? "it is not a folder" : e.getReason());
        }
        if (thrown instanceof UnknownHostException) {
            return "the content server's name is not known: " + thrown.getMessage();
        }
        if (thrown instanceof ConnectException) {
            return "the content server cannot be reached"
                    + (thrown.getMessage() == null ? "" : ": " + thrown.getMessage());
        }
        if (thrown.getMessage() != null && !(thrown instanceof UncheckedIOException)) {
            return thrown.getMessage();
        }
        return thrown.getCause() != null
                ? describe(thrown.getCause())
                : thrown.getClass().getName();
    }
}
