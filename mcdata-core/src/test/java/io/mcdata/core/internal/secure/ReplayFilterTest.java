package io.mcdata.core.internal.secure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.ProtectedPayload;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReplayFilterTest {
    private static final Instant NOW = Instant.parse("2026-01-15T00:00:00Z");
    private static final UUID ID = UUID.randomUUID();
    private static final McDataId ANN = McDataId.of("sip:ann@example.org");
    private static final McDataId EVE = McDataId.of("sip:eve@example.org");

    private final SecureRandom random = new SecureRandom();
    private final Dppk key = Dppk.newPck(random);
    private Instant date = NOW;

    /** The date can be set, and no time passes. */
    private final ReplayFilter filter = new ReplayFilter(new Scheduler() {
        @Override
        public Instant now() {
            return date;
        }

        @Override
        public Duration elapsed() {
            return Duration.ZERO;
        }

        @Override
        public Timer schedule(Duration delay, Runnable task) {
            throw new AssertionError("the filter sets no timer");
        }
    });

    private ProtectedPayload at(long seconds) {
        return ProtectedPayload.seal(
                0x43, NOW.plusSeconds(seconds), key, new byte[1], ProtectedPayload.Framing.USUAL, random);
    }

    @Test
    void theWindowRunsFromADayAgoToAnHourAhead() throws SecurityFault {
        assertThat(filter.isCopy(at(-86_400), key, ANN, ID)).isFalse();
        assertThat(filter.isCopy(at(3_600), key, ANN, ID)).isFalse();
        assertThatThrownBy(() -> filter.isCopy(at(-86_401), key, ANN, ID)).hasMessageContaining("window");
        assertThatThrownBy(() -> filter.isCopy(at(3_601), key, ANN, ID)).hasMessageContaining("window");
    }

    @Test
    void aFloodFromTheFutureNarrowsOnlyTheFloodersOwnWindow() throws SecurityFault {
        ProtectedPayload anns = at(-100);
        ProtectedPayload evesFirst = at(3_000);
        filter.remember(anns, key, ANN, Optional.of(ID));
        filter.remember(evesFirst, key, EVE, Optional.of(ID));

        for (int i = 0; i < ReplayFilter.MAX_REMEMBERED; i++) {
            filter.remember(at(3_500), key, EVE, Optional.empty());
        }

        assertThatThrownBy(() -> filter.isCopy(evesFirst, key, EVE, ID)).hasMessageContaining("window");
        assertThatThrownBy(() -> filter.isCopy(anns, key, ANN, UUID.randomUUID()))
                .hasMessageContaining("replay of message");
        assertThat(filter.isCopy(at(-5_000), key, ANN, ID)).isFalse();
    }

    @ParameterizedTest
    @ValueSource(ints = {400, -400})
    void fillingUpUnderAWrongClockNeitherForgetsNorClosesTheWindow(int days) throws SecurityFault {
        ProtectedPayload anns = at(-100);
        ProtectedPayload eves = at(-100);
        filter.remember(anns, key, ANN, Optional.of(ID));
        filter.remember(eves, key, EVE, Optional.of(ID));

        date = NOW.plus(Duration.ofDays(days));
        for (int i = 0; i < ReplayFilter.MAX_REMEMBERED; i++) {
            filter.remember(at(days * 86_400L), key, EVE, Optional.empty());
        }
        date = NOW;

        assertThat(filter.isCopy(anns, key, ANN, ID)).isTrue();
        assertThatThrownBy(() -> filter.isCopy(eves, key, EVE, UUID.randomUUID()))
                .hasMessageContaining("replay");
        assertThat(filter.isCopy(at(-200), key, ANN, ID)).isFalse();
        assertThat(filter.isCopy(at(0), key, EVE, ID)).isFalse();
    }
}
