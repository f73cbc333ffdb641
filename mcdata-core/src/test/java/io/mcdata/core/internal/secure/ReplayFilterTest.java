package io.mcdata.core.internal.secure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.security.MessageKey;
import io.mcdata.security.ProtectionException;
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

    private final MessageKey key = MessageKey.of("10000001", new byte[16]);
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

    private ReplayFilter.Stamp at(long seconds) {
        return new ReplayFilter.Stamp(key, UUID.randomUUID(), NOW.plusSeconds(seconds));
    }

    @Test
    void theWindowRunsFromADayAgoToAnHourAhead() throws ProtectionException {
        assertThat(filter.isCopy(at(-86_400), ANN, ID)).isFalse();
        assertThat(filter.isCopy(at(3_600), ANN, ID)).isFalse();
        assertThatThrownBy(() -> filter.isCopy(at(-86_401), ANN, ID)).hasMessageContaining("window");
        assertThatThrownBy(() -> filter.isCopy(at(3_601), ANN, ID)).hasMessageContaining("window");
    }

    @Test
    void aFloodFromTheFutureNarrowsOnlyTheFloodersOwnWindow() throws ProtectionException {
        ReplayFilter.Stamp anns = at(-100);
        ReplayFilter.Stamp evesFirst = at(3_000);
        filter.remember(anns, ANN, Optional.of(ID));
        filter.remember(evesFirst, EVE, Optional.of(ID));

        for (int i = 0; i < ReplayFilter.MAX_REMEMBERED; i++) {
            filter.remember(at(3_500), EVE, Optional.empty());
        }

        assertThatThrownBy(() -> filter.isCopy(evesFirst, EVE, ID)).hasMessageContaining("window");
        assertThatThrownBy(() -> filter.isCopy(anns, ANN, UUID.randomUUID())).hasMessageContaining("replay of message");
        assertThat(filter.isCopy(at(-5_000), ANN, ID)).isFalse();
    }

    @ParameterizedTest
    @ValueSource(ints = {400, -400})
    void fillingUpUnderAWrongClockNeitherForgetsNorClosesTheWindow(int days) throws ProtectionException {
        ReplayFilter.Stamp anns = at(-100);
        ReplayFilter.Stamp eves = at(-100);
        filter.remember(anns, ANN, Optional.of(ID));
        filter.remember(eves, EVE, Optional.of(ID));

        date = NOW.plus(Duration.ofDays(days));
        for (int i = 0; i < ReplayFilter.MAX_REMEMBERED; i++) {
            filter.remember(at(days * 86_400L), EVE, Optional.empty());
        }
        date = NOW;

        assertThat(filter.isCopy(anns, ANN, ID)).isTrue();
        assertThatThrownBy(() -> filter.isCopy(eves, EVE, UUID.randomUUID())).hasMessageContaining("replay");
        assertThat(filter.isCopy(at(-200), ANN, ID)).isFalse();
        assertThat(filter.isCopy(at(0), EVE, ID)).isFalse();
    }
}
