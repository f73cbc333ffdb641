package io.mcdata.testkit.internal.config;

import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.security.internal.keys.SharedKey;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.sip.SipPacket;
import io.mcdata.sip.XmlProtection;
import io.mcdata.sip.internal.aka.MilenageFunctions;
import io.mcdata.testkit.LabFault;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** The lab's settings, as its builder collected them. A group without members is open to everyone. */
public record LabSettings(
        InetSocketAddress address,
        @Nullable SSLContext tls,
        int tlsPort,
        @Nullable InetSocketAddress core,
        @Nullable String password,
        String algorithm,
        boolean qop,
        @Nullable Aka aka,
        Map<McDataId, Set<McDataId>> groups,
        List<SharedKey> keys,
        Function<String, KmsKeys> ownKeys,
        AccessPolicy policy,
        boolean requireRegistration,
        int maxPayloadSize,
        Duration tdc1,
        Duration tdp1,
        FileLimits files,
        LocationPolicy location,
        XmlProtection xmlProtection,
        Set<LabFault> faults,
        @Nullable Scheduler scheduler,
        @Nullable Consumer<SipPacket> trace,
        Consumer<String> log) {

    /** The digest algorithm and the keys with which every REGISTER is challenged. */
    public record Aka(String algorithm, MilenageFunctions milenage) {}

    /** The content server's port, its largest file, and how long it keeps a file whose sender names no time. */
    public record FileLimits(int port, long maxSize, Duration availability) {}

    /** Leaves out the password. */
    @Override
    public String toString() {
        return "lab at " + address;
    }
}
