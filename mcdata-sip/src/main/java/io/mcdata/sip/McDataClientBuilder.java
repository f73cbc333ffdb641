package io.mcdata.sip;

import static io.mcdata.core.internal.util.Checks.check;
import static io.mcdata.core.internal.util.Checks.checked;
import static io.mcdata.sip.BuilderChecks.address;
import static io.mcdata.sip.BuilderChecks.digestName;
import static io.mcdata.sip.BuilderChecks.sipUri;
import static java.util.Objects.requireNonNull;

import io.mcdata.codec.Payload;
import io.mcdata.core.McDataId;
import io.mcdata.core.SdsClientBuilder;
import io.mcdata.core.SipHeader;
import io.mcdata.core.internal.util.ExtraHeaderRules;
import io.mcdata.core.internal.util.Printable;
import io.mcdata.sip.attach.SipAttachment;
import io.mcdata.sip.internal.attach.ProviderAttachment;
import io.mcdata.sip.internal.config.ResourcePriorities;
import io.mcdata.sip.internal.config.XmlSettings;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;

/**
 * The settings of a {@link McDataClient}. The server or the domain, the user and the PSI are required. A setter throws
 * {@link IllegalArgumentException} for a value that cannot work. It is not thread-safe.
 */
public final class McDataClientBuilder extends SdsClientBuilder<McDataClientBuilder> {
    private final BuilderValues values = new BuilderValues();

    McDataClientBuilder() {}

    /** The SIP core: a name or an IP address. Requests are taken only from its addresses. */
    public McDataClientBuilder server(String host, int port) {
        values.server = address(host, port);
        values.byDomain = false;
        return this;
    }

    /**
     * Finds the SIP core by the domain's NAPTR and SRV records (RFC 3263), in place of {@link #server}. The records
     * choose the transport, unless {@link #transport} is set or another setting, such as a token, implies TLS.
     */
    public McDataClientBuilder domain(String name) {
        values.server = address(BuilderChecks.domainName(name), 5060);
        values.byDomain = true;
        return this;
    }

    /** The settings for finding an IMS core and registering there. */
    public McDataClientBuilder ims(ImsOptions options) {
        values.ims = requireNonNull(options, "options");
        return this;
    }

    /**
     * Adds a server to try when those before it fail or answer 503. It has the same transport, credentials and PSI. The
     * client returns to the main server once that answers again.
     */
    public McDataClientBuilder fallbackServer(String host, int port) {
        check(values.fallbacks.size() < 7, "a client has at most 8 servers");
        values.fallbacks.add(address(host, port));
        return this;
    }

    /**
     * Runs the client on a host application's SIP provider, with no SIP socket, REGISTER or keep-alive of its own.
     * {@link #server} and {@link #transport} then name the next hop, and the client is online only while the host
     * reports the user as registered, unless {@link #register} is false. {@link #sslContext} and {@link #localAddress}
     * still apply to MSRP. A fallback server, a trace and authorisation by REGISTER make {@link #build} fail.
     */
    public McDataClientBuilder attach(SipAttachment attachment) {
        check(
                requireNonNull(attachment, "attachment") instanceof ProviderAttachment,
                "the attachment must come from SipAttachment.to");
        values.attachment = (ProviderAttachment) attachment;
        return this;
    }

    /** How often to test the link. The default is 30 s; zero is never. */
    public McDataClientBuilder keepAlive(Duration interval) {
        values.keepAlive = interval.isZero() ? interval : checked("the keep-alive interval", interval);
        return this;
    }

    /** Turns service authorisation on. The supplier is asked at each sign-on and renewal, on a thread that may wait. */
    public McDataClientBuilder accessToken(Supplier<String> supplier) {
        values.token = requireNonNull(supplier, "supplier");
        return this;
    }

    /** PUBLISH by default. */
    public McDataClientBuilder authorisation(Authorisation way) {
        values.authorisation = requireNonNull(way, "way");
        return this;
    }

    /** How often to authorise with a fresh token. It must be below the token's lifetime. The default is 10 minutes. */
    public McDataClientBuilder tokenRenewal(Duration interval) {
        values.renewal = checked("the renewal interval", interval);
        return this;
    }

    /** False sends no CSK with the token. By default one goes if the client has KMS keys and no pre-shared CSK. */
    public McDataClientBuilder cskUpload(boolean upload) {
        values.cskUpload = upload;
        return this;
    }

