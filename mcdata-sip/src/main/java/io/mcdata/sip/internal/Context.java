package io.mcdata.sip.internal;

import io.mcdata.core.internal.Listeners;
import io.mcdata.core.internal.ThreadLoop;
import io.mcdata.core.internal.Threads;
import io.mcdata.sip.internal.media.MediaPlane;
import java.util.concurrent.Executor;

/** What the procedures of one client share. */
record Context(
        ClientSettings settings,
        ThreadLoop loop,
        Threads threads,
        Executor futures,
        Listeners listeners,
        SignOn signOn,
        MediaPlane media,
        Uplink uplink) {}
