package io.mcdata.security.internal.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.bytes.Uris;
import io.mcdata.security.internal.kms.KmsClient;
import io.mcdata.security.internal.kms.KmsXml;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import io.mcdata.security.internal.xml.ElementSignatures;
import io.mcdata.security.internal.xml.XmlKey;
import java.net.URLDecoder;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/** A KMS response whose signature is right (TS 33.180 D.3). Only the signed element can be read through this class. */
public final class SignedKmsResponse {
    /** How far the time of a signed request or response may be from the receiver's clock. */
    public static final Duration MAX_CLOCK_ERROR = Duration.ofMinutes(5);

    private final List<XmlKey> transportKeys;
    private final Set<KeyId> used = new HashSet<>();
    private final KmsXml content;
    private final String user;

    /** Verifies the response with the keys that are derived for that user. */
    public SignedKmsResponse(byte[] document, TransportKeySet keys, String user) throws SecurityFault {
        this.user = user;
        transportKeys = TransportKeySet.derive(keys.transport(), user);
        List<XmlKey> all = new ArrayList<>(TransportKeySet.derive(keys.integrity(), user));
        all.addAll(transportKeys);
        ElementSignatures.SignedElement signed;
        try {
            signed = ElementSignatures.verify(document, "KmsResponse", all);
        } catch (ProtectionException e) {
            throw SecurityFault.notAuthentic("the response fails the check with the transport keys: " + cause(e));
        }
        used.add(new KeyId(signed.key().id()));
        content = KmsXml.parse(signed.element().toByteArray()).unwrappingWith(this::unwrap);
    }

    public KmsXml content() {
        return content;
    }

    /** Refuses a response that was made for another user, for another request or at another time. */
    void checkAnswers(String path, Instant now) throws SecurityFault {
        if (!Uris.means(content.required("UserUri"), user)) {
            throw SecurityFault.notAuthentic("the signed response is for another user");
        }
        // A proxy can change the host and the start of the path, and some servers undo the percent-encoding.
        if (!decoded(content.required("ClientReqUrl")).endsWith(decoded(KmsClient.BASE_PATH + path))) {
            throw SecurityFault.notAuthentic("the signed response answers another request");
        }
        Instant time = content.requiredTime("Time");
        if (isOutOfTime(time, now)) {
            throw SecurityFault.notAuthentic(clocksDiffer(time, now) + ", or else the response is a replay");
        }
    }

    public static boolean isOutOfTime(Instant time, Instant now) {
        return Duration.between(time, now).abs().compareTo(MAX_CLOCK_ERROR) > 0;
    }

    static String clocksDiffer(Instant theirs, Instant ours) {
        return "the KMS's clock says " + theirs + " and ours says " + ours.truncatedTo(ChronoUnit.SECONDS)
                + ". They may differ by " + MAX_CLOCK_ERROR.toMinutes() + " minutes, so one clock is wrong";
    }

    private static String decoded(String url) {
        try {
            return URLDecoder.decode(url.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException e) {
            return url;
        }
    }

    /** Returns the change that adds the new transport keys in this response, if there are any. */
    public UnaryOperator<TransportKeySet> renewal() throws SecurityFault {
        Optional<Dppk> transport = newKey("NewTransportKey", Set.of(TransportKeySet.TRANSPORT_KEY_SIZE));
        Optional<Dppk> integrity = newKey("NewIntegrityKey", Set.of(16, 32));
        return keys -> keys.renewed(transport, integrity);
    }

    /** The keys under which this response is signed, or under which the keys read from it so far were wrapped. */
    Set<KeyId> keysUsed() {
        return Set.copyOf(used);
    }

    private Optional<Dppk> newKey(String name, Set<Integer> sizes) throws SecurityFault {
        List<KmsXml> elements = content.all(name);
        if (elements.isEmpty()) {
            return Optional.empty();
        }
        byte[] id = base64(elements.get(0), "CarriedKeyName");
        byte[] key = unwrap(elements.get(0));
        if (id.length != Integer.BYTES || !sizes.contains(key.length)) {
            throw content.fault(name, "has an ID or a key of the wrong size");
        }
        return Optional.of(new Dppk(new KeyId(ByteBuffer.wrap(id).getInt()), key));
    }

    private byte[] unwrap(KmsXml wrapped) throws SecurityFault {
        if (wrapped.all("EncryptionMethod").stream()
                .anyMatch(method -> !method.attribute("Algorithm").equals(KeyWrap.ALGORITHM))) {
            throw wrapped.fault("EncryptionMethod", "is not kw-aes256");
        }
        byte[] value = base64(wrapped, "CipherValue");
        try {
            for (XmlKey key : XmlKey.named(wrapped.text("KeyName").orElse(""), transportKeys)) {
                Optional<byte[]> clear = KeyWrap.unwrap(value, key);
                if (clear.isPresent()) {
                    used.add(new KeyId(key.id()));
                    return clear.get();
                }
            }
        } catch (ProtectionException e) {
            throw wrapped.fault("CipherValue", "needs another transport key: " + cause(e));
        }
        throw wrapped.fault("CipherValue", "does not unwrap under the transport key");
    }

    /** The ID of a transport key has no purpose tag, so a text must not name the key after the ID's first digit. */
    private static String cause(ProtectionException failure) {
        return String.valueOf(failure.getMessage()).replaceAll("\\b(GMK|PCK|CSK) (?=\\p{XDigit}{8})", "key ");
    }

    private static byte[] base64(KmsXml parent, String name) throws SecurityFault {
        try {
            return Base64.getDecoder().decode(parent.required(name).replaceAll("[\\s\\h]", ""));
        } catch (IllegalArgumentException e) {
            throw parent.fault(name, "is not base64");
        }
    }
}