    /** The server's domain security identifier, to which the CSK is encrypted. The default is the PSI. */
    public McDataClientBuilder cskRecipient(String uri) {
        values.cskRecipient = McDataId.of(uri);
        return this;
    }

    /** False asks for groups and aliases without subscribing to the outcome, for a server that lacks that. */
    public McDataClientBuilder subscribe(boolean subscribe) {
        values.subscribe = subscribe;
        return this;
    }

    /** TCP by default. */
    public McDataClientBuilder transport(Transport transport) {
        values.givenTransport = requireNonNull(transport, "transport");
        return this;
    }

    /** Whom to trust, and any client certificate, when the transport is TLS. The default is the JVM's. */
    public McDataClientBuilder sslContext(SSLContext context) {
        values.tls = requireNonNull(context, "context");
        return this;
    }

    /**
     * The name that the server's certificate must have, such as the SIP domain when the server is given by its address
     * (RFC 5922 7.3). The default is the server's host.
     */
    public McDataClientBuilder tlsServerName(String name) {
        values.tlsServerName = address(name, 5061).getHostString();
        return this;
    }

    /**
     * The most octets in a request on UDP. A larger one goes by TCP if the server takes that. The default is 1300 (RFC
     * 3261 18.1.1), and {@link Integer#MAX_VALUE} keeps every request on UDP.
     */
    public McDataClientBuilder udpSizeLimit(int octets) {
        check(octets >= 500, "the size limit on UDP must be at least 500 octets, not " + octets);
        values.udpSizeLimit = octets;
        return this;
    }

    /** False opens no TCP port for SIP, so that requests come only over the client's own connection or by UDP. */
    public McDataClientBuilder acceptConnections(boolean accept) {
        values.acceptConnections = accept;
        return this;
    }

    /** Answers digest challenges only from the realms added here, at most 8. By default any realm is answered. */
    public McDataClientBuilder digestRealm(String realm) {
        check(!realm.isBlank() && realm.length() <= McDataId.MAX_LENGTH, "a realm has 1 to 512 characters");
        check(values.digestRealms.size() < 8, "a client has at most 8 realms");
        values.digestRealms.add(realm.strip());
        return this;
    }

    /**
     * The ID by which the registrar knows this device (RFC 5626 4.1). It also makes the default client ID. By default
     * the SQLite store keeps one, and with any other store it is new at each start.
     */
    public McDataClientBuilder instanceId(UUID id) {
        values.instanceId = requireNonNull(id, "id");
        return this;
    }

    /** Which of the user's profiles the server is to apply, from 0 to 255: by default 0, or 1 with documents. */
    public McDataClientBuilder userProfileIndex(int index) {
        check(index >= 0 && index <= 255, "a user profile index is 0 to 255, not " + index);
        values.userProfileIndex = index;
        return this;
    }

    /**
     * The operator's Resource-Priority values, each as {@code namespace.priority}, such as {@code mcpttp.15}. An INVITE
     * for an urgent session, or to a group in an urgent state, carries the first or the second value. The re-INVITE
     * that ends such a state carries the third. By default the service configuration gives the values, if any.
     */
    public McDataClientBuilder resourcePriorities(String emergency, String imminentPeril, String normal) {
        values.resourcePriorities = ResourcePriorities.of(emergency, imminentPeril, normal);
        return this;
    }

    /**
     * False keeps the groups, the aliases and the authorisation at the server when the client closes. By default they
     * are given up, and on some servers that also ends affiliations that the operator has set.
     */
    public McDataClientBuilder leaveOnClose(boolean leave) {
        values.leaveOnClose = leave;
        return this;
    }

    /**
     * Adds a header to every request that the client starts, REGISTER included, except ACK and CANCEL. A name may be
     * added more than once. A message's own header replaces the client's header of that name, except for Accept,
     * Accept-Contact, Allow, Require and Supported, whose values are all sent.
     *
     * @throws IllegalArgumentException if {@link SipHeader#of} refuses the header, or the client would have more than
     *     16 headers or 4,096 octets of headers
     */
    public McDataClientBuilder header(String name, String value) {
        values.headers = ExtraHeaderRules.appended(values.headers, name, value);
        return this;
    }

    /** Our address and port. By default, and for a wildcard or port 0, the system chooses. */
    public McDataClientBuilder localAddress(InetSocketAddress address) {
        String host = Printable.line(address.getHostString());
        check(!address.isUnresolved(), "the local address '" + host + "' is not known");
        values.local = address;
        return this;
    }

