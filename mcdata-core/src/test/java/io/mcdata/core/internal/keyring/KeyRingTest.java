package io.mcdata.core.internal.keyring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import io.mcdata.codec.Octets;
import io.mcdata.core.Dialect;
import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.core.internal.csk.CskRing;
import io.mcdata.security.MessageKey;
import io.mcdata.security.internal.keys.KeyMaterial;
import io.mcdata.security.internal.kms.KeyPeriods;
import io.mcdata.security.internal.kms.KeySet;
import io.mcdata.security.internal.kms.KmsCertificate;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.security.internal.kms.Validity;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class KeyRingTest {
    private static final McDataId PEER = McDataId.of("sip:bob@example.org");
    private static final int PCK = 1 << 28;

    private final SecuritySettings settings = new SecuritySettings(
            McDataId.of("sip:ann@example.org"),
            Dialect.standard(),
            KeyMaterial.NONE,
            false,
            Duration.ofHours(1),
            Duration.ofSeconds(1));
    private final KeyRing ring = new KeyRing(settings, new CskRing(settings, mock(Scheduler.class)));

    private static String id(int value) {
        return "%08x".formatted(value);
    }

    private static MessageKey key(int value) {
        return MessageKey.of(id(value), new byte[16]);
    }

    @Test
    void theOldestOf10001PcksIsForgotten() {
        for (int n = 1; n <= 10_001; n++) {
            ring.addPeersPck(key(PCK + n), PEER);
        }

        for (McDataId sender : new McDataId[] {PEER, null}) {
            assertThat(ring.pck(sender, id(PCK + 1))).isEmpty();
            assertThat(ring.pck(sender, id(PCK + 2))).isPresent();
        }
    }

    @Test
    void theOldestOf4097GmksIsForgotten() {
        for (int n = 1; n <= 4_097; n++) {
            ring.addGmk(key(n), List.of(), false, Instant.EPOCH);
        }

        assertThat(ring.gmk(PEER, id(1))).isEmpty();
        assertThat(ring.gmk(PEER, id(2))).isPresent();
    }

    @Test
    void besideTheLatestAnswerEightKeySetsAreKept() {
        for (long period = 1; period <= 12; period++) {
            KeySet set = mock(KeySet.class);
            when(set.user()).thenReturn("sip:ann@example.org");
            when(set.period()).thenReturn(period);
            when(set.uid()).thenReturn(Octets.utf8("UID " + period));
            when(set.kms())
                    .thenReturn(new KmsCertificate(
                            new KeyPeriods("kms", 60, 0), null, null, Validity.ALWAYS, false, List.of()));
            ring.add(new KmsKeys(List.of(), List.of(set)));
        }

        assertThat(ring.issuedAtAnyTime().keySets())
                .extracting(KeySet::period)
                .containsExactly(4L, 5L, 6L, 7L, 8L, 9L, 10L, 11L, 12L);
    }
}
