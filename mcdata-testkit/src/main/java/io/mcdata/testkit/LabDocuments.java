package io.mcdata.testkit;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.testkit.internal.documents.DocumentTexts;
import io.mcdata.testkit.internal.documents.GroupKeyIssuer;
import io.mcdata.testkit.internal.documents.ServedDocuments;
import io.mcdata.testkit.internal.documents.XcapDiffNotifier;
import io.mcdata.testkit.internal.documents.XcapServer;
import io.mcdata.testkit.internal.tls.SelfSigned;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * A test server for an operator's documents. It writes them from a {@link Lab}'s groups and settings, serves them by
 * HTTPS, and makes that lab notify their changes and the group keys by xcap-diff. It is thread-safe, and it is not for
 * production.
 *
 * <p>An edit gets the XML that the server would write, and returns the XML to serve, or an empty string for no
 * document. It replaces the earlier edit of that document, and it does not change what the lab itself enforces.
 */
public final class LabDocuments implements AutoCloseable {
    private final Lab lab;
    private final Optional<SelfSigned> own;
    private final SSLContext tls;
    private final ServedDocuments documents;
    private final GroupKeyIssuer keys;
    private final XcapServer server;

    private LabDocuments(Builder builder, Lab lab) {
        this.lab = lab;
        own = builder.tls == null ? Optional.of(new SelfSigned(builder.address.getAddress())) : Optional.empty();
        tls = builder.tls == null ? own.orElseThrow().context() : builder.tls;
        LabKms kms = builder.kms;
        Scheduler clock = lab.settings().scheduler();
        documents = new ServedDocuments(
                new DocumentTexts(lab.settings(), lab.contentServer(), kms == null ? null : kms.url(), builder.login),
                builder.users);
        keys = new GroupKeyIssuer(kms == null ? null : kms::keysOf, clock == null ? Instant::now : clock::now);
        server = new XcapServer(documents, builder.address, tls);
        refuseSubscriptions(false);
    }

    public static Builder builder() {
        return new Builder();
    }

    /** The URL of the UE initial configuration, which needs no token. */
    public URI initialConfigurationUrl() {
        return server.initialConfigurationUrl();
    }

    /** TLS settings that trust the self-signed certificate, or else the context that the builder was given. */
    public SSLContext clientSslContext() {
        return tls;
    }

    /** The self-signed TLS certificate in PEM, or empty if the builder was given a TLS context. */
    public Optional<String> certificatePem() {
        return own.map(SelfSigned::pem);
    }

    /** Edits the service configuration, and notifies the subscribers. */
    public void editServiceConfiguration(UnaryOperator<String> edit) {
        documents.editService(edit);
        changed();
    }

    /** Edits a user's profile, and notifies the subscribers. */
    public void editUserProfile(String user, UnaryOperator<String> edit) {
        documents.editProfile(McDataId.of(user), edit);
        changed();
    }

    /**
     * Edits a group's document, and notifies the subscribers.
     *
     * @throws IllegalArgumentException if the lab has no such group
     */
    public void editGroup(String group, UnaryOperator<String> edit) {
        documents.editGroup(known(group), edit);
        changed();
    }

    /** Gives the group a new key that is active at once, as {@link #rollGroupKey(String, Duration)} does. */
    public String rollGroupKey(String group) {
        return rollGroupKey(group, Duration.ZERO);
    }

    /**
     * Sends the group's members a new key that becomes active after the delay, and at least a second after the key
     * before it. Returns the key's ID.
     *
     * @throws IllegalArgumentException if the lab has no such group
     * @throws IllegalStateException if the builder was given no KMS
     */
    public String rollGroupKey(String group, Duration delay) {
        String id = keys.roll(known(group), delay);
        changed();
        return id;
    }

    /** Leaves the group without a key until the next {@link #rollGroupKey}. */
    public void removeGroupKeys(String group) {
        keys.remove(known(group));
        changed();
    }

    /** False answers every GET with 503. */
    public void setAvailable(boolean available) {
        answerWith("", available ? 200 : 503);
    }

    /**
     * Answers each GET whose path holds that text, such as {@code user-profile}, with the HTTP status. The status 200
     * ends that. After a 403 for a group, a client can still get the document without its members.
     */
    public void answerWith(String pathPart, int status) {
        if (status != 200 && (status < 300 || status > 599)) {
            throw new IllegalArgumentException("the status must be 200, or 300 to 599, not " + status);
        }
        server.force(pathPart, status);
    }

    /** True drops the xcap-diff subscriptions without telling the clients, and answers new ones with 489. */
    public void refuseSubscriptions(boolean refuse) {
        XcapDiffNotifier.Source source = new XcapDiffNotifier.Source(server.root(), documents, keys);
        lab.server().withDocumentNotifier(notifier -> notifier.serve(refuse ? null : source));
    }

    /** The last 1,000 HTTP requests, oldest first, each like {@code GET /ue.xml: 200}. */
    public List<String> requests() {
        return server.requests();
    }

    private McDataId known(String group) {
        McDataId id = McDataId.of(group);
        if (documents.members(id).isEmpty()) {
            throw new IllegalArgumentException("the lab has no group " + id);
        }
        return id;
    }

    private void changed() {
        lab.server().withDocumentNotifier(XcapDiffNotifier::notifyChanges);
    }

    /** Stops the HTTPS server. The lab goes on sending group keys until the lab is closed. */
    @Override
    public void close() {
        server.close();
    }

    /** The settings of a {@link LabDocuments}. */
    public static final class Builder {
        private InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
        private @Nullable SSLContext tls;
        private @Nullable Function<String, Optional<String>> users;
        private @Nullable LabKms kms;
        private DocumentTexts.@Nullable Login login;

        private Builder() {}

        /** The default is a free loopback port. */
        public Builder address(InetSocketAddress address) {
            this.address = LabBuilder.resolved(address);
            return this;
        }

        /** Presents this context's certificate instead of making one. */
        public Builder tls(SSLContext context) {
            tls = requireNonNull(context, "context");
            return this;
        }

        /**
         * Gives the MCData ID for each valid token, so that users get only their own documents. By default, any token
         * that the lab takes gets every document.
         */
        public Builder tokens(Function<String, Optional<String>> mcDataIdOf) {
            users = requireNonNull(mcDataIdOf, "mcDataIdOf");
            return this;
        }

        /**
         * Names this KMS in the documents, and gives each group a key that {@link LabKms#GROUP_KEY_SERVER} signs. The
         * groups then demand protection. These keys are not those of {@link LabKms#groupKeyMessage}.
         */
        public Builder kms(LabKms kms) {
            this.kms = requireNonNull(kms, "kms");
            return this;
        }

        /** Names an identity server and an OAuth client in the UE initial configuration. */
        public Builder login(URI authorisationEndpoint, URI tokenEndpoint, String clientId) {
            login = new DocumentTexts.Login(authorisationEndpoint, tokenEndpoint, clientId);
            return this;
        }

        /**
         * Starts to serve that lab's documents.
         *
         * @throws java.io.UncheckedIOException if the port is taken
         */
        public LabDocuments start(Lab lab) {
            return new LabDocuments(this, lab);
        }
    }
}
