package io.mcdata.security.internal.mikey;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.codec.MessageType;
import io.mcdata.codec.Octets;
import io.mcdata.security.internal.bytes.ByteWriter;
import io.mcdata.security.internal.kms.IdentityForm;
import io.mcdata.security.internal.kms.KeyPeriods;
import io.mcdata.security.internal.kms.KeySet;
import io.mcdata.security.internal.kms.KmsCertificate;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import io.mcdata.security.internal.payload.ProtectedPayload;
import java.net.URI;
import java.security.SecureRandom;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Makes I_MESSAGEs (TS 33.180 E.2 to E.4) with an empty CS ID map, which needs no security policy. */
public record IMessageWriter(
        boolean hideIdentities, boolean leaveSignHeaderUnsigned, boolean taggedKeyParameters, SecureRandom random) {
    private static final int PRF_HMAC_SHA_256 = 1;
    private static final int EMPTY_MAP = 1;
    private static final int NTP_UTC = 0;
    private static final int URI = 1;

    /** The framing of the key parameters in both vendors' sample messages. */
    private static final ProtectedPayload.Framing VENDORS = new ProtectedPayload.Framing(0, false);

    /** OpenMCX's usual type octet of the key parameters. The standard assigns no value. */
    private static final int TAGGED_TYPE = 0x0A;

    /** OpenMCX's usual IEI in front of the fields of the key parameters. */
    private static final int TAGGED_IEI = 0x79;

    /** A writer that frames key parameters as the vendors do. */
    public IMessageWriter(boolean hideIdentities, boolean leaveSignHeaderUnsigned, SecureRandom random) {
        this(hideIdentities, leaveSignHeaderUnsigned, false, random);
    }

    /**
     * Writes and signs an I_MESSAGE, at the cost of one SAKKE encapsulation. A GMK is given under its GMK-ID, and goes
     * out under the recipient's GUK-ID.
     *
     * @param parameters null for a message with no extension payload, whose key must not have a marked ID
     */
    public byte[] write(
            Dppk key, @Nullable KeyParameters parameters, KeySet from, String to, KmsCertificate toKms, Instant now) {
        Dppk sent = key.id().purpose() == KeyId.Purpose.GMK ? key.saltedFor(to) : key;
        Octets toUid = toKms.periods().uid(to, toKms.periods().at(now));
        // The sender's keys show which identity form its KMS uses. For another KMS the standard's form is assumed.
        IdentityForm form = toKms.uri().equals(from.kms().uri()) ? from.form() : IdentityForm.RAW;
        byte[] rand = new byte[16];
        random.nextBytes(rand);

        ByteWriter out = new ByteWriter()
                .octets(Mikey.VERSION, Mikey.SAKKE_MESSAGE, Mikey.T, PRF_HMAC_SHA_256)
                .unsigned(sent.id().value(), 4)
                .octets(0, EMPTY_MAP);
        out.octets(Mikey.RAND, NTP_UTC)
                .unsigned(now.getEpochSecond() - KeyPeriods.NTP_EPOCH, 4)
                .unsigned(0, 4);
        out.octets(Mikey.IDR).counted(rand, 1);
        if (hideIdentities) {
            out.octets(Mikey.IDR, Mikey.HIDDEN_INITIATOR, URI)
                    .counted(from.uid().toByteArray(), 2);
            out.octets(Mikey.IDR, Mikey.HIDDEN_RESPONDER, URI).counted(toUid.toByteArray(), 2);
        } else {
            out.octets(Mikey.IDR, Mikey.INITIATOR, URI).counted(from.user().getBytes(UTF_8), 2);
            out.octets(Mikey.IDR, Mikey.RESPONDER, URI).counted(to.getBytes(UTF_8), 2);
        }
        out.octets(Mikey.IDR, Mikey.INITIATOR_KMS, URI).counted(from.kms().uri().getBytes(UTF_8), 2);
        out.octets(Mikey.SAKKE, Mikey.RESPONDER_KMS, URI).counted(toKms.uri().getBytes(UTF_8), 2);
        out.octets(parameters == null ? Mikey.SIGN : Mikey.EXTENSION, Mikey.PARAMETER_SET, Mikey.UID_SCHEME)
                .counted(toKms.sakke().encapsulate(key.exposeSecret(), form.of(toUid)), 2);
        if (parameters != null) {
            KeyParameters named = sent.isMarked() ? parameters.withText(KeyParameters.madeBy(from.uid())) : parameters;
            out.octets(Mikey.SIGN, Mikey.KEY_PARAMETERS)
                    .counted(protect(named.encode(sent.id()), sent, now).encode(), 2);
        }

        byte[] withoutHeader = out.toByteArray();
        out.unsigned(Mikey.SIGN_HEADER, 2);
        return out.bytes(from.sign(leaveSignHeaderUnsigned ? withoutHeader : out.toByteArray(), random))
                .toByteArray();
    }

    private ProtectedPayload protect(byte[] fields, Dppk key, Instant now) {
        if (taggedKeyParameters) {
            byte[] element =
                    new ByteWriter().octets(TAGGED_IEI).counted(fields, 2).toByteArray();
            return ProtectedPayload.seal(TAGGED_TYPE, now, key, element, ProtectedPayload.Framing.USUAL, random);
        }
        int type = MessageType.DATA_PAYLOAD.code() | ProtectedPayload.PROTECTED;
        return ProtectedPayload.seal(type, now, key, fields, VENDORS, random);
    }
}
