package io.mcdata.testkit.internal.idms;

import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.function.Supplier;

/** The accounts by login name, the redirect URIs by client ID, and the clock of the lab's identity server. */
public record IdentitySettings(
        Map<String, Account> accounts,
        Map<String, URI> clients,
        Duration tokenLifetime,
        Supplier<Instant> date,
        Supplier<Duration> elapsed) {

    /** A user of the identity server. */
    public record Account(String name, String password, String mcDataId) {
        @Override
        public String toString() {
            return name;
        }
    }
}
