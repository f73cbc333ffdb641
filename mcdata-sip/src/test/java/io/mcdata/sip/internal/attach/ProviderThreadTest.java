package io.mcdata.sip.internal.attach;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class ProviderThreadTest {
    @Test
    void aBlockedCallFirstStopsRequestsAndThenEverythingAndTheRestRunsInOrder() {
        ProviderThread thread = new ProviderThread();
        CompletableFuture<Void> blocked = new CompletableFuture<>();
        CompletableFuture<Void> release = new CompletableFuture<>();
        List<Integer> ran = new ArrayList<>();
        thread.offer(() -> {
            blocked.complete(null);
            release.join();
        });
        blocked.join();

        for (int i = 0; i < 4_096; i++) {
            int number = i;
            assertThat(thread.hasRoomForRequest()).isEqualTo(i < 2_048);
            assertThat(thread.offer(() -> ran.add(number))).isTrue();
        }
        assertThat(thread.offer(() -> ran.add(-1))).isFalse();
        release.complete(null);
        thread.close();

        assertThat(ran).hasSize(4_096).isSorted();
        assertThat(thread.offer(() -> ran.add(-1))).isFalse();
    }
}
