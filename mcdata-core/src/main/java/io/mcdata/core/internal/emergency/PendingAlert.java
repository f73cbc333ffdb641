package io.mcdata.core.internal.emergency;

import io.mcdata.core.Location;
import io.mcdata.core.Scheduler;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The work on one alert of ours. The alert's state in the table says whether it is to be raised or cancelled. */
final class PendingAlert {
    AlertKey key;
    SentAlertState request;

    /** The location of the latest raise. The table may show an older location, which must not leave again. */
    @Nullable
    Location location;

    @Nullable
    SentAlertState inFlight;

    CompletableFuture<Void> answered = CompletableFuture.completedFuture(null);
    Scheduler.Timer retry = () -> {};
    int failures;

    /** Whether the alert was raised again while it was on its way, so that it must go once more. */
    boolean raisedAgain;

    /** Whether the server has accepted the alert. */
    boolean accepted;

    /** Whether the server may have got a request for the alert. */
    boolean mayHaveLeft;

    /** Whether the client could not tell, after a refusal, if the server has the alert. */
    boolean uncertain;

    /** Whether the request came from the store, where another process may settle it. */
    boolean adopted;

    /** Whether a cancellation came while the alert was on its way, so that their order is not known. */
    boolean crossed;

    /** Whether the application has cancelled an alert of which this client knew nothing. */
    boolean unknown;

    PendingAlert(AlertKey key, SentAlertState request) {
        this.key = key;
        this.request = request;
    }
}
