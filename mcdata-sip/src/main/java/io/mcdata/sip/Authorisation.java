package io.mcdata.sip;

/** How the access token reaches the MCData server (TS 24.282 7.2). A later release may add to these. */
public enum Authorisation {
    /** In a PUBLISH to the participating function, whose answer proves it. */
    PUBLISH,
    /** In the REGISTER. The registrar answers, so a refusal shows only later, as warning 141. */
    REGISTER,
    /** Not at all, for a server that lacks it. */
    NONE
}
