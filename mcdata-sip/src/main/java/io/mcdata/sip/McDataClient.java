package io.mcdata.sip;

import static java.util.Objects.requireNonNull;

import io.mcdata.codec.ApplicationId;
import io.mcdata.codec.Position;
import io.mcdata.core.Disposition;
import io.mcdata.core.FileData;
import io.mcdata.core.FileOffer;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.Metrics;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentFile;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredMessage;
import io.mcdata.core.Subscription;
import io.mcdata.sip.internal.ClientSettings;
import io.mcdata.sip.internal.Engine;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One MCData user on the network. Build it, add listeners, then {@link #connect()}. It is thread-safe.
 *
 * <p>Listeners run on the callback executor, in order within a conversation, and never on a thread that does I/O. One
 * that throws is reported as a {@link Problem} and stops nothing.
 */
public final class McDataClient implements AutoCloseable {
    private final ClientSettings settings;
    private final Engine engine;

    McDataClient(ClientSettings settings) {
        this.settings = settings;
        this.engine = new Engine(settings);
    }

    public static McDataClientBuilder builder() {
        return new McDataClientBuilder();
    }

    /** Our MCData ID. */
    public McDataId id() {
        return settings.sds().self();
    }

    /**
     * Gets any keys, connects, registers, authorises and asks for groups and aliases, and waits until that is done.
     * From then on the client renews all of it, and restores it after an outage. After a failure it may be called
     * again. An interrupt ends the wait, but only {@link #close()} ends the attempt.
     *
     * @throws IllegalStateException if the client is closed
     */
    public void connect() throws ConnectFailedException {
        engine.connect();
    }

    /** Does the same without waiting, and keeps trying until it succeeds. {@link #onStateChange} tells how it goes. */
    public void start() {
        engine.startInBackground();
    }

    /**
     * Stores the message and puts it in the outbox. It never waits, and never throws for anything that the
     * network does.
     */
    public SentMessage send(ShortData data) {
        return engine.service().send(requireNonNull(data, "data"));
    }

    /**
     * Starts to send a file, and returns at once. The upload or the transfer gets one try; the request after an upload
     * has the outbox.
     */
    public SentFile send(FileData file) {
        return engine.files().send(requireNonNull(file, "file"));
    }

    /** Sends the invitation, and returns at once. */
    public SdsSession openSession(SessionRequest request) {
        return engine.sessions().open(requireNonNull(request, "request"));
    }

    /** Listens for invitations to SDS sessions. While nothing does, they are turned away with 480. */
    public Subscription onSession(Consumer<SessionInvitation> listener) {
        return engine.sessions().onInvitation(listener);
    }

    /** Listens for files meant for the user. While nothing does, they are turned away with 480. */
    public Subscription onFile(Consumer<FileOffer> listener) {
        return engine.listeners().onFile(Optional.empty(), listener);
    }

    /** Listens for one application's files. */
    public Subscription onFile(ApplicationId application, Consumer<FileOffer> listener) {
        return engine.listeners().onFile(Optional.of(application), listener);
    }

    /** Says that the user has seen a received message. If its sender asked to be told, they are, once. */
    public void markRead(Message message) {
        engine.service().markRead(message);
    }

    /** Listens for messages meant for the user. While nothing does, they are turned away with 480. */
    public Subscription onMessage(Consumer<Message> listener) {
        return engine.listeners().onMessage(Optional.empty(), listener);
    }

    /** Listens for one application's messages. Those for an application without a listener are discarded (9.2.1.2). */
    public Subscription onMessage(ApplicationId application, Consumer<Message> listener) {
        return engine.listeners().onMessage(Optional.of(application), listener);
    }

    /** Listens for every recipient's notifications, each once. */
    public Subscription onDisposition(Consumer<Disposition> listener) {
        return engine.listeners().onDisposition(listener);
    }

    /** Listens for the result of each message, also of one that an earlier run left in the outbox. */
    public Subscription onResult(BiConsumer<Message, SendResult> listener) {
        return engine.listeners().onResult(listener);
    }

    public Subscription onProblem(Consumer<Problem> listener) {
        return engine.listeners().onProblem(listener);
    }

    /** Sets what goes in the User location IE when {@link Dialect.Switch#LOCATION_IE} is on. Null sends none. */
    public void setPosition(@Nullable Position position) {
        engine.service().setPosition(position);
    }

    /** One page of the store. It waits for the disk, so it is not for a UI thread. */
    public List<StoredMessage> history(HistoryQuery query) throws StoreException {
        return settings.sds().store().history(query);
    }

    public ClientState state() {
        return engine.board().state();
    }

    /** Listens for each change of phase, cause, server, group or alias, in order. */
    public Subscription onStateChange(Consumer<ClientState> listener) {
        return engine.board().onChange(listener);
    }

    public Metrics metrics() {
        return engine.service().metrics();
    }

    /** Asks for affiliation, now or once online, and again after every outage. {@link #state()} shows the outcome. */
    public void affiliate(String group) {
        engine.setAffiliation(McDataId.of(group), true);
    }

    public void deaffiliate(String group) {
        engine.setAffiliation(McDataId.of(group), false);
    }

    /** The same for a functional alias. */
    public void activateAlias(String alias) {
        engine.setAlias(McDataId.of(alias), true, false);
    }

    /** Activates an alias that another user holds. After an outage it is only asked for, never taken again. */
    public void takeOverAlias(String alias) {
        engine.setAlias(McDataId.of(alias), true, true);
    }

    public void deactivateAlias(String alias) {
        engine.setAlias(McDataId.of(alias), false, false);
    }

    /**
     * Lets the listeners finish, sends what is due, signs off and ends every thread. Each of these steps waits at
     * most 5 s.
     * What is not sent or handed over by then stays in the store. The store and the callback executor are the
     * caller's, and
     * stay open.
     */
    @Override
    public void close() {
        engine.close();
    }

    @Override
    public String toString() {
        return "McDataClient[" + settings + "]";
    }
}
