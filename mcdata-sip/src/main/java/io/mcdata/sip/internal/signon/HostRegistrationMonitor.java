package io.mcdata.sip.internal.signon;

import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.config.HostRegistration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Follows what the host application reports of the registration that an attached client uses. Loop only. */
public final class HostRegistrationMonitor {
    private final SignOn signOn;
    private final boolean attached;
    private @Nullable HostRegistration current;
    private String causeOfAbsence;

    HostRegistrationMonitor(SignOn signOn, ClientSettings settings) {
        this.signOn = signOn;
        attached = settings.link().attached();
        causeOfAbsence =
                "the host has not reported a registration of " + settings.user() + " by SipAttachment.registered";
    }

    /** Signs on with the host's new registration. A refresh that changes nothing has no effect. */
    public void registered(HostRegistration registration) {
        if (!registration.equals(current)) {
            current = registration;
            signOn.resume("the host's registration has changed");
        }
    }

    public void unregistered(String cause) {
        causeOfAbsence = cause;
        if (current != null) {
            current = null;
            signOn.suspend(cause);
        }
    }

    /** Whether signing on cannot succeed until the host reports a registration. */
    boolean isAwaited() {
        return attached && current == null;
    }

    /** Takes over the host's registration. This step of signing on stands in for REGISTER. */
    CompletableFuture<Void> adopt() {
        if (current == null) {
            return CompletableFuture.failedFuture(SignOnAttempt.Failed.unreachable(causeOfAbsence));
        }
        signOn.steps.registration.adopt(current);
        return CompletableFuture.completedFuture(null);
    }
}
