package io.mcdata.sip.internal.files;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;

/** A failure that another try would not cure. */
public class TransferFault extends IOException {
    private static final long serialVersionUID = 1;

    /** The content server's status, or 0 if the fault is not its answer. */
    public final int status;

    public TransferFault(String cause) {
        this(0, cause);
    }

    public TransferFault(int status, String cause) {
        super(cause);
        this.status = status;
    }

    /** The JDK's messages are often only a path, or missing. */
    public static String describe(Throwable thrown) {
        if (thrown instanceof FileSystemException e) {
            return e.getFile() + ": "
                    + (e instanceof NoSuchFileException
                            ? "there is no such file or folder"
                            : e instanceof AccessDeniedException
                                    ? "permission denied"
                                    : e instanceof FileAlreadyExistsException ? "it is not a folder" : e.getReason());
        }
        if (thrown.getMessage() != null && !(thrown instanceof UncheckedIOException)) {
            return thrown.getMessage();
        }
        return thrown instanceof ConnectException
                ? "the content server cannot be reached"
                : thrown.getCause() != null
                        ? describe(thrown.getCause())
                        : thrown.getClass().getName();
    }
}
