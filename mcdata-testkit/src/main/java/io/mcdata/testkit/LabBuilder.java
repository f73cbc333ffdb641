package io.mcdata.testkit;

import static java.util.Objects.requireNonNull;

import io.mcdata.codec.Payload;
import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.util.Printable;
import io.mcdata.security.KeySource;
import io.mcdata.security.internal.keys.KeyMaterial;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.sip.SipPacket;
import io.mcdata.sip.internal.ua.Digest;
import io.mcdata.testkit.internal.config.AccessPolicy;
import io.mcdata.testkit.internal.config.LabSettings;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** The settings of a {@link Lab}. */
public final class LabBuilder {
    private InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    private @Nullable SSLContext tls;
    private int tlsPort;
    private Function<String, KmsKeys> ownKeys = psi -> KmsKeys.NONE;
    private Predicate<String> tokens = token -> !token.startsWith("invalid");
    private boolean requireAuthorisation;
    private boolean requireAffiliation;
    private final Map<McDataId, Set<McDataId>> aliases = new HashMap<>();
    private KeyMaterial keys = KeyMaterial.NONE;
    private @Nullable InetSocketAddress core;
    private @Nullable String password;
    private String algorithm = "MD5";
    private boolean qop = true;
    private boolean requireRegistration;
    private int maxPayloadSize = Payload.MAX_SIZE;
    private Duration tdc1 = Duration.ofSeconds(5);
    private Duration tdp1 = Duration.ofSeconds(60);
    private Duration tdc2 = Duration.ofHours(1);
    private long maxFileSize = 1L << 30;
    private int contentPort;
    private final Set<LabFault> faults = EnumSet.noneOf(LabFault.class);
    private @Nullable Scheduler scheduler;
    private @Nullable Consumer<SipPacket> trace;
    private Consumer<String> log = line -> {};
    private final Map<McDataId, Set<McDataId>> groups = new HashMap<>(Map.of(McDataId.of(Lab.EVERYONE), Set.of()));

    LabBuilder() {}

    /** For UDP and TCP. The default is a free port on loopback. */
    public LabBuilder address(InetSocketAddress address) {
        this.address = resolved(address);
        return this;
    }

    /** Also takes TLS, with the context's certificate. Port 0 is any free one. */
    public LabBuilder tls(SSLContext context, int port) {
        tls = requireNonNull(context, "context");
        tlsPort = port;
        return this;
    }

    /**
     * Makes the lab the application server of a SIP core, which registers and authenticates the users. The lab takes
     * requests only from that host, sends its own to it over TCP, and learns who is there from third-party REGISTERs.
     */
    public LabBuilder behind(InetSocketAddress sipCore) {
        core = resolved(sipCore);
        return this;
    }

    /** Challenges every request: REGISTER with 401, others with 407. All users have this one password. */
    public LabBuilder password(String password) {
        this.password = requireNonNull(password, "password");
        return this;
    }

    /**
     * The challenge's algorithm, such as MD5 or SHA-256, and whether it offers qop=auth. The default is MD5 with it.
     */
    public LabBuilder digest(String algorithm, boolean qop) {
        if (!Digest.supports(algorithm)) {
            throw new IllegalArgumentException("the digest algorithm must be MD5, SHA-256 or SHA-512-256");
        }
        this.algorithm = algorithm.toUpperCase(Locale.ROOT).replace("-SESS", "-sess");
        this.qop = qop;
        return this;
    }

    /** Adds a group.  With no members given, everyone is one. */
    public LabBuilder group(String id, String... members) {
        groups.put(McDataId.of(id), ids(members));
        return this;
    }

    /** Adds pre-shared CSKs, each for the user whom it names or else for all. The lab ignores any other key. */
    public LabBuilder keys(KeySource source) {
        keys = keys.plus(KeyMaterial.of(source));
        return this;
    }

    /** Takes its own keys straight from that KMS, to open the CSKs that clients upload. */
    public LabBuilder kms(LabKms kms) {
        ownKeys = kms::keysOf;
        return this;
    }

