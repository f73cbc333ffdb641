package io.mcdata.sip;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.Alert;
import io.mcdata.core.AreaNotice;
import io.mcdata.core.GroupState;
import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.core.SentAlert;
import io.mcdata.core.Subscription;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A client's emergency alerts, and the emergency states of its groups (TS 24.282 16.2). It is thread-safe, and no
 * method waits. A method that sends or listens throws {@link IllegalStateException} once the client is closed. Only the
 * library implements this interface.
 *
 * <p>The listeners run on the client's callback executor, one at a time, and before all other waiting events. A
 * listener that does not return, as when it opens a modal dialog, holds back every later alert. That includes a problem
 * listener that gets a problem of the kind {@code ALERT}.
 */
public interface Alerts {
    /**
     * Raises an alert at once, or as soon as the client is signed on. The client keeps trying until the server answers
     * or the alert is cancelled, and with a durable store also after a restart. Closing does not cancel an alert.
     *
     * @param group if null, the {@link #setDefaultGroup default group}, or else the group last affiliated to
     * @param location if null, the latest location that the application has shared. The alert never waits for one.
     */
    SentAlert raise(@Nullable McDataId group, @Nullable Location location);

    default SentAlert raise() {
        return raise(null, null);
    }

    default SentAlert raise(McDataId group) {
        return raise(requireNonNull(group, "group"), null);
    }

    default SentAlert raise(String group) {
        return raise(McDataId.of(group));
    }

    /**
     * Raises an alert to the users who meet the operator's criteria (16.2A). <b>Experimental:</b> no other product is
     * known to implement this request, so its form may change.
     *
     * @throws IllegalArgumentException if the criteria are blank, have a control character or exceed 1,024 characters
     */
    SentAlert raiseAdHoc(String criteria, @Nullable Location location);

    /** Sets the group for an alert that names none. With null it is the user profile's {@code GroupEmergencyAlert}. */
    void setDefaultGroup(@Nullable McDataId group);

    /** Cancels our own alert, also if another process raised it. The client keeps trying, as it does for an alert. */
    SentAlert cancel(McDataId group);

    /**
     * Cancels a user's alert. A request for another user's alert fails if the client is offline, and is not repeated
     * after an outage, because by then it could end a new alert.
     */
    SentAlert cancel(McDataId group, McDataId originator);

    /** Cancels an alert, whether it is ours or another user's. */
    SentAlert cancel(Alert alert);

    /**
     * Ends an alert in this client and its history, and tells nobody. This is for an alert that stays {@link
     * Alert#isDoubtful() doubtful}. It does nothing to an alert that is being raised or cancelled.
     */
    void dismiss(Alert alert);

    /** The alerts that stand, ours included, oldest first. */
    List<Alert> standing();

    /** The states of the groups that are in emergency or in imminent peril. */
    List<GroupState> groupStates();

    /**
     * Listens for each change of each alert, ours included. A new listener first gets the standing alerts. An alert
     * that arrives while nothing listens is kept, and is reported as a problem of the kind {@code ALERT}.
     */
    Subscription onAlert(Consumer<Alert> listener);

    /** Listens for changes of the groups' states. A new listener first gets the {@link #groupStates()}. */
    Subscription onGroupState(Consumer<GroupState> listener);

    /** Listens for area notices. A notice that arrives while nothing listens is reported as a problem. */
    Subscription onAreaNotice(Consumer<AreaNotice> listener);
}
