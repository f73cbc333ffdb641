package io.mcdata.cli.internal.procedure;

import io.mcdata.codec.Position;
import java.util.Locale;
import java.util.Optional;

/**
 * What a request does, for the requests that are more than a message or a notification.
 *
 * @param words one sentence that names the users and groups
 * @param forServer whether a client sent the request to the server
 */
public record Procedure(Kind kind, String words, boolean forServer, Optional<Position> position) {
    /** The name of a kind, in lower case with hyphens, is its ID in JSON, and must never change. */
    public enum Kind {
        ALERT,
        ALERT_CANCELLATION,
        AD_HOC_ALERT,
        AD_HOC_ALERT_CANCELLATION,
        RECEIPT,
        REFUSAL,
        GROUP_STATE,
        EMERGENCY_COMMUNICATION,
        PARTIAL_GRANT,
        AREA_NOTICE,
        LOCATION_CONFIGURATION,
        LOCATION_REQUEST,
        LOCATION_REPORT,
        REGROUP,
        AFFILIATION_COMMAND,
        AD_HOC_COMMUNICATION,
        FILE_TERMINATION,
        RELEASE;

        public String id() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }

        /** The short name for an arrow in a ladder diagram. */
        public String label() {
            return id().replace('-', ' ');
        }
    }
}
