package io.mcdata.sip;

import io.mcdata.core.McDataId;
import io.mcdata.core.SipHeader;
import io.mcdata.sip.internal.attach.ProviderAttachment;
import io.mcdata.sip.internal.config.ResourcePriorities;
import io.mcdata.sip.internal.config.XmlSettings;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** Holds what the setters of {@link McDataClientBuilder} were given, and the defaults. */
final class BuilderValues {
    @Nullable
    InetSocketAddress server;

    @Nullable
    McDataId user;

    @Nullable
    McDataId psi;

    final Set<McDataId> serverIdentities = new HashSet<>();

    @Nullable
    McDataId id;

    @Nullable
    String clientId;

    @Nullable
    String authUser;

    @Nullable
    String password;

    @Nullable
    SSLContext tls;

    @Nullable
    Consumer<SipPacket> trace;

    @Nullable
    Transport givenTransport;

    boolean byDomain;
    ImsOptions ims = ImsOptions.defaults();
    InetSocketAddress local = new InetSocketAddress(0);
    boolean register = true;
    Duration timeout = Duration.ofSeconds(32);
    Duration tdu1 = Duration.ofMillis(120);
    FileOptions files = FileOptions.defaults();
    XmlSettings xml = XmlSettings.DEFAULTS;
    final List<InetSocketAddress> fallbacks = new ArrayList<>();
    Duration keepAlive = Duration.ofSeconds(30);

    @Nullable
    Supplier<String> token;

    Authorisation authorisation = Authorisation.PUBLISH;
    Duration renewal = Duration.ofMinutes(10);
    boolean cskUpload = true;

    @Nullable
    McDataId cskRecipient;

    boolean subscribe = true;

    @Nullable
    Integer maxPayloadSize;

    int udpSizeLimit = 1_300;
    boolean acceptConnections = true;

    @Nullable
    String tlsServerName;

    final Set<String> digestRealms = new HashSet<>();

    @Nullable
    UUID instanceId;

    @Nullable
    Integer userProfileIndex;

    @Nullable
    DocumentOptions documents;

    ResourcePriorities resourcePriorities = ResourcePriorities.NONE;
    boolean leaveOnClose = true;
    List<SipHeader> headers = List.of();

    @Nullable
    ProviderAttachment attachment;
}
