package io.mcdata.testkit.internal.function;

import io.mcdata.core.internal.loop.ThreadEventLoop;
import io.mcdata.sip.internal.media.MediaPlane;
import io.mcdata.testkit.internal.access.SignallingKeys;
import io.mcdata.testkit.internal.config.LabSettings;
import io.mcdata.testkit.internal.delivery.Downlink;

/** The parts of the lab that several of its functions use. */
public record SharedFunctions(
        LabSettings settings,
        ThreadEventLoop loop,
        SignallingKeys csks,
        Downlink downlink,
        MediaPlane media,
        NotificationFunction notifications) {}
