package io.mcdata.testkit;

/** A way in which the lab can be told to misbehave, as real servers have. A later release may add to these. */
public enum LabFault {
    /** Ends each binary part at its first NUL. */
    CUT_AT_NUL,
    /** Trims CR and LF from the end of a payload part. */
    TRIM_CRLF,
    /** Accepts short data, and passes none on. */
    DROP_MESSAGES,
    DROP_NOTIFICATIONS,
    CHANGE_MESSAGE_ID,
    /** Leaves out mcdata-calling-user-id. */
    OMIT_SENDER,
    /** Leaves out mcdata-calling-group-id. */
    OMIT_GROUP,
    /** Leaves out both application IEs. */
    STRIP_APPLICATION_ID,
    /** Passes on only the first of several payloads. */
    FIRST_PAYLOAD_ONLY,
    READ_AS_DELIVERED,
    /** Changes one bit of a protected payload. */
    DAMAGE_CIPHERTEXT,
    /** Sends a group's message to its sender too. */
    ECHO_TO_SENDER,
    /** Answers a request for affiliation with 200, and grants nothing. */
    IGNORE_AFFILIATION,
    /** Answers each INVITE with 488. */
    NO_MEDIA_PLANE,
    /** Changes one octet of each download. */
    DAMAGE_FILES,
    /** Refuses without the Warning header. */
    OMIT_WARNINGS,
    /** Leaves out each location part: of an alert, a location request or a report. */
    DROP_LOCATIONS,
    /** Sends no receipt for an alert or its cancellation. */
    DROP_ALERT_RECEIPTS,
    /** Accepts the cancellation of an alert, and tells no member. */
    DROP_ALERT_CANCELLATIONS,
    /** Leaves out originated-by, which says whose alert another user has cancelled. */
    OMIT_ORIGINATED_BY,
    /** Does not repeat the standing alerts to a member who affiliates later. */
    NO_ALERT_REPEATS,
    /** Leaves emergency-ind out of an invitation. */
    OMIT_EMERGENCY,
    /** Says that a file is withdrawn, and still serves the file. */
    KEEP_WITHDRAWN_FILES
}
