package io.mcdata.core.internal.carrier;

/** The service's answer to what a carrier brought in. */
public enum ReceiveVerdict {
    ACCEPTED,
    MALFORMED,
    UNSUPPORTED,
    /** Not now; the sender may try again. */
    UNAVAILABLE,
    /** It is protected, and does not open or is not to be believed. */
    UNOPENED,
    /** It is clear, and that is not allowed. */
    UNPROTECTED
}
