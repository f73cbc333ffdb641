package io.mcdata.sip;

import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.ReleaseNotice;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.core.Subscription;
import io.mcdata.core.Urgency;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * A conversation on a connection of its own (TS 24.282 9.2.4). What arrives in it goes to the client's listeners and
 * its store, as all short data does. It is thread-safe, and its futures never fail. Do not implement it: a later
 * release may add methods.
 */
public interface SdsSession extends AutoCloseable {
    /** The other user, the group or the alias. */
    McDataId peer();

    /**
     * Completes as accepted once messages can flow, or else with the reason why they never will. A user who declines
     * shows as warning 110.
     */
    CompletableFuture<SendResult> opened();

    /**
     * Starts a message for {@link #send}: to the peer, in the session's conversation, and protected if the
     * session was opened so, or has carried a protected message.
     */
    ShortData.Builder message();

    /**
     * Sends a message once the session is open. If the session breaks before the answer, the outbox sends the message
     * standalone.
     *
     * @throws IllegalArgumentException if the message is not addressed to the peer, or is clear in a protected
     *     session
     */
    SentMessage send(ShortData data);

    /** Whether the message is one of the latest 10,000 messages of this session. */
    boolean carried(Message message);

    /**
     * The present urgency. Until the server says otherwise, a session that we open has the urgency that we asked for.
     */
    default Urgency urgency() {
        return Urgency.normal();
    }

    /** Calls the listener on the callback executor after each change of {@link #urgency()}, whoever made the change. */
    default Subscription onUrgency(Consumer<Urgency> listener) {
        return () -> {};
    }

    /**
     * Asks the server, once the session is open, to upgrade the session, or with {@code NORMAL} to end its emergency or
     * imminent peril. In a group this changes the group's state. It neither raises nor cancels an alert. After a
     * refusal the session goes on as before.
     *
     * @throws IllegalArgumentException for imminent peril outside a group
     */
    default CompletableFuture<SendResult> changeUrgency(Urgency.Level level) {
        return CompletableFuture.completedFuture(
                SendResult.notSent(SendResult.Obstacle.UNSUPPORTED, "this session cannot change its urgency"));
    }

    /** Completes if the server warns that it is about to end the session, and otherwise never. */
    default CompletableFuture<ReleaseNotice> releaseAnnounced() {
        return new CompletableFuture<>();
    }

    /** Completes when the session ends, with the cause in words. The cause includes the reason in the server's BYE. */
    CompletableFuture<String> ended();

    /** Ends the session once the sent messages have their answers, or withdraws the invitation. This does not wait. */
    @Override
    void close();
}
