package io.mcdata.security.internal.mikey;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.codec.Octets;
import io.mcdata.security.internal.bytes.ByteReader;
import io.mcdata.security.internal.bytes.Field;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.kms.Eccsi;
import io.mcdata.security.internal.kms.KeyPeriods;
import io.mcdata.security.internal.payload.KeyId;
import io.mcdata.security.internal.payload.ProtectedPayload;
import io.mcdata.security.internal.sakke.Sakke;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Follows an I_MESSAGE's chain of payloads, in whatever order they come. */
final class IMessageReader {
    private static final int UID_SIZE = 32;

    final List<Field> fields = new ArrayList<>();
    final KeyId csbId;
    long ntpSeconds;
    byte[] encapsulated = {};

    @Nullable
    ProtectedPayload keyParameters;

    private final ByteReader in;
    private final Map<Integer, byte[]> identities = new HashMap<>();
    private final Set<Integer> seen = new HashSet<>();

    IMessageReader(byte[] bytes) throws SecurityFault {
        in = new ByteReader(bytes, "I_MESSAGE");
        in.expect(Mikey.VERSION, "the version");
        in.expect(Mikey.SAKKE_MESSAGE, "the data type");
        int next = in.octet();
        in.octet();
        csbId = new KeyId((int) in.unsigned(4));
        skipMap(in.octet(), in.octet());
        fields.add(in.since(0, "HDR", "RFC 3830", "CSB ID " + csbId));
        while (next != Mikey.SIGN) {
            next = payload(next);
        }
        int start = in.position();
        if (in.unsigned(2) != Mikey.SIGN_HEADER || in.remaining() != Eccsi.SIGNATURE_SIZE) {
            throw in.fault("it must end with an ECCSI signature of " + Eccsi.SIGNATURE_SIZE + " octets");
        }
        in.take(Eccsi.SIGNATURE_SIZE);
        fields.add(in.since(start, "SIGN", "RFC 6509", "ECCSI"));
        if (!seen.containsAll(List.of(Mikey.T, Mikey.RAND, Mikey.SAKKE))
                || identities.containsKey(Mikey.INITIATOR) == identities.containsKey(Mikey.HIDDEN_INITIATOR)
                || identities.containsKey(Mikey.RESPONDER) == identities.containsKey(Mikey.HIDDEN_RESPONDER)) {
            throw new SecurityFault("an I_MESSAGE needs T, RAND, SAKKE, one initiator and one responder");
        }
    }

    /** Skips the CS ID map, which is SRTP-ID (RFC 3830), empty (RFC 4563) or GENERIC-ID (RFC 6043). */
    private void skipMap(int sessions, int type) throws SecurityFault {
        if (type > 2) {
            throw in.fault("unknown CS ID map type " + type);
        }
        for (int i = 0; i < sessions && type != 1; i++) {
            if (type == 0) {
                in.take(9);
            } else {
                in.take(2);
                in.take(in.octet() & 0x7F);
                in.counted(2);
                in.counted(1);
            }
        }
    }

    /** Reads one payload, and returns the type of the next payload. */
    private int payload(int type) throws SecurityFault {
        int start = in.position();
        if (!seen.add(type) && (type == Mikey.T || type == Mikey.SAKKE)) {
            throw in.fault("payload type " + type + " is repeated");
        }
        int next = in.octet();
        fields.add(
                switch (type) {
                    case Mikey.T -> timestamp(start);
                    case Mikey.RAND -> sized(start, "RAND", in.counted(1));
                    case Mikey.IDR -> identity(start);
                    case Mikey.SP -> {
                        in.take(2);
                        yield sized(start, "SP", in.counted(2));
                    }
                    case Mikey.ID, Mikey.CERT -> {
                        in.octet();
                        yield sized(start, type == Mikey.ID ? "ID" : "CERT", in.counted(2));
                    }
                    case Mikey.SAKKE -> sakke(start);
                    case Mikey.EXTENSION -> extension(start);
                    default -> throw in.fault(type == 0 ? "it has no signature" : "unknown payload type " + type);
                });
        return next;
    }

    private Field sized(int start, String name, byte[] value) {
        return in.since(start, name, "RFC 3830", value.length + " octets");
    }

    /** Reads a timestamp in NTP-UTC, NTP or NTP-UTC-32. A counter is refused, because it names no key period. */
    private Field timestamp(int start) throws SecurityFault {
        int type = in.octet();
        if (type == 2 || type > 3) {
            throw in.fault("the timestamp is not a time");
        }
        ntpSeconds = in.unsigned(4);
        in.take(type == 3 ? 0 : 4);
        // RFC 4330 clause 3: a clear top bit means the era from 2036.
        long unwrapped = ntpSeconds < 1L << 31 ? ntpSeconds + (1L << 32) : ntpSeconds;
        return in.since(
                start,
                "T",
                "RFC 3830",
                Instant.ofEpochSecond(KeyPeriods.NTP_EPOCH + unwrapped).toString());
    }

    private Field identity(int start) throws SecurityFault {
        int role = in.octet();
        in.octet();
        byte[] value = in.counted(2);
        boolean hidden = role == Mikey.HIDDEN_INITIATOR || role == Mikey.HIDDEN_RESPONDER;
        if (identities.put(role, value) != null || (hidden && value.length != UID_SIZE)) {
            throw in.fault("identity role " + role + " is repeated, or not a UID");
        }
        String name = switch (role) {
            case Mikey.INITIATOR, Mikey.HIDDEN_INITIATOR -> "IDRi";
            case Mikey.RESPONDER, Mikey.HIDDEN_RESPONDER -> "IDRr";
            case Mikey.INITIATOR_KMS -> "IDRkmsi";
            case Mikey.RESPONDER_KMS -> "IDRkmsr";
            default -> "IDR role " + role;
        };
        return in.since(
                start, name, "RFC 6043", hidden ? "UID " + HexFormat.of().formatHex(value) : new String(value, UTF_8));
    }

    private Field sakke(int start) throws SecurityFault {
        in.expect(Mikey.PARAMETER_SET, "the SAKKE parameter set");
        in.expect(Mikey.UID_SCHEME, "the ID scheme");
        encapsulated = in.counted(2);
        if (encapsulated.length != Sakke.ENCAPSULATED_SIZE) {
            throw in.fault("the SAKKE data must have " + Sakke.ENCAPSULATED_SIZE + " octets");
        }
        return in.since(start, "SAKKE", "RFC 6509", "the encapsulated key");
    }

    private Field extension(int start) throws SecurityFault {
        int type = in.octet();
        byte[] data = in.counted(2);
        String meaning = "type " + type + ", not read";
        // An older form of the key parameters is clear, and too short to hold a header and a tag.
        if (type == Mikey.KEY_PARAMETERS && data.length > 50 && keyParameters == null) {
            keyParameters = ProtectedPayload.parse(data);
            meaning = "key parameters, protected under " + keyParameters.keyId();
        }
        return in.since(start, "Extension", "RFC 3830", meaning);
    }

    IMessage.Party party(int role, int hiddenRole, int kmsRole) {
        byte[] uid = identities.get(hiddenRole);
        return new IMessage.Party(text(role), uid == null ? null : Octets.copyOf(uid), text(kmsRole));
    }

    private @Nullable String text(int role) {
        byte[] value = identities.get(role);
        return value == null ? null : new String(value, UTF_8);
    }
}
