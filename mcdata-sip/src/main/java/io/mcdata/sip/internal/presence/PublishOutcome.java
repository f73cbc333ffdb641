package io.mcdata.sip.internal.presence;

import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.mime.internal.Pidf;
import io.mcdata.sip.Membership;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds out what one PUBLISH has achieved. Its 200 is only a receipt, so a refusal shows only as absence from a NOTIFY
 * that follows the PUBLISH. Without such a NOTIFY the outcome is unconfirmed.
 */
public final class PublishOutcome {
    /** Some servers send a NOTIFY only for a SUBSCRIBE, so after this much silence the client subscribes again. */
    private static final Duration SILENCE_WAIT = Duration.ofSeconds(1);

    private static final Duration OUTCOME_WAIT = Duration.ofSeconds(5);

    private final String correlator = HeaderSyntax.token();
    private final MembershipTable table;
    private final Set<McDataId> asked;
    private @Nullable Consumer<Membership> conclusion;
    private Scheduler.Timer silence = () -> {};
    private Scheduler.Timer deadline = () -> {};
    private boolean notified;
    private boolean echoed;
    private boolean unreadable;

    /** Starts watching. Call this before the PUBLISH leaves, because the NOTIFY may overtake the 200. */
    public PublishOutcome(MembershipTable table, Set<McDataId> asked) {
        this.table = table;
        this.asked = asked;
    }

    public String correlator() {
        return correlator;
    }

    /** Starts the wait after the 200. {@code then} gets, once, the state of the IDs that the server does not list. */
    public void await(Scheduler loop, Runnable subscribeAgain, Consumer<Membership> then) {
        conclusion = then;
        silence = loop.schedule(SILENCE_WAIT, () -> {
            if (!notified) {
                subscribeAgain.run();
            }
        });
        deadline = loop.schedule(OUTCOME_WAIT, () -> conclude(notified ? Membership.REFUSED : Membership.UNCONFIRMED));
        decide();
    }

    /**
     * Notes a NOTIFY that the table has taken. The reported set decides the outcome; an echoed correlator only shows
     * that no further NOTIFY need be awaited.
     */
    public void reported(Pidf document) {
        notified = true;
        echoed |= document.correlator().equals(Optional.of(correlator));
        decide();
    }

    /** Notes that no NOTIFY can tell the outcome, as the subscription has ended or reports something else. */
    public void cannotBeReported() {
        unreadable = true;
        decide();
    }

    private void decide() {
        boolean complete = table.listsAll(asked) && (notified || !table.listsDropped());
        if (unreadable) {
            conclude(Membership.UNCONFIRMED);
        } else if (!table.isServerDeciding() && (echoed || complete)) {
            conclude(Membership.REFUSED);
        }
    }

    private void conclude(Membership ifAbsent) {
        Consumer<Membership> then = conclusion;
        cancel();
        if (then != null) {
            then.accept(ifAbsent);
        }
    }

    public void cancel() {
        conclusion = null;
        silence.cancel();
        deadline.cancel();
    }
}
