package io.mcdata.sip;

/** How the access token reaches the MCData server (TS 24.282 7.2). A later release may add to these. */
public enum Authorisation {
    /** The token goes in a PUBLISH to the participating function, whose answer shows whether it was taken. */
    PUBLISH,
    /** The token goes in the REGISTER. The registrar answers, so a refusal shows only later, as warning 141. */
    REGISTER,
    /** No token is sent, for a server that lacks service authorisation. */
    NONE
}
