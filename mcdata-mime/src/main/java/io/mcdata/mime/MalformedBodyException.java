package io.mcdata.mime;

/** A body that cannot be read. Its text never quotes the body. */
public final class MalformedBodyException extends Exception {
    private static final long serialVersionUID = 1;

    public MalformedBodyException(String message) {
        super(message);
    }
}
