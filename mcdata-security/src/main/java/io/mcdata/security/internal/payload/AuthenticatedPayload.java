package io.mcdata.security.internal.payload;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.codec.Octets;
import io.mcdata.security.internal.bytes.ByteReader;
import io.mcdata.security.internal.bytes.ByteWriter;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.kms.Eccsi;
import io.mcdata.security.internal.kms.KeySet;
import io.mcdata.security.internal.kms.KmsCertificate;
import io.mcdata.security.internal.kms.KmsKeys;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Arrays;

/**
 * A protected message with its sender's ECCSI signature (TS 33.180 8.5.5). The standard gives no codes for the
 * elements; these are OpenMCX's.
 */
public final class AuthenticatedPayload {
    /** The most octets that a signature, with the signer's UID and KMS, adds. */
    public static final int MAX_OVERHEAD = 440;

    private static final int AUTHENTICATED = 0x80;
    private static final int ORIGINAL = 0x71;
    private static final int SIGNING_DATA = 0x72;
    private static final int UID = 0x73;
    private static final int KMS_URI = 0x74;
    private static final int SIGNATURE = 0x75;
    private static final int ECCSI = 1;

    private final byte[] original;
    private final byte[] signer;
    private final String kmsUri;
    private final byte[] signed;
    private final byte[] signature;

    private AuthenticatedPayload(byte[] bytes) throws SecurityFault {
        ByteReader in = new ByteReader(bytes, "authenticated payload");
        in.octet();
        in.expect(ORIGINAL, "the IEI");
        original = in.counted(2);
        in.expect(ECCSI, "the algorithm");
        in.expect(SIGNING_DATA, "the IEI");
        ByteReader data = new ByteReader(in.counted(2), "signing data");
        data.expect(UID, "the IEI");
        signer = data.counted(1);
        data.expect(KMS_URI, "the IEI");
        kmsUri = new String(data.counted(1), UTF_8);
        in.expect(SIGNATURE, "the IEI");
        signature = in.counted(2);
        if (in.remaining() > 0) {
            throw in.fault("octets follow the signature");
        }
        signed = Arrays.copyOf(bytes, bytes.length - signature.length);
    }

    public static AuthenticatedPayload parse(byte[] bytes) throws SecurityFault {
        return new AuthenticatedPayload(bytes);
    }

    public static byte[] sign(ProtectedPayload original, KeySet signer, SecureRandom random) {
        byte[] data = new ByteWriter()
                .octets(UID)
                .counted(signer.uid().toByteArray(), 1)
                .octets(KMS_URI)
                .counted(signer.kms().uri().getBytes(UTF_8), 1)
                .toByteArray();
        ByteWriter out = new ByteWriter()
                .octets(original.type() | AUTHENTICATED, ORIGINAL)
                .counted(original.encode(), 2)
                .octets(ECCSI, SIGNING_DATA)
                .counted(data, 2)
                .octets(SIGNATURE)
                .unsigned(Eccsi.SIGNATURE_SIZE, 2);
        return out.bytes(signer.sign(out.toByteArray(), random)).toByteArray();
    }

    public byte[] original() {
        return original.clone();
    }

    public Octets signer() {
        return Octets.copyOf(signer);
    }

    public String kmsUri() {
        return kmsUri;
    }

    /**
     * Returns true if the sender signed the payload, and false if there are no keys that show which KMS to trust.
     * Throws if the signature is wrong or another user's.
     */
    public boolean isSignedBy(String sender, KmsKeys own, Instant time) throws SecurityFault {
        if (own.keySets().isEmpty()) {
            return false;
        }
        KmsCertificate kms = own.responsibleFor(sender, own.keySets().get(0));
        if (!kms.isUidOf(sender, signer(), time) || !kms.validity().includes(time)) {
            throw SecurityFault.notAuthentic("the payload is not signed by the sender, " + sender);
        }
        verify(kms);
        return true;
    }

    public void verify(KmsCertificate kms) throws SecurityFault {
        if (!kms.verifies(signer(), signed, signature)) {
            throw SecurityFault.notAuthentic("the payload's signature is wrong");
        }
    }
}
