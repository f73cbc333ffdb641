package io.mcdata.testkit.internal.kms;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.security.ProtectionException;
import io.mcdata.security.TransportKeys;
import io.mcdata.security.internal.kms.KmsXml;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import io.mcdata.security.internal.transport.KeyWrap;
import io.mcdata.security.internal.transport.TransportKeyFile;
import io.mcdata.security.internal.transport.TransportKeySet;
import io.mcdata.security.internal.xml.ElementSignatures;
import io.mcdata.security.internal.xml.XmlKey;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;

/**
 * The KMS's side of transport keys (TS 33.180 Annex D): it checks signed requests, wraps keys and signs responses. All
 * users share the same keys. Thread-safe.
 */
public final class KmsProtection {
    private static final int MAX_GENERATIONS = 8;
    private static final Pattern CLEAR_KEY = Pattern.compile("xsi:type=\"KeyContentType\">(\\p{XDigit}++)");
    private static final String END_OF_KEYS = "</KmsKeyProv>";

    /** A request whose signature is right, and the keys of the client that signed it. */
    record Request(String user, Instant time, String url, TransportKeySet keys) {}

    private final SecureRandom random = new SecureRandom();

    /** The keys that were handed out, the newest first. */
    private final List<TransportKeySet> generations = new ArrayList<>();

    public KmsProtection(TransportKeys keys) {
        try {
            generations.add(TransportKeyFile.parse(keys.export()));
        } catch (ProtectionException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    public synchronized TransportKeySet newest() {
        return generations.get(0);
    }

    /** Makes new keys, which a client that signs with earlier keys gets with its next key set. */
    public synchronized void renew() {
        TransportKeySet last = newest();
        if (last.transport().isEmpty()) {
            throw new IllegalStateException("new keys can be sent only under a transport key");
        }
        generations.add(
                0,
                new TransportKeySet(
                        List.of(newKey()), last.integrity().isEmpty() ? List.of() : List.of(newKey()), last.kmsUri()));
        if (generations.size() > MAX_GENERATIONS) {
            generations.remove(MAX_GENERATIONS);
        }
    }

    private Dppk newKey() {
        byte[] secret = new byte[TransportKeySet.TRANSPORT_KEY_SIZE];
        random.nextBytes(secret);
        return new Dppk(new KeyId(random.nextInt()), secret);
    }

    synchronized Request verify(byte[] body) throws ProtectionException {
        String user = KmsXml.parse(body).text("UserUri").orElse("");
        List<Dppk> signing =
                generations.stream().flatMap(keys -> keys.signing().stream()).toList();
        ElementSignatures.SignedElement signed =
                ElementSignatures.verify(body, "KmsRequest", TransportKeySet.derive(signing, user));
        KmsXml request = KmsXml.parse(signed.element().toByteArray());
        TransportKeySet keys = generations.stream()
                .filter(each -> each.signing().stream()
                        .anyMatch(key -> key.id().value() == signed.key().id()))
                .findFirst()
                .orElseThrow();
        return new Request(
                user, request.requiredTime("Time"), request.text("ClientReqUrl").orElse(""), keys);
    }

    /** Wraps the keys in a clear response of {@link KeyAuthority}, adds any new transport keys, and signs it. */
    public String protect(String clear, String user, TransportKeySet keys) {
        String xml = clear;
        if (!keys.transport().isEmpty()) {
            XmlKey wrapping = XmlKey.derive(keys.transport().get(0), user);
            xml = CLEAR_KEY
                    .matcher(clear)
                    .replaceAll(key -> "xsi:type=\"EncKeyContentType\">"
                            + encryptedKey(HexFormat.of().parseHex(key.group(1)), wrapping, ""));
            TransportKeySet newest = newest();
            if (!keys.equals(newest)) {
                xml = xml.replace(
                                END_OF_KEYS,
                                carried("NewTransportKey", newest.transport(), wrapping)
                                        + carried("NewIntegrityKey", newest.integrity(), wrapping)
                                        + END_OF_KEYS)
                        .replace("<KmsKeyProv ", "<KmsKeyProv xsi:type=\"KmsKeyProvTkIkType\" ");
            }
        }
        xml = xml.replace(
                        "<KmsResponse ",
                        "<SignedKmsResponse xmlns=\"" + KmsXml.NAMESPACE + "\"><KmsResponse Id=\"xmldoc\" ")
                + "</SignedKmsResponse>";
        try {
            return new String(
                    ElementSignatures.sign(
                            xml.getBytes(UTF_8),
                            "KmsResponse",
                            XmlKey.derive(keys.signing().get(0), user)),
                    UTF_8);
        } catch (ProtectionException e) {
            throw new IllegalStateException("the KMS cannot sign its own response", e);
        }
    }

    private static String carried(String name, List<Dppk> keys, XmlKey wrapping) {
        if (keys.isEmpty()) {
            return "";
        }
        byte[] id = HexFormat.of().parseHex(keys.get(0).id().hex());
        String carriedName =
                KmsXml.element("CarriedKeyName", Base64.getEncoder().encodeToString(id));
        return "<" + name + ">" + encryptedKey(keys.get(0).exposeSecret(), wrapping, carriedName) + "</" + name + ">";
    }

    private static String encryptedKey(byte[] key, XmlKey wrapping, String lastChild) {
        return "<EncryptedKey xmlns=\"http://www.w3.org/2001/04/xmlenc#\"><EncryptionMethod Algorithm=\""
                + KeyWrap.ALGORITHM + "\"/><KeyInfo xmlns=\"http://www.w3.org/2000/09/xmldsig#\">"
                + KmsXml.element("KeyName", wrapping.keyName()) + "</KeyInfo><CipherData>"
                + KmsXml.element("CipherValue", Base64.getEncoder().encodeToString(KeyWrap.wrap(key, wrapping)))
                + "</CipherData>" + lastChild + "</EncryptedKey>";
    }
}
