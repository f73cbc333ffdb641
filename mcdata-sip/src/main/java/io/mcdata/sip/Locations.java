package io.mcdata.sip;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.core.Subscription;
import io.mcdata.sip.internal.location.LocationService;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * Asks where other users are, and tells the server where this user is (TS 24.282 clause 17). It is thread-safe, and no
 * method waits. Until the application calls {@code share}, the client's reports hold no position.
 *
 * <pre>{@code
 * unit.locations().share(Location.of(51.5072, -0.1276));
 * console.locations().locate(unit.id()).thenAccept(answer -> answer.location().ifPresent(map::show));
 * }</pre>
 */
public final class Locations {
    /** The most users in one question. */
    public static final int MAX_USERS = 100;

    private static final Duration DEFAULT_WAIT = Duration.ofSeconds(10);
    private static final Duration MAX_WAIT = Duration.ofHours(1);

    private final LocationService service;

    Locations(LocationService service) {
        this.service = service;
    }

    /** Asks where one user is, and waits up to 10 s for the answer. The future never fails. */
    public CompletableFuture<LocationAnswer> locate(McDataId user) {
        return requireNonNull(locate(List.of(user)).get(user));
    }

    /** Asks where the users are, and waits up to 10 s for each answer. */
    public Map<McDataId, CompletableFuture<LocationAnswer>> locate(Collection<McDataId> users) {
        return locate(users, DEFAULT_WAIT);
    }

    /**
     * Asks in one request where the users are. The question is not queued while the client is offline.
     *
     * @return each user's answer, in the order given. A future completes as soon as that user's report arrives, or
     *     else with the refusal or the time-out. It never fails.
     * @throws IllegalArgumentException unless there are 1 to 100 users, and the wait is positive and at most an hour
     */
    public Map<McDataId, CompletableFuture<LocationAnswer>> locate(Collection<McDataId> users, Duration wait) {
        Set<McDataId> distinct = new LinkedHashSet<>(List.copyOf(users));
        if (distinct.isEmpty() || distinct.size() > MAX_USERS) {
            throw new IllegalArgumentException(
                    "one question can locate 1 to " + MAX_USERS + " users, not " + distinct.size());
        }
        if (wait.isNegative() || wait.isZero() || wait.compareTo(MAX_WAIT) > 0) {
            throw new IllegalArgumentException("the wait for a location must be more than zero, and at most an hour");
        }
        return service.questions().ask(distinct, wait);
    }

    /** Listens for every report about another user, whether it answers a question, comes late or comes unasked. */
    public Subscription onReport(Consumer<LocationReport> listener) {
        return service.questions().onReport(listener);
    }

    /** Lets the server have the positions that the source gives, in place of whatever was shared before. */
    public void share(LocationSource source) {
        service.position().share(requireNonNull(source, "source"));
    }

    /**
     * Lets the server have this position, in place of whatever was shared before. Call it once for a fixed station, or
     * again at each move. The client keeps reporting the position until the next call, so give a moving unit's position
     * a {@linkplain Location#withTime time}.
     */
    public void share(Location location) {
        service.position().share(requireNonNull(location, "location"));
    }

    /** Forgets the source and the last position. Later reports hold no position. */
    public void stopSharing() {
        service.position().stopSharing();
    }
}
