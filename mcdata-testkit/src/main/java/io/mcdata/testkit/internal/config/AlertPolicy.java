package io.mcdata.testkit.internal.config;

import io.mcdata.core.McDataId;
import java.util.Set;

/**
 * Says who may raise and cancel emergency alerts in the lab.
 *
 * @param forbidden the users and groups that may not have alerts
 * @param cancellers the users who may end another user's alert. If the set is empty, every member may.
 */
public record AlertPolicy(Set<McDataId> forbidden, Set<McDataId> cancellers) {}
