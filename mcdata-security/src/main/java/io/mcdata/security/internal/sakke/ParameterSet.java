package io.mcdata.security.internal.sakke;

import java.math.BigInteger;
import org.bouncycastle.crypto.params.SAKKEPublicKeyParameters;

/** Parameter set 1 (RFC 6509 Appendix A), as Bouncy Castle holds it. */
public final class ParameterSet {
    /** Only the constants are read, so no identity and no key are given. */
    private static final SAKKEPublicKeyParameters SET = new SAKKEPublicKeyParameters(BigInteger.ZERO, null);

    public static final BigInteger Q = SET.getQ();
    static final BigInteger PRIME = SET.getPrime();
    static final BigInteger G = SET.getG();
    static final BigInteger PX = SET.getPoint().getAffineXCoord().toBigInteger();
    static final BigInteger PY = SET.getPoint().getAffineYCoord().toBigInteger();

    private ParameterSet() {}
}
