package io.mcdata.tests.alerts;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.Alert;
import io.mcdata.core.AreaNotice;
import io.mcdata.core.GroupState;
import io.mcdata.core.McDataId;
import io.mcdata.sip.McDataClient;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** Collects what a client tells its application about emergencies. */
final class AlertEvents {
    static final McDataId ANN = McDataId.of("sip:ann@example.org");
    static final McDataId BEN = McDataId.of("sip:ben@example.org");
    static final McDataId CAT = McDataId.of("sip:cat@example.org");
    static final McDataId FIRE = McDataId.of("sip:fire@example.org");

    final BlockingQueue<Alert> alerts = new LinkedBlockingQueue<>();
    final BlockingQueue<GroupState> states = new LinkedBlockingQueue<>();
    final BlockingQueue<AreaNotice> areas = new LinkedBlockingQueue<>();

    AlertEvents(McDataClient client) {
        client.alerts().onAlert(alerts::add);
        client.alerts().onGroupState(states::add);
        client.alerts().onAreaNotice(areas::add);
    }

    Alert alert() throws InterruptedException {
        return take(alerts);
    }

    /** Skips the events before the first that has the state. */
    Alert alert(Alert.State state) throws InterruptedException {
        Alert next = alert();
        return next.state() == state ? next : alert(state);
    }

    static <T> T take(BlockingQueue<T> queue) throws InterruptedException {
        return requireNonNull(queue.poll(20, TimeUnit.SECONDS), "nothing came");
    }
}
