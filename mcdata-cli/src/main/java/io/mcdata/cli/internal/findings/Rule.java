package io.mcdata.cli.internal.findings;

import java.util.Locale;

/** Each kind of finding. Its name, in lower case with hyphens, is its ID, and must never change. */
public enum Rule {
    MALFORMED_SIP(Severity.ERROR, "RFC 3261 7"),
    MALFORMED_MSRP(Severity.ERROR, "RFC 4975 9"),
    MALFORMED_BODY(Severity.ERROR, "6.4"),
    MALFORMED_MESSAGE(Severity.ERROR, "15.1"),
    XML_FOR_BINARY(Severity.ERROR, "15.1"),
    CUT_AT_NUL(Severity.ERROR, "6.4"),
    TRIMMED_LINE_END(Severity.WARNING, "6.4"),
    BASE64_PART(Severity.WARNING, "6.4"),
    LONE_PART(Severity.ERROR, "6.4"),
    PART_LENGTH(Severity.NOTE, "6.4"),
    UNUSUAL_BOUNDARY(Severity.NOTE, "6.4"),
    PREAMBLE(Severity.NOTE, "6.4"),
    LARGE_BODY(Severity.NOTE, "6.4"),
    PART_MISSING(Severity.ERROR, "6.2.2.1"),
    SERVICE_HEADERS_MISSING(Severity.ERROR, "6.2.4.1"),
    FEATURE_TAG_SYNTAX(Severity.ERROR, "RFC 3840 9"),
    ICSI_ENCODING(Severity.ERROR, "Annex C"),
    REQUEST_URI_NOT_PSI(Severity.ERROR, "6.2.4.1"),
    FROM_PARAMETERS(Severity.NOTE, "RFC 3261 19.1.1"),
    REQUIRE_OUTBOUND(Severity.NOTE, "RFC 5626 4.2"),
    WARNING_SYNTAX(Severity.ERROR, "RFC 3261 20.43"),
    OK_FOR_ACCEPTED(Severity.WARNING, "TS 36.579-1 5.3C.1"),
    POC_SETTINGS_REFUSED(Severity.WARNING, "7.2.2"),
    REGISTER_NOT_BOUND(Severity.WARNING, "RFC 3261 10.3"),
    ANSWER_WITHOUT_MSRP(Severity.WARNING, "RFC 3264 6"),
    XML_NAMESPACE(Severity.ERROR, "D.1"),
    XML_ROOT(Severity.ERROR, "D.1"),
    XML_ORDER(Severity.ERROR, "D.1"),
    XML_WRAPPER(Severity.ERROR, "D.1"),
    XML_PREFIX(Severity.NOTE, "D.1"),
    XML_DECLARATION(Severity.NOTE, "D.1"),
    COPY_CONTROL(Severity.NOTE, "RFC 5364"),
    PIDF_ORDER(Severity.WARNING, "RFC 3863 4.1.1"),
    NOT_A_URI(Severity.ERROR, "D.1"),
    TEL_IDENTITY(Severity.NOTE, "D.1"),
    REQUEST_TYPE(Severity.ERROR, "9.2.2.2.1"),
    TARGET(Severity.ERROR, "9.2.2.2.1"),
    CLIENT_ID_MISSING(Severity.ERROR, "9.2.2.2.1"),
    SENDER_MISSING(Severity.ERROR, "9.2.2.3"),
    RELAYED_UNCHANGED(Severity.ERROR, "9.2.2.4"),
    NOTIFICATION_WITHOUT_INFO(Severity.NOTE, "12.2.1.1"),
    NOTIFICATION_WITHOUT_SENDER(Severity.NOTE, "15.1.5"),
    LOCATION_IN_NOTIFICATION(Severity.WARNING, "15.1.5"),
    TWO_APPLICATION_IDS(Severity.ERROR, "6.2.2.1"),
    UNKNOWN_IE(Severity.WARNING, "15.2.1"),
    METADATA_PREFIX(Severity.WARNING, "15.2.17"),
    METADATA_HASH(Severity.WARNING, "15.2.17"),
    EXTRA_MEDIA(Severity.WARNING, "9.2.3.2.1"),
    SESSION_DIRECTION(Severity.WARNING, "9.2.4.2.1"),
    SPLIT_SEND(Severity.ERROR, "TS 24.582 4.1.1"),
    NO_CARRIER(Severity.WARNING, "9.3.1"),
    OLDER_IEIS(Severity.WARNING, "15.1.7"),
    TTL(Severity.ERROR, "9.3.1"),
    INDICATOR_VALUE(Severity.ERROR, "D.1"),
    INDICATOR_CONFLICT(Severity.ERROR, "6.2.8.1"),
    ALERT_WITHOUT_GROUP(Severity.WARNING, "16.2.1.3"),
    REPORT_TYPE(Severity.ERROR, "D.4"),
    COORDINATE(Severity.ERROR, "D.4"),
    LOCATION_CONTENT(Severity.ERROR, "D.4"),
    REGROUP_CONTENT(Severity.WARNING, "D.6");

    /**
     * How bad a finding is. An error rests on a specification's text or on two implementations. A note is about
     * something that is allowed, but that trips some peers.
     */
    public enum Severity {
        ERROR,
        WARNING,
        NOTE
    }

    public final Severity severity;

    private final String clause;

    Rule(Severity severity, String clause) {
        this.severity = severity;
        this.clause = clause;
    }

    public String id() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public String clause() {
        return clause.matches("(RFC|TS) .*") ? clause : "TS 24.282 " + clause;
    }
}
