package io.mcdata.core.internal.emergency;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Alert;
import io.mcdata.core.McDataId;
import io.mcdata.core.MessageStore;
import io.mcdata.core.Problem;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.loop.ThreadEventLoop;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class AlertTableTest {
    private final ClientThreads threads = new ClientThreads("test");
    private final ThreadEventLoop loop = new ThreadEventLoop(threads, null);
    private final EventDispatcher dispatcher = new EventDispatcher(Runnable::run);
    private final List<Boolean> ownAlertStands = new ArrayList<>();
    private final AlertTable table = new AlertTable(
            loop,
            dispatcher,
            new AlertRecorder(MessageStore.inMemory(), loop, threads.serial("alerts"), dispatcher),
            ownAlertStands::add);

    private static Alert.Builder alert(int user) {
        return Alert.builder(McDataId.of("sip:user" + user + "@example.org"), Instant.EPOCH);
    }

    @AfterEach
    void closeLoop() {
        loop.close();
    }

    @Test
    void aFullTableNamesWhatItForgetsAndSparesOursAndTheCertain() {
        List<Problem> problems = new ArrayList<>();
        dispatcher.onProblem(problems::add);

        for (int user = 0; user < AlertTable.MAX_STANDING + 2; user++) {
            table.show(alert(user).own(user == 0).doubtful(user == 7).build());
        }

        assertThat(table.standing()).hasSize(AlertTable.MAX_STANDING);
        assertThat(problems).hasSize(2);
        assertThat(problems.get(0).detail()).contains("sip:user7@");
        assertThat(problems.get(1).detail()).contains("sip:user1@");
    }

    @Test
    void locationReportingHearsWhileAnyAlertOfOursStands() {
        Alert.Builder first = alert(0).own(true);
        Alert.Builder second = alert(0).own(true).group(McDataId.of("sip:fire@example.org"));

        table.show(alert(1).build());
        table.show(first.build());
        table.show(second.build());
        table.show(first.state(Alert.State.CANCELLED).build());
        table.show(second.state(Alert.State.REFUSED).build());

        assertThat(ownAlertStands).containsExactly(true, true, true, false);
    }
}
