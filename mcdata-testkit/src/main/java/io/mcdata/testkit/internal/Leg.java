package io.mcdata.testkit.internal;

import io.mcdata.core.McDataId;
import io.mcdata.sip.internal.media.Transfer;
import io.mcdata.sip.internal.net.Flow;

/** One device's dialog with the lab. */
record Leg(McDataId user, Flow flow, Transfer transfer) {}
