package io.mcdata.sip;

import static java.util.Objects.requireNonNull;

import io.mcdata.codec.ApplicationId;
import io.mcdata.core.FileData;
import io.mcdata.core.FileOffer;
import io.mcdata.core.FileStop;
import io.mcdata.core.FileWithdrawal;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.SdsClient;
import io.mcdata.core.SentFile;
import io.mcdata.core.Subscription;
import io.mcdata.core.internal.ClientRuntime;
import io.mcdata.sip.internal.SipClientAssembly;
import io.mcdata.sip.internal.attach.AttachedClient;
import io.mcdata.sip.internal.config.ClientSettings;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One MCData user on the network. Build it, add listeners, then {@link #connect()}. It is thread-safe. The methods for
 * groups and aliases never wait; they throw {@link IllegalArgumentException} for text that is no ID, and {@link
 * IllegalStateException} once the client is closed.
 */
public final class McDataClient extends SdsClient {
    private final ClientSettings settings;
    private final SipClientAssembly assembly;

    McDataClient(ClientSettings settings, ClientRuntime core, @Nullable AttachedClient attached) {
        super(core);
        this.settings = settings;
        assembly = new SipClientAssembly(settings, core, attached);
    }

    public static McDataClientBuilder builder() {
        return new McDataClientBuilder();
    }

    /**
     * Gets any keys, connects, registers, authorises and asks for groups and aliases, and waits until that is done.
     * From then on the client renews all of it, and restores it after an outage. After a failure it may be called
     * again, and then tries at once, also while the client waits after a refused password. An interrupt ends the wait,
     * but only {@link #close()} ends the attempt.
     *
     * <p>It is not for a UI thread; {@link #start()} is.
     *
     * @throws ConnectFailedException with the step that failed, and why
     * @throws IllegalStateException if the client is closed, or a listener calls it on the client's own thread
     */
    public void connect() throws ConnectFailedException {
        assembly.connect();
    }

    /**
     * Does the same without waiting, and keeps trying until it succeeds. {@link #onStateChange} tells how it goes.
     *
     * @throws IllegalStateException if the client is closed
     */
    public void start() {
        assembly.startInBackground();
    }

    /**
     * Starts to send a file, and returns at once. The upload or the transfer is tried again until the expiry, but does
     * not outlive the client. The request after an upload has the outbox.
     */
    public SentFile send(FileData file) {
        return assembly.files().send(requireNonNull(file, "file"));
    }

    /**
     * Asks the server to delete an uploaded file, and returns at once. The request is not queued while the client is
     * offline. The future never fails.
     *
     * @param file {@link SentFile#message()} once the send has its result, or that message from the history
     * @throws IllegalArgumentException if the message is not that of a sent file
     */
    public CompletableFuture<FileWithdrawal> withdrawFile(Message file) {
        return assembly.fileTerminations().withdraw(requireNonNull(file, "file"));
    }

    /** Listens for the server stopping a file of ours. While nothing listens, each notice is reported as a problem. */
    public Subscription onFileStop(Consumer<FileStop> listener) {
        return assembly.fileTerminations().onStop(listener);
    }

    /** Sends the invitation, and returns at once. */
    public SdsSession openSession(SessionRequest request) {
        SdsSession session = assembly.sessions().open(requireNonNull(request, "request"));
        assembly.locations().sessionOpened(request);
        return session;
    }

    /** Listens for invitations to SDS sessions. While nothing does, they are turned away with 480. */
    public Subscription onSession(Consumer<SessionInvitation> listener) {
        return assembly.sessions().onInvitation(listener);
    }

    /** Listens for files meant for the user. While nothing does, they are turned away with 480. */
    public Subscription onFile(Consumer<FileOffer> listener) {
        return assembly.core.listeners.onFile(Optional.empty(), listener);
    }

    /** Listens for one application's files. */
    public Subscription onFile(ApplicationId application, Consumer<FileOffer> listener) {
        return assembly.core.listeners.onFile(Optional.of(application), listener);
    }

    /** Raises, cancels and receives emergency alerts. */
    public Alerts alerts() {
        return assembly.alerts();
    }

    /** The operator's documents: the user's groups, their members and names, and the user's rights. */
    public Documents documents() {
        return assembly.documents();
    }

    /** The regroups and affiliation commands that the server sends. */
    public Groups groups() {
        return assembly.groups();
    }

    /** Asks where other users are, and shares this user's position with the server. */
    public Locations locations() {
        return new Locations(assembly.locations());
    }

    /**
     * The settings that the operator's documents can fill in, each with the value that is in force now and with its
     * source. Before the client first signs on, only the UE initial configuration has been read.
     */
    public List<Setting> settings() {
        return assembly.settingsInForce();
    }

    public ClientState state() {
        return assembly.stateHolder().state();
    }

    /** Listens for each change of phase, cause, server, group or alias, in order. */
    public Subscription onStateChange(Consumer<ClientState> listener) {
        return assembly.stateHolder().onChange(listener);
    }

    /** Asks for affiliation, now or once online, and again after every outage. {@link #state()} shows the outcome. */
    public void affiliate(McDataId group) {
        assembly.setAffiliation(requireNonNull(group, "group"), true);
    }

    public void affiliate(String group) {
        affiliate(McDataId.of(group));
    }

    public void deaffiliate(McDataId group) {
        assembly.setAffiliation(requireNonNull(group, "group"), false);
    }

    public void deaffiliate(String group) {
        deaffiliate(McDataId.of(group));
    }

    /** The same for a functional alias. */
    public void activateAlias(McDataId alias) {
        assembly.setAlias(requireNonNull(alias, "alias"), true, false);
    }

    public void activateAlias(String alias) {
        activateAlias(McDataId.of(alias));
    }

    /** Activates an alias that another user holds. After an outage it is only asked for, never taken again. */
    public void takeOverAlias(McDataId alias) {
        assembly.setAlias(requireNonNull(alias, "alias"), true, true);
    }

    public void takeOverAlias(String alias) {
        takeOverAlias(McDataId.of(alias));
    }

    public void deactivateAlias(McDataId alias) {
        assembly.setAlias(requireNonNull(alias, "alias"), false, false);
    }

    public void deactivateAlias(String alias) {
        deactivateAlias(McDataId.of(alias));
    }

    @Override
    public void close() {
        assembly.close();
    }

    @Override
    public String toString() {
        return "McDataClient[" + settings + "]";
    }
}
