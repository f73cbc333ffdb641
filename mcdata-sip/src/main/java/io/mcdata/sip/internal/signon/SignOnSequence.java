package io.mcdata.sip.internal.signon;

import io.mcdata.sip.Authorisation;
import io.mcdata.sip.ClientState.Phase;
import io.mcdata.sip.internal.config.ClientSettings;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the steps of one sign-on from the settings, and runs them in order.
 *
 * @param current whether this sign-on is still wanted; no further step starts once this is false
 * @param beginStep runs before each step, and gets the step's phase if the step has a phase of its own
 */
record SignOnSequence(
        ClientSettings settings,
        SignOnAttempt steps,
        HostRegistrationMonitor hostRegistration,
        BooleanSupplier current,
        Consumer<Optional<Phase>> beginStep) {

    /** Signs on at that server. The future never completes if the sign-on is abandoned between two steps. */
    CompletableFuture<Void> run(InetSocketAddress server) {
        boolean authorising = settings.signOn().authorises();
        CompletableFuture<Void> chain = then(CompletableFuture.completedFuture(null), Phase.CONNECTING, steps::start);
        chain = then(chain, Phase.CONNECTING, () -> steps.connect(server));
        chain = settings.register() ? then(chain, Phase.REGISTERING, steps::register) : chain;
        chain = settings.link().attached() ? then(chain, Phase.REGISTERING, hostRegistration::adopt) : chain;
        chain = settings.signOn().authorisesBy(Authorisation.PUBLISH)
                ? then(chain, Phase.AUTHORISING, steps::publishAuthorisation)
                : chain;
        boolean joining = authorising
                || !steps.groups.state().isEmpty()
                || !steps.aliases.state().isEmpty();
        return then(chain, joining ? Phase.AFFILIATING : null, () -> steps.restoreMemberships(authorising));
    }

    private CompletableFuture<Void> then(
            CompletableFuture<Void> before, @Nullable Phase phase, Supplier<CompletableFuture<Void>> step) {
        return before.thenCompose(done -> {
            if (!current.getAsBoolean()) {
                return new CompletableFuture<>();
            }
            beginStep.accept(Optional.ofNullable(phase));
            return step.get();
        });
    }
}
