package io.mcdata.testkit.internal.delivery;

import io.mcdata.core.McDataId;
import io.mcdata.msrp.internal.MsrpSession;
import io.mcdata.sip.internal.media.IncomingInvite;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.SipResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Invites the recipients' devices for one caller, and answers the caller when the first device accepts. */
public final class InviteFanOut {
    private static final Duration MAX_RINGING = Duration.ofSeconds(100);

    /** Is told of the dialogs, and supplies what they carry: a session or a file. */
    public interface Role {
        MsrpSession.Receiver receiver(McDataId user);

        default void invited(Leg leg) {}

        default void answered(Leg caller) {}

        /** Is called when the caller has left. */
        default void left() {}

        /** Is called, with the remaining legs, when fewer than two parties are left. */
        void ended(List<Leg> left);
    }

    public final RelayedMessage call;

    private final IncomingInvite caller;
    private final List<Leg> legs = new ArrayList<>();
    private SipResponse refusal = SipResponse.of(404);
    private int listing;
    private boolean answered;

    public InviteFanOut(IncomingInvite caller, RelayedMessage call) {
        this.caller = caller;
        this.call = call;
    }

    /** Returns the legs that are open or still ringing. */
    public List<Leg> legs() {
        return List.copyOf(legs);
    }

    public void start(Downlink downlink, long maxSize, Role role) {
        caller.ring(MAX_RINGING);
        caller.withdrawn().thenRun(() -> legs().forEach(leg -> leg.transfer().cancel()));
        listing = call.recipients().size();
        for (McDataId user : call.recipients()) {
            downlink.dial(user, call, caller, () -> role.receiver(user), devices -> {
                legs.addAll(devices);
                for (Leg leg : devices) {
                    role.invited(leg);
                    leg.transfer()
                            .answered()
                            .thenAccept(outcome -> answered(leg, outcome, maxSize, role, downlink.openLegs));
                    watch(leg, role, downlink.openLegs);
                }
                listing--;
                if (caller.withdrawn().isDone()) {
                    devices.forEach(leg -> leg.transfer().cancel());
                }
                check(role);
            });
        }
    }

    private void answered(Leg leg, Outcome outcome, long maxSize, Role role, OpenLegs open) {
        if (!outcome.isSuccess()) {
            SipResponse response = Downlink.response(outcome);
            refusal = refusal.header("Warning").isPresent() ? refusal : Downlink.relayed(response, response.status());
            return;
        }
        legs().stream()
                .filter(other -> !other.equals(leg) && other.user().equals(leg.user()))
                .forEach(other -> other.transfer().cancel());
        if (!answered) {
            answered = true;
            caller.answer(maxSize, role.receiver(call.sender()))
                    .map(transfer -> new Leg(call.sender(), call.senderFlow(), transfer))
                    .ifPresent(own -> {
                        legs.add(0, own);
                        role.answered(own);
                        watch(own, role, open);
                    });
        }
    }

    private void watch(Leg leg, Role role, OpenLegs open) {
        open.add(leg);
        leg.transfer().ended().thenRun(() -> {
            legs.remove(leg);
            if (leg.user().equals(call.sender())) {
                role.left();
            }
            check(role);
        });
    }

    private void check(Role role) {
        if (listing == 0 && legs.size() < (answered ? 2 : 1)) {
            caller.decline(refusal, "nobody accepted");
            role.ended(legs());
        }
    }
}