    /** The public user identity, a SIP URI. */
    public McDataClientBuilder user(String sipUri) {
        values.user = sipUri(sipUri);
        return this;
    }

    /** The MCData ID, if it is not the public user identity. */
    public McDataClientBuilder id(String mcdataId) {
        values.id = McDataId.of(mcdataId);
        return this;
    }

    /** The SIP URI of the participating MCData function. */
    public McDataClientBuilder psi(String sipUri) {
        values.psi = sipUri(sipUri);
        return this;
    }

    /**
     * Adds an identity under which the server sends requests, such as that of its controlling function. By default only
     * the PSI counts as the server. The identity can ask for this user's position, end alerts and regroup groups, so
     * never name a user. It cannot name a content server.
     */
    public McDataClientBuilder serverIdentity(String sipUri) {
        values.serverIdentities.add(sipUri(sipUri));
        return this;
    }

    /**
     * The MCData client ID, a URN that stays the same for one installation. The default is the {@link #instanceId} as a
     * urn:uuid, or the access token's {@code client_id} claim if the dialect says so.
     */
    public McDataClientBuilder clientId(String urn) {
        values.clientId = McDataId.of(urn).toString();
        return this;
    }

    /** For digest authentication. */
    public McDataClientBuilder password(String password) {
        values.password = requireNonNull(password, "password");
        return this;
    }

    /** The digest user name, by default the user's user part. With an {@code @} it is an IMS private identity. */
    public McDataClientBuilder authUser(String name) {
        values.authUser = digestName(name);
        return this;
    }

    /** False skips REGISTER. */
    public McDataClientBuilder register(boolean register) {
        values.register = register;
        return this;
    }

    /** How long to wait for a connection, and for each answer. The default is 32 s, where SIP itself gives up. */
    public McDataClientBuilder timeout(Duration timeout) {
        values.timeout = checked("the timeout", timeout);
        return this;
    }

    /** How long DELIVERED is held back in the hope of one DELIVERED AND READ (9.2.1.3). The default is 120 ms. */
    public McDataClientBuilder tdu1(Duration duration) {
        values.tdu1 = checked("TDU1", duration);
        return this;
    }

    /** More payload than this goes by MSRP. The default is the service configuration's limit, or else 1000 octets. */
    public McDataClientBuilder maxPayloadSize(int octets) {
        check(
                octets >= 1 && octets <= Payload.MAX_SIZE,
                "the payload limit must be 1 to " + Payload.MAX_SIZE + " octets, not " + octets);
        values.maxPayloadSize = octets;
        return this;
    }

    /** The download folder, the content servers and their limits. */
    public McDataClientBuilder files(FileOptions options) {
        values.files = requireNonNull(options, "options");
        return this;
    }

    /**
     * Fetches the operator's documents at sign-on, and follows their changes. They fill in the PSI, the KMS, the group
     * management server and the service's rules. A value that is set on this builder wins. It needs an access token.
     */
    public McDataClientBuilder documents(DocumentOptions options) {
        values.documents = requireNonNull(options, "options");
        return this;
    }

    /** Sees every SIP message, on the callback executor. */
    public McDataClientBuilder trace(Consumer<SipPacket> listener) {
        values.trace = requireNonNull(listener, "listener");
        return this;
    }

    /**
     * Sets whether the XML in SIP bodies is encrypted and signed, which needs a CSK. By default the operator's
     * documents decide, and without them the XML is not protected.
     */
    public McDataClientBuilder xmlProtection(XmlProtection protection) {
        values.xml = new XmlSettings(requireNonNull(protection, "protection"), values.xml.uriDomain());
        return this;
    }

    /** Sets the domain of encrypted URIs (TS 33.180 9.3.4.3). The default is mc1-encryption.3gppnetwork.org. */
    public McDataClientBuilder encryptedUriDomain(String domain) {
        values.xml = new XmlSettings(values.xml.given(), domain);
        return this;
    }

    /**
     * Makes a client that is not yet connected. It claims the store, so it may wait for the disk.
     *
     * @throws IllegalStateException if a required setting is missing, two contradict each other, the store is
     *     another user's, or the attachment is closed, has a client for this user or lacks this transport
     */
    public McDataClient build() {
        return new ClientFactory(values).build(this::settings);
    }
}
