package io.mcdata.security.internal.bytes;

import io.mcdata.security.ProtectionException;

/** The refusal that this module's parsers and checks throw. Other modules catch {@link ProtectionException}. */
public final class SecurityFault extends ProtectionException {
    private static final long serialVersionUID = 1;

    /** For bytes that do not have the right format. */
    public SecurityFault(String message) {
        super(Reason.MALFORMED, message);
    }

    /** For bytes that have the right format, and fail a cryptographic check. */
    public static SecurityFault notAuthentic(String message) {
        return new SecurityFault(Reason.NOT_AUTHENTIC, message);
    }

    private SecurityFault(Reason reason, String message) {
        super(reason, message);
    }
}
