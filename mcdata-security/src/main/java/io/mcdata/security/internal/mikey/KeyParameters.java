package io.mcdata.security.internal.mikey;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.codec.Octets;
import io.mcdata.security.internal.bytes.ByteReader;
import io.mcdata.security.internal.bytes.ByteWriter;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.kms.Validity;
import io.mcdata.security.internal.payload.KeyId;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/**
 * What an I_MESSAGE says of its key (E.6.1). An activation of zero means the message's time, and an expiry of zero
 * means never. */
public record KeyParameters(boolean revoked, long activation, long expiry, List<String> groups, String text) {
    public KeyParameters(boolean revoked, long activation, long expiry, List<String> groups) {
        this(revoked, activation, expiry, groups, "");
    }

    /** The parameters of a key in force. A time that five octets cannot hold is left open. */
    public static KeyParameters of(Validity validity, List<String> groups) {
        if (groups.stream().mapToInt(group -> 3 + group.getBytes(UTF_8).length).sum() > MAX_GROUP_OCTETS) {
            throw new IllegalArgumentException(
                    "the groups of one I_MESSAGE have at most " + MAX_GROUP_OCTETS + " octets");
        }
        long activation = Math.min(Math.max(validity.from().getEpochSecond(), 0), LAST_SECOND);
        long expiry = validity.to().getEpochSecond();
        return new KeyParameters(false, activation, expiry > LAST_SECOND ? 0 : expiry, groups);
    }

    /** The text that names a key's maker. */
    static String madeBy(Octets uid) {
        return "made by UID " + uid.toHex();
    }

    KeyParameters withText(String other) {
        return new KeyParameters(revoked, activation, expiry, groups, other);
    }

    public static final KeyParameters NONE = new KeyParameters(false, 0, 0, List.of());

    private static final long LAST_SECOND = (1L << 40) - 1;

    /** This leaves room for the rest of an I_MESSAGE. */
    private static final int MAX_GROUP_OCTETS = 8 * 1024;

    private static final int GROUP_IEI = 0x7B;
    private static final int LAST_KEY_TYPE = 6;

    public static KeyParameters parse(byte[] plaintext, KeyId key) throws SecurityFault {
        ByteReader in = new ByteReader(plaintext, "key parameters");
        int type = in.octet();
        if (type > LAST_KEY_TYPE) {
            // That was an IEI, which one product puts here with a length.
            in.take(2);
            type = in.octet();
        }
        if (type != key.value() >>> 28) {
            throw new SecurityFault("the key parameters are for another kind of key");
        }
        boolean revoked = (in.unsigned(4) & 1) == 0;
        long activation = in.unsigned(5);
        long expiry = in.unsigned(5);
        String text = new String(in.counted(2), UTF_8);
        List<String> groups = new ArrayList<>();
        if (key.purpose() == KeyId.Purpose.GMK && in.remaining() > 0) {
            ByteReader list = new ByteReader(in.counted(2), "group IDs");
            for (int count = list.remaining() == 0 ? 0 : list.octet(); count > 0; count--) {
                list.expect(GROUP_IEI, "the IEI");
                groups.add(new String(list.counted(2), UTF_8));
            }
        }
        return new KeyParameters(revoked, activation, expiry, List.copyOf(groups), text);
    }

    byte[] encode(KeyId key) {
        ByteWriter out = new ByteWriter()
                .octets(key.value() >>> 28)
                .unsigned(revoked ? 0 : 1, 4)
                .unsigned(activation, 5)
                .unsigned(expiry, 5)
                .counted(text.getBytes(UTF_8), 2);
        if (key.purpose() == KeyId.Purpose.GMK) {
            ByteWriter list = new ByteWriter().octets(groups.size());
            groups.forEach(group -> list.octets(GROUP_IEI).counted(group.getBytes(UTF_8), 2));
            out.counted(list.toByteArray(), 2);
        }
        return out.toByteArray();
    }

    public Validity validity(Instant messageTime) {
        return new Validity(
                activation == 0 ? messageTime : Instant.ofEpochSecond(activation),
                expiry == 0 ? Instant.MAX : Instant.ofEpochSecond(expiry));
    }
}
