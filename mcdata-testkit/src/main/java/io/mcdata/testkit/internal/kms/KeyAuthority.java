package io.mcdata.testkit.internal.kms;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.security.KeyExchange;
import io.mcdata.security.MessageKey;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.bytes.Sha256;
import io.mcdata.security.internal.keys.KeyMaterial;
import io.mcdata.security.internal.kms.Eccsi;
import io.mcdata.security.internal.kms.KeyPeriods;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.security.internal.kms.KmsResponses;
import io.mcdata.security.internal.kms.KmsXml;
import io.mcdata.security.internal.sakke.ParameterSet;
import io.mcdata.security.internal.sakke.Sakke;
import java.math.BigInteger;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Base64;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.bouncycastle.util.BigIntegers;

/** A KMS's master secrets, and the keys that follow from them (RFC 6508 6.1, RFC 6507 4.2 and 5.1). Thread-safe. */
public final class KeyAuthority {
    private static final int MAX_GROUPS = 1_024;

    private final SecureRandom random = new SecureRandom();
    private final KeyPeriods periods;
    private final BigInteger z = below(ParameterSet.Q);
    private final BigInteger ksak = below(Eccsi.P256.getN());
    private final byte[] publicZ = Sakke.multipleOfP(z);
    private final byte[] kpak = Eccsi.P256.getG().multiply(ksak).getEncoded(false);
    private final Map<McDataId, MessageKey> groupKeys = Collections.synchronizedMap(new BoundedMap<>(MAX_GROUPS));

    public KeyAuthority(String kmsUri, long periodSeconds) {
        periods = new KeyPeriods(kmsUri, periodSeconds, 0);
    }

    private BigInteger below(BigInteger order) {
        return BigIntegers.createRandomInRange(BigInteger.TWO, order.subtract(BigInteger.ONE), random);
    }

    public String response(String user, Instant now, String url, String content) {
        return envelope(user, now, url, "<KmsMessage>\n" + content + "</KmsMessage>\n");
    }

    String error(String user, Instant now, String url, String text) {
        return envelope(user, now, url, "<KmsError>" + line("ErrorCode", 400) + line("ErrorMsg", text) + "</KmsError>");
    }

    private String envelope(String user, Instant now, String url, String content) {
        return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<KmsResponse xmlns=\"" + KmsXml.NAMESPACE + '"'
                + " xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\" Version=\"1.0.0\">\n"
                + line("UserUri", user) + line("KmsUri", periods.kmsUri())
                + line("Time", now.truncatedTo(ChronoUnit.SECONDS))
                + line("ClientReqUrl", url) + content + "</KmsResponse>\n";
    }

    public String certificate() {
        return "<KmsInit Version=\"1.0.0\">\n<KmsCertificate Version=\"1.1.0\" Role=\"Root\">\n"
                + line("KmsUri", periods.kmsUri()) + line("UserIdFormat", 2) + line("UserKeyPeriod", periods.length())
                + line("UserKeyOffset", periods.offset())
                + line("PubEncKey", HexFormat.of().formatHex(publicZ))
                + line("PubAuthKey", HexFormat.of().formatHex(kpak)) + "</KmsCertificate>\n</KmsInit>\n";
    }

    public String keySet(String user, Instant time) {
        long period = periods.at(time);
        byte[] uid = periods.uid(user, period).toByteArray();
        byte[] rsk = Sakke.multipleOfP(new BigInteger(1, uid).add(z).modInverse(ParameterSet.Q));
        BigInteger v = below(Eccsi.P256.getN());
        byte[] pvt = Eccsi.P256.getG().multiply(v).getEncoded(false);
        BigInteger hs = new BigInteger(1, Sha256.of(Eccsi.P256.getG().getEncoded(false), kpak, uid, pvt));
        BigInteger ssk = ksak.add(hs.multiply(v)).mod(Eccsi.P256.getN());
        return "<KmsKeyProv Version=\"1.0.0\">\n<KmsKeySet Version=\"1.1.0\">\n"
                + line("KmsUri", periods.kmsUri()) + line("UserUri", user)
                + line("UserID", Base64.getEncoder().encodeToString(uid))
                + line("KeyPeriodNo", period) + key("UserDecryptKey", rsk)
                + key("UserSigningKeySSK", BigIntegers.asUnsignedByteArray(32, ssk)) + key("UserPubTokenPVT", pvt)
                + "</KmsKeySet>\n</KmsKeyProv>\n";
    }

    private static String line(String name, Object value) {
        return KmsXml.element(name, value) + "\n";
    }

    private static String key(String name, byte[] value) {
        return "<" + name + " xsi:type=\"KeyContentType\">" + HexFormat.of().formatHex(value) + "</" + name + ">\n";
    }

    public byte[] groupKeyMessage(String signer, String group, String user, Instant now) {
        MessageKey gmk =
                groupKeys.computeIfAbsent(McDataId.of(group), unused -> MessageKey.random(MessageKey.Purpose.GMK));
        try {
            return KeyExchange.builder(signer, KeyMaterial.ofIssued(keysOf(signer, now)))
                    .clock(Clock.fixed(now, ZoneOffset.UTC))
                    .build()
                    .wrap(gmk.withGroups(List.of(group)), user);
        } catch (ProtectionException e) {
            throw new IllegalStateException("the KMS issued a bad key", e);
        }
    }

    public KmsKeys keysOf(String user, Instant now) {
        try {
            KmsXml xml = KmsXml.parse(
                    response(user, now, "", certificate() + keySet(user, now)).getBytes(UTF_8));
            KmsKeys certificates = KmsResponses.certificates(xml);
            return certificates.plus(KmsResponses.keySets(xml, certificates));
        } catch (ProtectionException e) {
            throw new IllegalStateException("the KMS issued a bad key", e);
        }
    }
}
