package io.mcdata.security.internal.kms;

import java.math.BigInteger;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Optional;
import org.bouncycastle.asn1.x9.X9ECParameters;
import org.bouncycastle.crypto.CryptoException;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.crypto.params.ECCSIPrivateKeyParameters;
import org.bouncycastle.crypto.params.ECCSIPublicKeyParameters;
import org.bouncycastle.crypto.params.ParametersWithRandom;
import org.bouncycastle.crypto.signers.ECCSISigner;
import org.bouncycastle.math.ec.ECPoint;

/**
 * Signs and verifies by ECCSI (RFC 6507) under one KMS's public authentication key (KPAK). This class makes up for four
 * faults of Bouncy Castle's signer: it ignores the PVT inside a signature, takes a signature of any length, throws on
 * zeros, and cannot be used twice.
 */
public final class Eccsi {
    public static final X9ECParameters P256 = CustomNamedCurves.getByName("secp256r1");
    public static final int SIGNATURE_SIZE = 129;

    private static final int N = 32;

    private final ECPoint kpak;

    private Eccsi(ECPoint kpak) {
        this.kpak = kpak;
    }

    public static Optional<Eccsi> under(byte[] kpak) {
        return point(kpak).map(Eccsi::new);
    }

    /** Reads a point in the form 04 only. Bouncy Castle's decoder would also take 06 or 07 for the same point. */
    private static Optional<ECPoint> point(byte[] octets) {
        try {
            return octets.length == 1 + 2 * N && octets[0] == 4
                    ? Optional.of(P256.getCurve().decodePoint(octets))
                    : Optional.empty();
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    /** Whether the key pair is that identity's (RFC 6507 5.1.2). The signer checks this when it is initialised. */
    boolean isKeyOf(byte[] identity, byte[] ssk, byte[] pvt) {
        try {
            signer(identity, ssk, pvt, new SecureRandom());
            return true;
        } catch (IllegalArgumentException e) {
            return false;
        }
    }

    byte[] sign(byte[] identity, byte[] ssk, byte[] pvt, byte[] message, SecureRandom random) {
        ECCSISigner signer = signer(identity, ssk, pvt, random);
        signer.update(message, 0, message.length);
        try {
            return signer.generateSignature();
        } catch (CryptoException e) {
            throw new IllegalStateException("signing failed", e);
        }
    }

    private ECCSISigner signer(byte[] identity, byte[] ssk, byte[] pvt, SecureRandom random) {
        ECPoint token = point(pvt).orElseThrow(() -> new IllegalArgumentException("the PVT is not a point"));
        ECCSISigner signer = new ECCSISigner(kpak, P256, new SHA256Digest(), identity);
        signer.init(
                true,
                new ParametersWithRandom(
                        new ECCSIPrivateKeyParameters(new BigInteger(1, ssk), new ECCSIPublicKeyParameters(token)),
                        random));
        return signer;
    }

    boolean verifies(byte[] identity, byte[] message, byte[] signature) {
        if (signature.length != SIGNATURE_SIZE
                || !isBelow(P256.getCurve().getField().getCharacteristic(), signature, 0)
                || !isBelow(P256.getN(), signature, N)) {
            return false;
        }
        Optional<ECPoint> pvt = point(Arrays.copyOfRange(signature, 2 * N, SIGNATURE_SIZE));
        try {
            ECCSISigner verifier = new ECCSISigner(kpak, P256, new SHA256Digest(), identity);
            verifier.init(false, new ECCSIPublicKeyParameters(pvt.orElseThrow()));
            verifier.update(message, 0, message.length);
            return verifier.verifySignature(signature);
        } catch (RuntimeException notAPointOrInfinity) {
            return false;
        }
    }

    private static boolean isBelow(BigInteger limit, byte[] signature, int offset) {
        BigInteger value = new BigInteger(1, signature, offset, N);
        return value.signum() > 0 && value.compareTo(limit) < 0;
    }
}
