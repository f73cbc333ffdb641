package io.mcdata.core;

/**
 * A client's counts since it was built, and its queues now. Notifications count only in {@link #outboxDepth()}. Do not
 * implement it: a later release may add methods.
 */
public interface Metrics {
    /** Messages that the server accepted. */
    long accepted();

    long refused();

    /** Messages that ended unconfirmed or not sent. */
    long failed();

    /** New messages that were stored. */
    long received();

    long duplicates();

    /** Messages and notifications that wait to be sent, or for the server's answer. */
    int outboxDepth();

    /** Events that wait for the listeners. */
    int callbackDepth();

    /** How often the client came back online after losing its server. */
    long reconnects();
}
