package io.mcdata.sip;

/**
 * How the XML in SIP bodies is protected between a client and its server, under the client-server key (CSK), as TS
 * 24.282 6.5 specifies. XML that arrives protected is verified and decrypted whichever value is in force.
 */
public enum XmlProtection {
    /** Sends XML in the clear and unsigned. */
    NONE,
    /** Encrypts identities, the access token, the alert indicator and positions (confidentiality protection). */
    ENCRYPT,
    /** Signs every XML part, and refuses XML that arrives unsigned (integrity protection). */
    SIGN,
    /** Encrypts and then signs, which is the standard's default. */
    BOTH;

    /** Returns the value for an operator's two settings, confidentiality protection and integrity protection. */
    public static XmlProtection of(boolean encrypt, boolean sign) {
        if (encrypt) {
            return sign ? BOTH : ENCRYPT;
        }
        return sign ? SIGN : NONE;
    }

    /** Whether confidentiality protection is on. */
    public boolean encrypts() {
        return this == ENCRYPT || this == BOTH;
    }

    /** Whether integrity protection is on. */
    public boolean signs() {
        return this == SIGN || this == BOTH;
    }
}
