package io.mcdata.testkit;

import io.mcdata.core.McDataId;
import io.mcdata.mime.internal.GroupDocuments.CommandList;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.testkit.internal.LabServer;
import io.mcdata.testkit.internal.config.LabSettings;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/**
 * A test server: a SIP registrar, the participating and controlling MCData functions, and a content server. It
 * shares the client's codec,
 * so agreeing with it proves nothing about the standard. It is not for production.
 *
 * <pre>{@code
 * try (Lab lab = Lab.start(); McDataClient ann = lab.client("sip:ann@example.org").build()) { ... }
 * }</pre>
 */
public final class Lab implements AutoCloseable {
    /** The public service identity (PSI) that the lab gives as its own. The lab takes requests for any PSI. */
    public static final String PSI = "sip:mcdata@example.org";

    /** A group of everyone who is registered. */
    public static final String EVERYONE = "sip:all@example.org";

    private final LabSettings settings;
    private final LabServer server;

    Lab(LabSettings settings) {
        this.settings = settings;
        this.server = new LabServer(settings);
    }

    /** Starts on a free loopback port, for UDP and TCP. Anyone may register, without a password. */
    public static Lab start() {
        return builder().start();
    }

    public static LabBuilder builder() {
        return new LabBuilder();
    }

    /** The address on which the lab takes SIP over UDP and TCP. */
    public InetSocketAddress address() {
        return server.address();
    }

    /** The address on which the lab takes SIP over TLS. Empty if the lab was given no certificate. */
    public Optional<InetSocketAddress> tlsAddress() {
        return server.tlsAddress();
    }

    /** Returns a builder for a client of this lab, with the server, the user, the PSI and any password set. */
    public McDataClientBuilder client(String user) {
        InetSocketAddress target = address();
        InetAddress host =
                target.getAddress().isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : target.getAddress();
        McDataClientBuilder builder = McDataClient.builder()
                .server(host.getHostAddress(), target.getPort())
                .user(user)
                .psi(PSI);
        return settings.password() == null ? builder : builder.password(settings.password());
    }

    /** The URL for uploading files, which clients also find by discovery. It is HTTPS if the lab has a certificate. */
    public URI contentServer() {
        return server.contentServer();
    }

    /** The users who are registered now. */
    public Set<McDataId> registered() {
        return server.registered();
    }

    /**
     * Drops a user's authorisation, affiliations and aliases without telling them, as a server may when a token ends.
     */
    public void forget(String user) {
        server.forget(McDataId.of(user));
    }

    /** Drops the CSKs that a user's clients have uploaded or were sent, without telling them. They stay authorised. */
    public void loseCsk(String user) {
        server.loseCsk(McDataId.of(user));
    }

    /**
     * Sends a new CSK to each authorised client of a user. The result says whether there is such a client, and all of
     * them have taken their keys. It fails if the lab has no {@linkplain LabBuilder#kms KMS}.
     */
    public CompletableFuture<Boolean> sendCsk(String user) {
        return server.sendCsk(McDataId.of(user));
    }

    /**
     * Joins groups into a temporary group, and tells their affiliated members, now and when they affiliate. Until the
     * regroup is removed, a request to one of those groups is refused with warning 148.
     *
     * @param preconfiguredGroup the group whose key the regroup borrows, which need not be one of the lab's
     * @throws IllegalArgumentException if the temporary group's ID is in use, or a group is unknown or regrouped
     */
    public void regroup(String temporaryGroup, String preconfiguredGroup, String... groups) {
        server.changeRegroups(regroups -> regroups.create(
                McDataId.of(temporaryGroup),
                McDataId.of(preconfiguredGroup),
                Stream.of(groups).map(McDataId::of).toList()));
    }

    /**
     * Removes a regroup, and tells its members.
     *
     * @throws IllegalArgumentException if there is no such regroup
     */
    public void removeRegroup(String temporaryGroup) {
        server.changeRegroups(regroups -> regroups.remove(McDataId.of(temporaryGroup)));
    }

    /** Asks a registered user to affiliate to some groups and to leave others, as a supervisor would. */
    public void commandAffiliation(String user, List<String> affiliate, List<String> deaffiliate) {
        server.commandAffiliation(McDataId.of(user), new CommandList(affiliate, deaffiliate));
    }

    /**
     * Warns the user, by INFO and with a data query, that each of their open sessions and MSRP file transfers is about
     * to end. Nothing ends until {@link #release} is called.
     */
    public void announceRelease(String user, String reason) {
        server.announceRelease(McDataId.of(user), reason);
    }

    /** Ends each of the user's open sessions and MSRP file transfers, with a BYE that gives the reason. */
    public void release(String user, String reason) {
        server.release(McDataId.of(user), reason);
    }

    LabSettings settings() {
        return settings;
    }

    LabServer server() {
        return server;
    }

    @Override
    public void close() {
        server.close();
    }
}
