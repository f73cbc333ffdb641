package io.mcdata.testkit.internal.config;

import io.mcdata.core.McDataId;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** Says which tokens, users and aliases the lab allows. An alias without users is open to everyone. */
public record AccessPolicy(
        Predicate<String> tokens,
        boolean requireAuthorisation,
        boolean requireAffiliation,
        Map<McDataId, Set<McDataId>> aliases,
        AlertPolicy alerts) {}
