package io.mcdata.core.internal.carrier;

/** The service's answer to what a carrier brought in. */
public enum ReceiveVerdict {
    ACCEPTED,
    MALFORMED,
    UNSUPPORTED,
    /** The client cannot take the request now. The sender may try again. */
    UNAVAILABLE,
    /** The request is protected, but does not open or cannot be believed. */
    UNOPENED,
    /** The request is clear, although the client requires protection. */
    UNPROTECTED
}
