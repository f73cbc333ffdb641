package io.mcdata.sip.internal.config;

import io.mcdata.core.McDataId;
import io.mcdata.sip.internal.xcap.InitialDefinition;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Where the operator's documents are, after the values given by hand have replaced those of the initial configuration.
 *
 * @param cmsRoot the https XCAP root of the configuration management server
 * @param gmsRoot the https XCAP root of the group management server
 * @param cmsPsi where the subscription to the configuration documents goes
 * @param gmsPsi where the subscriptions to the group documents and the group keys go
 * @param ueId the UE ID, if it is not the SIP instance ID
 * @param copyFolder where the last good copies are kept, if they outlive the client
 */
public record DocumentSettings(
        InitialDefinition initial,
        Optional<URI> cmsRoot,
        Optional<URI> gmsRoot,
        McDataId cmsPsi,
        Optional<McDataId> gmsPsi,
        Optional<String> ueId,
        @Nullable SSLContext tls,
        Optional<Path> copyFolder,
        Duration pollInterval) {}
