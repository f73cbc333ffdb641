package io.mcdata.testkit.internal.delivery;

import io.mcdata.core.McDataId;
import io.mcdata.sip.internal.media.MsrpDialog;
import io.mcdata.sip.internal.net.Flow;

/** One device's dialog with the lab. */
public record Leg(McDataId user, Flow flow, MsrpDialog transfer) {}
