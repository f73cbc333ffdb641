package io.mcdata.sip.internal.signon;

import io.mcdata.sip.ConnectFailedException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Holds the callbacks that wait for a sign-on or a REGISTER to end. */
final class ConnectWaiters {
    private final List<Consumer<Optional<ConnectFailedException>>> waiting = new ArrayList<>();

    void add(Consumer<Optional<ConnectFailedException>> then) {
        waiting.add(then);
    }

    /** Gives each callback the failure, or empty for a success. A callback added meanwhile waits for the next call. */
    void release(Optional<ConnectFailedException> failure) {
        List<Consumer<Optional<ConnectFailedException>>> released = List.copyOf(waiting);
        waiting.clear();
        released.forEach(each -> each.accept(failure));
    }
}
