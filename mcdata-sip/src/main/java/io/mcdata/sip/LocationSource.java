package io.mcdata.sip;

import io.mcdata.core.Location;
import java.util.Optional;

/** Tells the client where its user is. The application implements it, and gives it to {@link Locations#share}. */
@FunctionalInterface
public interface LocationSource {
    /**
     * Returns the present location, or empty if there is none or the user does not want to give one.
     *
     * <p>The client calls this every 5 s and before each report, one call at a time, on a thread that does nothing
     * else. So the method may wait, but a report waits only 3 s for it and then carries the previous result. The thread
     * is interrupted when the sharing ends.
     *
     * @throws Exception for any failure, which counts as no location and is reported as a problem
     */
    Optional<Location> current() throws Exception;
}
