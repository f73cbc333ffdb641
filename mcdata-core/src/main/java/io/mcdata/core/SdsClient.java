package io.mcdata.core;

import io.mcdata.codec.ApplicationId;
import io.mcdata.codec.Position;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.core.internal.util.Checks;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a client can do on the network and off it. It is thread-safe, and not for extending.
 *
 * <p>Listeners run on the callback executor, in order within a conversation, and never on a thread that does I/O. One
 * that throws is reported as a {@link Problem} and stops nothing.
 */
public abstract class SdsClient implements AutoCloseable {
    private final ClientRuntime core;

    /** Not part of the API: its parameter is internal. */
    protected SdsClient(ClientRuntime core) {
        this.core = core;
    }

    /** Our MCData ID. */
    public final McDataId id() {
        return core.settings.self();
    }

    /**
     * Stores the message and puts it in the outbox. It never waits, and never throws for anything that the
     * network does.
     */
    public final SentMessage send(ShortData data) {
        Checks.check(!data.payloads().isEmpty(), "this is the address of a file; send the file itself");
        return core.service().send(data);
    }

    /**
     * Says that the user has seen a received message. If its sender asked to be told, they are, once. It never waits.
     *
     * @throws IllegalArgumentException for a message that we sent
     */
    public final void markRead(Message message) {
        core.service().markRead(message);
    }

    /** Listens for messages meant for the user. While nothing does, they are turned away. */
    public final Subscription onMessage(Consumer<Message> listener) {
        return core.listeners.onMessage(Optional.empty(), listener);
    }

    /** Listens for one application's messages. Those for an application without a listener are discarded (9.2.1.2). */
    public final Subscription onMessage(ApplicationId application, Consumer<Message> listener) {
        return core.listeners.onMessage(Optional.of(application), listener);
    }

    /** Listens for every recipient's notifications, each once. */
    public final Subscription onDisposition(Consumer<Disposition> listener) {
        return core.listeners.onDisposition(listener);
    }

    /** Listens for the result of each message, also of one that an earlier run left in the outbox. */
    public final Subscription onResult(BiConsumer<Message, SendResult> listener) {
        return core.listeners.onResult(listener);
    }

    public final Subscription onProblem(Consumer<Problem> listener) {
        return core.listeners.onProblem(listener);
    }

    /** Sets what goes in the User location IE when {@link Dialect.Switch#LOCATION_IE} is on. Null sends none. */
    public final void setPosition(@Nullable Position position) {
        core.service().setPosition(position);
    }

    /** One page of the store. It waits for the disk, so it is not for a UI thread. */
    public final List<StoredMessage> history(HistoryQuery query) throws StoreException {
        return core.settings.store().history(query);
    }

    public final Metrics metrics() {
        return core.service().metrics();
    }

    /**
     * Lets the listeners finish, sends what is due, signs off and ends every thread. Each of these steps waits at
     * most 5 s. What is not sent or handed over by then stays in the store. The store and the callback executor are
     * the caller's, and stay open.
     *
     * <p>If the listeners are too slow to finish, a {@link Problem} says how many messages are left. A durable store
     * keeps those for the next start. With any other store the listeners go on after this returns, on a thread that
     * may not outlive the program; {@link #takeWaitingMessages} gets the messages instead.
     *
     * <p>Since it waits, it is not for a UI thread. A second call does nothing.
     */
    @Override
    public abstract void close();

    /**
     * After {@link #close()}, returns the received messages that still wait for slow listeners, oldest first. The
     * listeners then never get them. Their senders may have been told that they were delivered, so the caller should
     * show or save them. The list is empty with a durable store, which keeps such messages for the next start.
     *
     * @throws IllegalStateException if the client has not been closed
     */
    public final List<Message> takeWaitingMessages() {
        return core.takeWaitingMessages();
    }
}
