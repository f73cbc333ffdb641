package io.mcdata.testkit.internal;

import io.mcdata.core.internal.ThreadLoop;
import io.mcdata.sip.internal.media.MediaPlane;

/** The parts of the lab that several of its functions use. */
record Roles(
        LabSettings settings,
        ThreadLoop loop,
        Csks csks,
        Downlink downlink,
        MediaPlane media,
        NotificationFunction notifications) {}
