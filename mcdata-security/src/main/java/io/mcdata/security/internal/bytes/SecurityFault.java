package io.mcdata.security.internal.bytes;

/** Why protected bytes are refused. The text holds no key and no plaintext. */
public final class SecurityFault extends Exception {
    private static final long serialVersionUID = 1;

    public SecurityFault(String message) {
        super(message, null, false, false);
    }

    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }
}
