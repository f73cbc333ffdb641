package io.mcdata.core.internal.emergency;

import io.mcdata.core.Alert;
import io.mcdata.core.McDataId;
import io.mcdata.core.SendResult;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Takes requests about alerts to the server. It is called, and its futures complete, on the event loop. */
public interface AlertCarrier {
    /**
     * What came of one try.
     *
     * @param passing whether the failure is worth another try
     * @param group the group that the server has made for an ad hoc alert
     * @param stands whether the server has refused a cancellation and said that the alert stands
     */
    record Answer(
            SendResult result, boolean passing, @Nullable McDataId group, boolean stands) {
        public Answer(SendResult result, boolean passing, @Nullable McDataId group) {
            this(result, passing, group, false);
        }
    }

    /** Whether a request could leave now. */
    boolean isReady();

    /**
     * Raises or cancels the alert.
     *
     * @param wanted is asked before the carrier repeats the request by itself
     */
    CompletableFuture<Answer> send(Alert alert, boolean raise, BooleanSupplier wanted);
}
