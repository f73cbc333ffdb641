package io.mcdata.testkit;

import java.util.Locale;
import java.util.Optional;

/** One thing that {@link ServerCheck} asks of a server. A later release may add to these. */
public enum Scenario {
    CONNECT("the server can be reached", ""),
    TLS("the certificate is trusted, and names the server", ""),
    DIGEST("the server takes the password", ""),
    REGISTRATION("REGISTER gets 200 for both users, with their Contact listed", ""),
    AUTHORISATION("the server takes each user's access token", ""),
    AFFILIATION("both users are notified as affiliated to the group", ""),
    ONE_TO_ONE("a message and its reply arrive unchanged, each with its sender named", "6.1.2"),
    GROUP("a message reaches the other member with the group named, and not its sender", "6.1.3"),
    DISPOSITION_DELIVERY("DELIVERED comes back from the recipient", "6.1.2"),
    DISPOSITION_READ("READ comes back from the recipient", "6.1.2"),
    DISPOSITION_BOTH("DELIVERED and then READ come back; if it is read at once, DELIVERED AND READ", "6.1.2"),
    GROUP_DISPOSITION("a member's DELIVERED comes back with the member named", "6.1.3"),
    APPLICATION_ID("the Application ID arrives, and comes back in the notification", ""),
    EXTENDED_APPLICATION_ID("the Extended application ID arrives, and comes back in the notification", ""),
    LOCATION("a position arrives, beside a text and alone", ""),
    BINARY("every octet value arrives, also NUL, and CR LF at the end", ""),
    PROTECTION("a payload that is protected end to end arrives, and opens", ""),
    MEDIA_PLANE("a large message arrives by INVITE and MSRP, and is notified", ""),
    GROUP_MEDIA_PLANE("a large message to the group arrives by INVITE and MSRP", "6.1.7 and 6.1.8"),
    SESSION("an SDS session opens, carries a message each way, and ends for both", "6.1.9"),
    GROUP_SESSION("a group's SDS session opens, and carries a message each way", "6.1.12"),
    FILE_HTTP("a file arrives whole through the content server, and is reported completed", ""),
    GROUP_FILE_HTTP("a file to the group arrives whole, as a mandatory download", "6.2.7 and 6.2.8"),
    FILE_MSRP("a file arrives whole by MSRP, and is reported completed", "6.2.9 and 6.2.10"),
    REFUSE_PASSWORD("a wrong password is refused", ""),
    REFUSE_TOKEN("a wrong access token is refused with warning 101", ""),
    REFUSE_UNKNOWN_USER("a message to a user who does not exist is refused", ""),
    REFUSE_UNKNOWN_GROUP("a message to a group that does not exist is refused with warning 163, 113 or 142", ""),
    REFUSE_UNAFFILIATED("a message from a member who is not affiliated is refused with warning 120", ""),
    REFUSE_STRAY_NOTIFICATION("a notification about no message is refused with warning 216", ""),
    REFUSE_TOO_LARGE("a MESSAGE over the signalling plane's limit is refused with warning 203", ""),
    LOCATE(Kind.OPTIONAL, "a location request reaches a user, and the report comes back (TS 24.282 clause 17)"),
    AD_HOC(
            Kind.OPTIONAL,
            "a message to a list of users makes a group, and a reply to that group arrives (TS 24.282 clause 24)"),
    PROTECTED_FILE(Kind.OPTIONAL, "a file that is protected end to end arrives, and opens (TS 24.282 10.2.2.1)"),
    WITHDRAW_FILE(Kind.OPTIONAL, "a withdrawn file can no longer be downloaded (TS 24.282 6.2.2.4 and 13.2)"),
    ALERT(Kind.EMERGENCY, "an alert reaches a member with its position, and gets a receipt (TS 24.282 16.2.1.1)"),
    ALERT_CANCEL(Kind.EMERGENCY, "a member hears that the originator has cancelled an alert (TS 24.282 16.2.1.2)"),
    ALERT_CANCEL_OTHER(
            Kind.EMERGENCY, "the second user cancels the first user's alert, who hears of that (TS 24.282 16.2.1.2)"),
    ALERT_REPEAT(Kind.EMERGENCY, "a standing alert reaches a member who affiliates later (TS 24.282 16.2.3.3)"),
    EMERGENCY_SESSION(
            Kind.EMERGENCY, "a one-to-one session arrives as an emergency, and goes back to normal (TS 24.282 6.2.8)"),
    UE_INITIAL_CONFIGURATION(Kind.OPERATOR, "the UE initial configuration is read, with its roots (TS 24.484 7.2)"),
    LOGIN(Kind.OPERATOR, "the login gives an access token and the MCData ID (TS 24.482 6.2.1)"),
    TOKEN_REFRESH(Kind.OPERATOR, "the refresh token gives a new access token (TS 33.180 Annex B, RFC 6749 6)"),
    SERVICE_CONFIGURATION(Kind.OPERATOR, "the service configuration is served and read (TS 24.484 10.4)"),
    USER_PROFILE(Kind.OPERATOR, "the user profile is served and read (TS 24.484 10.3)"),
    UE_CONFIGURATION(Kind.OPERATOR, "the UE configuration is served and read, if there is one (TS 24.484 10.2)"),
    GROUP_DOCUMENT(Kind.OPERATOR, "the group's document is served, and lets the user send (TS 24.481 7.2)"),
    KMS(Kind.OPERATOR, "the KMS takes the token, and gives the user's keys (TS 33.180 Annex D)"),
    XML_PROTECTION(Kind.OPERATOR, "the server takes the CSK, and XML is protected both ways (TS 24.282 6.5, 7.2.2)"),
    XCAP_DIFF(Kind.OPERATOR, "each subscription to the documents is notified (RFC 5875 4)"),
    GROUP_KEY(Kind.OPERATOR, "both users get the group's key, and a message opens with it (TS 33.180 5.7)");

    /** Says whether a scenario runs without being {@linkplain ServerCheck.Builder#enable enabled}. */
    public enum Kind {
        /** The scenario always runs. */
        BASIC,
        /** A sound server may lack the procedure, so the scenario runs only when it is enabled. */
        OPTIONAL,
        /** The scenario raises a real emergency that may alarm a control room, so it runs only when it is enabled. */
        EMERGENCY,
        /** The scenario is a step in joining an operator, and needs {@link ServerCheck.Builder#operator}. */
        OPERATOR
    }

    private final Kind kind;
    private final String expectation;
    private final String mirrors;

    Scenario(String expectation, String mirrors) {
        this(Kind.BASIC, expectation, mirrors);
    }

    Scenario(Kind kind, String expectation) {
        this(kind, expectation, "");
    }

    Scenario(Kind kind, String expectation, String mirrors) {
        this.kind = kind;
        this.expectation = expectation;
        this.mirrors = mirrors;
    }

    /** Whether the scenario is basic, needs an optional procedure, raises an emergency, or needs an operator. */
    public Kind kind() {
        return kind;
    }

    /** The scenario's name on the command line, such as {@code one-to-one}. */
    public String id() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** What a server must do to pass, in words. */
    public String expectation() {
        return expectation;
    }

    /** The client conformance test whose flow the scenario follows. Passing the scenario is not passing that test. */
    public Optional<String> mirrors() {
        return mirrors.isEmpty() ? Optional.empty() : Optional.of("TS 36.579-7 " + mirrors);
    }
}
