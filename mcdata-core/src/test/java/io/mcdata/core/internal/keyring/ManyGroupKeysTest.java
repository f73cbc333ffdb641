package io.mcdata.core.internal.keyring;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Dialect;
import io.mcdata.core.McDataId;
import io.mcdata.core.internal.SdsServiceFixture;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.core.internal.csk.CskRing;
import io.mcdata.security.KeySource;
import io.mcdata.security.MessageKey;
import io.mcdata.security.internal.keys.KeyMaterial;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class ManyGroupKeysTest {
    @Test
    void theRingHoldsThreeKeysForEachGroupThatCanBeFollowed() {
        Duration hour = Duration.ofHours(1);
        SecuritySettings settings = new SecuritySettings(
                McDataId.of("sip:ben@example.org"),
                Dialect.standard(),
                KeyMaterial.of(KeySource.groupKeyServer("sip:gms@example.org")),
                false,
                hour,
                hour);
        KeyRing ring = new KeyRing(settings, new CskRing(settings, new SdsServiceFixture()));

        for (int key = 0; key < 3 * 1_024; key++) {
            ring.addGmk(
                    MessageKey.of("%08x".formatted(key), new byte[16]),
                    List.of("sip:unit" + key / 3 + "@example.org"),
                    false,
                    Instant.EPOCH);
        }

        assertThat(ring.gmk(McDataId.of("sip:unit0@example.org"), "00000000")).isPresent();
    }
}
