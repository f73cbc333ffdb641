package io.mcdata.sip;

/** The state of the client's affiliation to a group, or of a functional alias. A later release may add to these. */
public enum Membership {
    /** The client has asked, or will ask once it is online. */
    REQUESTED,
    /** The server reports the client affiliated, or the alias activated. */
    ACTIVE,
    /** The server took the request, but does not report the outcome. */
    UNCONFIRMED,
    /** The server left the group or alias out, or has since dropped it. The client asks again at the next sign-on. */
    REFUSED,
    /** Another user holds the alias, and {@link McDataClient#takeOverAlias} would get it. */
    TAKE_OVER_POSSIBLE
}
