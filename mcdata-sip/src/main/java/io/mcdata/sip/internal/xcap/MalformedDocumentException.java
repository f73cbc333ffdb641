package io.mcdata.sip.internal.xcap;

/** An operator's document cannot be read. The message names the element at fault, and never quotes a value. */
public final class MalformedDocumentException extends Exception {
    private static final long serialVersionUID = 1;

    MalformedDocumentException(String message) {
        super(message);
    }

    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }
}
