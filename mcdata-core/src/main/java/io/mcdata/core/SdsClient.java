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
 * The operations that the on-network and the off-network client share. It is thread-safe, and not for extending.
 *
 * <p>Listeners run on the callback executor, in order within a conversation, and never on a thread that does I/O. A
 * listener that throws is reported as a {@link Problem} and stops nothing.
 */
public abstract class SdsClient implements AutoCloseable {
    private final ClientRuntime runtime;

    /** Not part of the API: its parameter is internal. */
    @SuppressWarnings("exports") // the parameter is internal, and only our own clients call this constructor
    protected SdsClient(ClientRuntime runtime) {
        this.runtime = runtime;
    }

    /** The MCData ID of this client's user. */
    public final McDataId id() {
        return runtime.settings.self();
    }

    /**
     * Stores the message and puts it in the outbox. It never waits, and never throws for anything that the
     * network does.
     */
    public final SentMessage send(ShortData data) {
        Checks.check(!data.payloads().isEmpty(), "this is the address of a file; send the file itself");
        return runtime.service().send(data);
    }

    /**
     * Says that the user has seen a received message. If the sender asked for a read notification, the client sends
     * that notification once. This method never waits.
     *
     * @throws IllegalArgumentException if the message is one that this client sent
     */
    public final void markRead(Message message) {
        runtime.service().markRead(message);
    }

    /** Listens for messages meant for the user. Without such a listener, the client turns those messages away. */
    public final Subscription onMessage(Consumer<Message> listener) {
        return runtime.listeners.onMessage(Optional.empty(), listener);
    }

    /**
     * Listens for one application's messages. A message for an application that has no listener is discarded (TS 24.282
     * 9.2.1.2).
     */
    public final Subscription onMessage(ApplicationId application, Consumer<Message> listener) {
        return runtime.listeners.onMessage(Optional.of(application), listener);
    }

    /** Listens for every recipient's notifications, each once. */
    public final Subscription onDisposition(Consumer<Disposition> listener) {
        return runtime.listeners.onDisposition(listener);
    }

    /** Listens for the result of each sent message, including messages that an earlier run left in the outbox. */
    public final Subscription onResult(BiConsumer<Message, SendResult> listener) {
        return runtime.listeners.onResult(listener);
    }

    public final Subscription onProblem(Consumer<Problem> listener) {
        return runtime.listeners.onProblem(listener);
    }

    /** Sets what goes in the User location IE when {@link Dialect.Switch#LOCATION_IE} is on. Null sends none. */
    public final void setPosition(@Nullable Position position) {
        runtime.service().setPosition(position);
    }

    /** Reads one page of the store. This waits for the disk, so do not call it on a UI thread. */
    public final List<StoredMessage> history(HistoryQuery query) throws StoreException {
        return runtime.settings.store().history(query);
    }

    public final Metrics metrics() {
        return runtime.service().metrics();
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
        return runtime.takeWaitingMessages();
    }
}
