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
import io.mcdata.sip.XmlProtection;
import io.mcdata.sip.internal.aka.AkaPasswords;
import io.mcdata.sip.internal.aka.MilenageFunctions;
import io.mcdata.sip.internal.ua.Digest;
import io.mcdata.testkit.internal.config.AccessPolicy;
import io.mcdata.testkit.internal.config.AlertPolicy;
import io.mcdata.testkit.internal.config.LabSettings;
import io.mcdata.testkit.internal.config.LocationPolicy;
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
    private LabSettings.@Nullable Aka aka;
    private boolean qop = true;
    private boolean requireRegistration;
    private int maxPayloadSize = Payload.MAX_SIZE;
    private Duration tdc1 = Duration.ofSeconds(5);
    private Duration tdp1 = Duration.ofSeconds(60);
    private Duration tdc2 = Duration.ofHours(1);
    private long maxFileSize = 1L << 30;
    private int contentPort;
    private AlertPolicy alerts = new AlertPolicy(Set.of(), Set.of());
    private LocationPolicy location = new LocationPolicy(null, null);
    private XmlProtection xmlProtection = XmlProtection.NONE;
    private final Set<LabFault> faults = EnumSet.noneOf(LabFault.class);
    private @Nullable Scheduler scheduler;
    private @Nullable Consumer<SipPacket> trace;
    private Consumer<String> log = line -> {};
    private final Map<McDataId, Set<McDataId>> groups = new HashMap<>(Map.of(McDataId.of(Lab.EVERYONE), Set.of()));

    LabBuilder() {}

    /** Sets the address for UDP and TCP. The default is a free port on loopback. */
    public LabBuilder address(InetSocketAddress address) {
        this.address = resolved(address);
        return this;
    }

    /** Makes the lab also take TLS, with the context's certificate. Port 0 means any free port. */
    public LabBuilder tls(SSLContext context, int port) {
        tls = requireNonNull(context, "context");
        tlsPort = port;
        return this;
    }

    /**
     * Makes the lab the application server of a SIP core, which registers and authenticates the users. The lab takes
     * requests only from the core's host, sends its own requests to the core over TCP, and learns who is registered
     * from third-party REGISTERs.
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
     * Sets the challenge's algorithm, such as MD5 or SHA-256, and whether the challenge offers qop=auth. The default is
     * MD5 with qop=auth.
     */
    public LabBuilder digest(String algorithm, boolean qop) {
        if (!Digest.supports(algorithm)) {
            throw new IllegalArgumentException("the digest algorithm must be MD5, SHA-256 or SHA-512-256");
        }
        this.algorithm = algorithm.toUpperCase(Locale.ROOT).replace("-SESS", "-sess");
        this.qop = qop;
        return this;
    }

    /**
     * Challenges each REGISTER by IMS AKA, in place of any password. All users have the same Milenage keys.
     *
     * @param algorithm AKAv1-MD5, AKAv2-MD5 or AKAv2-SHA-256
     */
    public LabBuilder aka(String algorithm, byte[] k, byte[] opc) {
        if (!AkaPasswords.isAka(algorithm)) {
            throw new IllegalArgumentException("the algorithm must be AKAv1-MD5, AKAv2-MD5 or AKAv2-SHA-256");
        }
        aka = new LabSettings.Aka(algorithm, new MilenageFunctions(k, opc));
        return this;
    }

    /** Adds a group. If no members are given, every user is a member. */
    public LabBuilder group(String id, String... members) {
        groups.put(McDataId.of(id), ids(members));
        return this;
    }

    /** Adds pre-shared CSKs. A CSK serves the user whom it names, or else all users. Other keys are ignored. */
    public LabBuilder keys(KeySource source) {
        keys = keys.plus(KeyMaterial.of(source));
        return this;
    }

    /** Gives the lab its own keys from that KMS, which it needs to open the CSKs that clients upload. */
    public LabBuilder kms(LabKms kms) {
        ownKeys = kms::keysOf;
        return this;
    }

    /**
     * Sets how the lab protects the XML that it sends, and the least protection that it takes. Each user then needs a
     * CSK, from {@link #keys} or uploaded with the help of {@link #kms}. The default is no protection.
     */
    public LabBuilder xmlProtection(XmlProtection protection) {
        xmlProtection = requireNonNull(protection, "protection");
        return this;
    }

    /** Sets which access tokens are valid. By default every token is, unless it starts with "invalid". */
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

    /**
     * Reserves a functional alias for these users; other aliases are open to all. An alias has one holder at a time.
     */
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

    /**
     * Sets how long a group's notifications are collected into one request (timer TDC1). The default is 5 s, and zero
     * sends each notification at once.
     */
    public LabBuilder tdc1(Duration duration) {
        tdc1 = requireNonNull(duration, "duration");
        return this;
    }

    /** Sets how long after UNDELIVERED a message is delivered again (timer TDP1). The default is 60 s. */
    public LabBuilder tdp1(Duration duration) {
        tdp1 = requireNonNull(duration, "duration");
        return this;
    }

    /**
     * Sets how long the content server keeps a file whose sender names no time (timer TDC2). The default is an hour.
     */
    public LabBuilder tdc2(Duration duration) {
        tdc2 = requireNonNull(duration, "duration");
        return this;
    }

    /** Refuses a larger file, with HTTP 413 or with warning 219 or 220. The default is 1 GiB. */
    public LabBuilder maxFileSize(long octets) {
        maxFileSize = octets;
        return this;
    }

    /** Sets the content server's port. The default is any free port. */
    public LabBuilder contentPort(int port) {
        contentPort = port;
        return this;
    }

    /** Refuses emergency alerts from these users and in these groups. By default every member may raise an alert. */
    public LabBuilder forbidAlerts(String... usersOrGroups) {
        alerts = new AlertPolicy(ids(usersOrGroups), alerts.cancellers());
        return this;
    }

    /** Lets only these users cancel another user's alert. If none is named, as by default, every member may. */
    public LabBuilder alertCancellers(String... users) {
        alerts = new AlertPolicy(alerts.forbidden(), ids(users));
        return this;
    }

    /** Lets only these users ask where others are, and refuses the rest with warning 245. By default anyone may ask. */
    public LabBuilder locationAskers(String... users) {
        location = new LocationPolicy(ids(users), location.reportingPeriod());
        return this;
    }

    /**
     * Tells each client that signs on to report its location that often, in whole seconds. The lab passes the reports
     * to the users who have asked where that client's user is. By default the lab sends no location configuration.
     */
    public LabBuilder locationReporting(Duration period) {
        if (period.toSeconds() < 1 || period.toSeconds() > Integer.MAX_VALUE) {
            throw new IllegalArgumentException("the reporting period must be 1 to " + Integer.MAX_VALUE + " seconds");
        }
        location = new LocationPolicy(location.askers(), period);
        return this;
    }

    /** Adds a fault, to show how a client or a check copes with that fault. */
    public LabBuilder misbehave(LabFault fault) {
        faults.add(fault);
        return this;
    }

    /** Sets the clock and the timers. The default is the system's. */
    public LabBuilder scheduler(Scheduler scheduler) {
        this.scheduler = requireNonNull(scheduler, "scheduler");
        return this;
    }

    /** Passes every SIP message to the listener, which runs on the lab's only working thread and so must not wait. */
    public LabBuilder trace(Consumer<SipPacket> listener) {
        trace = requireNonNull(listener, "listener");
        return this;
    }

    /**
     * Passes the listener one printable line, without content, for each request and its answer. The listener runs on
     * the lab's only working thread, and so must not wait.
     */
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
                aka,
                Map.copyOf(groups),
                keys.shared(),
                ownKeys,
                new AccessPolicy(tokens, requireAuthorisation, requireAffiliation, Map.copyOf(aliases), alerts),
                requireRegistration,
                maxPayloadSize,
                tdc1,
                tdp1,
                new LabSettings.FileLimits(contentPort, maxFileSize, tdc2),
                location,
                xmlProtection,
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
