package io.mcdata.sip;

import static io.mcdata.core.internal.util.Checks.check;

/** What an {@link AkaCard} makes of a challenge. An instance is immutable, and its text holds no key. */
public final class AkaResult {
    /** The three ways in which a challenge can end (TS 33.102 6.3.3). */
    public enum Kind {
        /** The challenge is authentic and fresh. */
        ACCEPTED,
        /** The challenge is authentic, but its sequence number has been used. */
        OUT_OF_SYNC,
        /** The challenge was not made with the subscriber's key. */
        WRONG_MAC
    }

    private static final byte[] NONE = {};

    private final Kind kind;
    private final byte[] res;
    private final byte[] ck;
    private final byte[] ik;
    private final byte[] auts;

    private AkaResult(Kind kind, byte[] res, byte[] ck, byte[] ik, byte[] auts) {
        this.kind = kind;
        this.res = res.clone();
        this.ck = ck.clone();
        this.ik = ik.clone();
        this.auts = auts.clone();
    }

    /**
     * Makes the result for an authentic and fresh challenge.
     *
     * @throws IllegalArgumentException unless RES has 4 to 16 octets, and CK and IK have 16 each
     */
    public static AkaResult accepted(byte[] res, byte[] ck, byte[] ik) {
        check(res.length >= 4 && res.length <= 16, "RES must have 4 to 16 octets, not " + res.length);
        check(ck.length == 16 && ik.length == 16, "CK and IK must have 16 octets each");
        return new AkaResult(Kind.ACCEPTED, res, ck, ik, NONE);
    }

    /**
     * Makes the result that asks the network to resynchronise.
     *
     * @throws IllegalArgumentException unless AUTS has 14 octets
     */
    public static AkaResult outOfSync(byte[] auts) {
        check(auts.length == 14, "AUTS must have 14 octets, not " + auts.length);
        return new AkaResult(Kind.OUT_OF_SYNC, NONE, NONE, NONE, auts);
    }

    /** Makes the result for a challenge whose message authentication code (MAC) is wrong. */
    public static AkaResult wrongMac() {
        return new AkaResult(Kind.WRONG_MAC, NONE, NONE, NONE, NONE);
    }

    /** Returns how the challenge ended. */
    public Kind kind() {
        return kind;
    }

    /** Returns a copy of the response RES, which is empty unless the challenge was accepted. */
    public byte[] res() {
        return res.clone();
    }

    /** Returns a copy of the cipher key CK, which is empty unless the challenge was accepted. */
    public byte[] ck() {
        return ck.clone();
    }

    /** Returns a copy of the integrity key IK, which is empty unless the challenge was accepted. */
    public byte[] ik() {
        return ik.clone();
    }

    /** Returns a copy of the resynchronisation token AUTS, which is empty unless the result is out of sync. */
    public byte[] auts() {
        return auts.clone();
    }

    @Override
    public String toString() {
        return "AkaResult[" + kind + "]";
    }
}
