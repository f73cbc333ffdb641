package io.mcdata.testkit.internal.check;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.SipPacket;
import java.time.Duration;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The settings of a server check, as its builder collected them. */
public record CheckSettings(
        Supplier<McDataClientBuilder> first,
        Supplier<McDataClientBuilder> second,
        @Nullable McDataId group,
        Duration timeout,
        FileOptions files,
        BiConsumer<McDataId, SipPacket> trace,
        Consumer<Problem> warnings) {}
