package io.mcdata.sip.internal.config;

import io.mcdata.security.internal.keys.KeyMaterial;

/**
 * Says which of the builder's values were given by hand, for the settings that have a value in any case.
 *
 * @param keys the key sources that the application gave, without those of the UE initial configuration
 * @param localChecks false if a tester has switched the checks before sending off
 */
public record GivenSettings(
        boolean psi, boolean userProfileIndex, boolean maxPayloadSize, KeyMaterial keys, boolean localChecks) {}
