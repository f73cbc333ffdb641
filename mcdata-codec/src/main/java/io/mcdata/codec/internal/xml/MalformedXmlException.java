package io.mcdata.codec.internal.xml;

/** A document that cannot be read. The message never quotes the document, which may hold a key or a token. */
public final class MalformedXmlException extends Exception {
    private static final long serialVersionUID = 1;

    MalformedXmlException(String message) {
        super(message);
    }

    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }
}
