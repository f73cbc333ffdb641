package io.mcdata.core;

/** A listener's registration. Closing it stops the listener, which still gets the events already queued for it. */
public interface Subscription extends AutoCloseable {
    @Override
    void close();
}