    /** Which access tokens authorise. By default any does, unless it starts with "invalid". */
    public LabBuilder tokens(Predicate<String> valid) {
        tokens = requireNonNull(valid, "valid");
        return this;
    }

    /** True refuses a user who is not authorised, with warning 141. */
    public LabBuilder requireAuthorisation(boolean required) {
        requireAuthorisation = required;
        return this;
    }

    /** True serves a group only to those who affiliate. By default a member counts until they say otherwise. */
    public LabBuilder requireAffiliation(boolean required) {
        requireAffiliation = required;
        return this;
    }

    /** Keeps a functional alias for these users. Any other alias is open to all. One user holds it at a time. */
    public LabBuilder alias(String uri, String... users) {
        aliases.put(McDataId.of(uri), ids(users));
        return this;
    }

    private static Set<McDataId> ids(String[] uris) {
        return Stream.of(uris).map(McDataId::of).collect(Collectors.toUnmodifiableSet());
    }

    /** True refuses a sender who is not registered, with warning 141. By default anyone may send. */
    public LabBuilder requireRegistration(boolean required) {
        requireRegistration = required;
        return this;
    }

    /** Refuses more octets of payload than this with warning 203. The default is 65534. */
    public LabBuilder maxPayloadSize(int octets) {
        maxPayloadSize = octets;
        return this;
    }

    /** How long a group's notifications are collected into one request. The default is 5 s; zero sends each at once. */
    public LabBuilder tdc1(Duration duration) {
        tdc1 = requireNonNull(duration, "duration");
        return this;
    }

    /** How long after UNDELIVERED a message is delivered again. The default is 60 s. */
    public LabBuilder tdp1(Duration duration) {
        tdp1 = requireNonNull(duration, "duration");
        return this;
    }

    /** How long the content server keeps a file whose sender does not say. The default is an hour. */
    public LabBuilder tdc2(Duration duration) {
        tdc2 = requireNonNull(duration, "duration");
        return this;
    }

    /** Refuses a larger file, with HTTP 413 or with warning 219 or 220. The default is 1 GiB. */
    public LabBuilder maxFileSize(long octets) {
        maxFileSize = octets;
        return this;
    }

    /** The content server's port. The default is any free one. */
    public LabBuilder contentPort(int port) {
        contentPort = port;
        return this;
    }

    /** Adds a fault, to show how a client or a check copes with it. */
    public LabBuilder misbehave(LabFault fault) {
        faults.add(fault);
        return this;
    }

    /** The clock and the timers. The default is the system's. */
    public LabBuilder scheduler(Scheduler scheduler) {
        this.scheduler = requireNonNull(scheduler, "scheduler");
        return this;
    }

    /** Sees every SIP message. It runs on the lab's one working thread, so it must not wait. */
    public LabBuilder trace(Consumer<SipPacket> listener) {
        trace = requireNonNull(listener, "listener");
        return this;
    }

    /** Gets one printable line for each request and its answer, without content. It runs as the trace does. */
    public LabBuilder log(Consumer<String> listener) {
        log = requireNonNull(listener, "listener");
        return this;
    }

    /**
     * Starts the lab.
     *
     * @throws java.io.UncheckedIOException if a port is taken
     */
    public Lab start() {
        return new Lab(new LabSettings(
                address,
                tls,
                tlsPort,
                core,
                password,
                algorithm,
                qop,
                Map.copyOf(groups),
                keys.shared(),
                ownKeys,
                new AccessPolicy(tokens, requireAuthorisation, requireAffiliation, Map.copyOf(aliases)),
                requireRegistration,
                maxPayloadSize,
                tdc1,
                tdp1,
                new LabSettings.FileLimits(contentPort, maxFileSize, tdc2),
                Set.copyOf(faults),
                scheduler,
                trace,
                log));
    }

    static InetSocketAddress resolved(InetSocketAddress address) {
        if (address.isUnresolved()) {
            throw new IllegalArgumentException(
                    "the host '" + Printable.line(address.getHostString()) + "' is not known");
        }
        return address;
    }
}
