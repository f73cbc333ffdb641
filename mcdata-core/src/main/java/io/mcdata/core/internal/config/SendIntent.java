package io.mcdata.core.internal.config;

import io.mcdata.core.McDataId;
import org.jspecify.annotations.Nullable;

/**
 * What the checks before sending (TS 24.282 11.1) need to know of a message, a file or a session.
 *
 * @param group the group, or null for a one-to-one send
 * @param recipient the one-to-one recipient, or null if the server chooses the recipient or has already admitted the
 *     recipient to a session
 * @param size the octets of all payloads, or of the file. It is zero for the opening of a session
 */
public record SendIntent(
        boolean isFile, @Nullable McDataId group, @Nullable McDataId recipient, long size) {}
