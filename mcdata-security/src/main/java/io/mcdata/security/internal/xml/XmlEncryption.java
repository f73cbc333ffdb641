package io.mcdata.security.internal.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.mcdata.codec.Octets;
import io.mcdata.codec.internal.xml.MalformedXmlException;
import io.mcdata.codec.internal.xml.XmlElement;
import io.mcdata.codec.internal.xml.XmlReader;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.bytes.SecurityFault;
import java.security.SecureRandom;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.w3c.dom.Attr;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/** Encrypts and decrypts the sensitive elements and attributes in a part of a SIP body (TS 24.282 4.6 and 6.5.2). */
public final class XmlEncryption {
    /** How many encrypted elements a document may hold. The size of the document limits its encrypted URIs. */
    public static final int MAX_ELEMENTS = 512;

    private static final Set<String> SENSITIVE_IN_MCDATA_INFO = Set.of(
            "mcdata-access-token",
            "mcdata-request-uri",
            "mcdata-calling-user-id",
            "mcdata-called-party-id",
            "mcdata-calling-group-id",
            "alert-ind",
            "originated-by",
            "mcdata-client-id",
            "functional-alias-URI",
            "called-functional-alias-URI");

    /** The attribute that holds a sensitive URI, by the names of the document's root and of the element. */
    private static final Map<String, String> SENSITIVE_ATTRIBUTES = Map.of(
            "resource-lists/entry", "uri",
            "presence/presence", "entity",
            "presence/affiliation", "group",
            "presence/functionalAlias", "functionalAliasID");

    /** A document without any of these has nothing encrypted. UTF-16 or a character reference could hide the words. */
    private static final List<String> SIGNS_OF_ENCRYPTION = List.of("encrypted", "key-id=", "\0", "&#");

    private XmlEncryption() {}

    /** Returns the document with its sensitive values encrypted, or the same array if it has no such value. */
    public static byte[] encrypt(byte[] xml, XmlKey key, EncryptedUris uris, SecureRandom random)
            throws ProtectionException {
        Element root = Dom.parsePart(xml).getDocumentElement();
        return encryptFrom(root, root.getLocalName(), key, uris, random) ? Dom.toBytes(root) : xml;
    }

    private static boolean encryptFrom(
            Element element, String rootName, XmlKey key, EncryptedUris uris, SecureRandom random) {
        if (isSensitive(element, rootName)) {
            EncryptedElements.encryptContent(element, key, newIv(random));
            return true;
        }
        boolean changed = false;
        String attribute = SENSITIVE_ATTRIBUTES.get(rootName + "/" + element.getLocalName());
        if (attribute != null && element.hasAttribute(attribute)) {
            element.setAttribute(attribute, uris.encrypt(element.getAttribute(attribute), key, newIv(random)));
            changed = true;
        }
        for (Node child = element.getFirstChild(); child != null; child = child.getNextSibling()) {
            changed |= child instanceof Element inner && encryptFrom(inner, rootName, key, uris, random);
        }
        return changed;
    }

    /** Outside mcdata-info, the schemas give the attribute type="Normal" to just the elements that can be encrypted. */
    private static boolean isSensitive(Element element, String rootName) {
        return rootName.equals("mcdatainfo")
                ? SENSITIVE_IN_MCDATA_INFO.contains(element.getLocalName())
                : element.getAttribute("type").equals("Normal");
    }

    /** Whether the document holds a value in the clear that {@link #encrypt} would have encrypted. */
    public static boolean hasClearValue(byte[] xml) throws ProtectionException {
        Element root = Dom.parsePart(xml).getDocumentElement();
        return Dom.elements(root).stream().anyMatch(element -> {
            String attribute = SENSITIVE_ATTRIBUTES.get(root.getLocalName() + "/" + element.getLocalName());
            return isSensitive(element, root.getLocalName())
                    ? Dom.named(element, EncryptedElements.ENCRYPTED_DATA).isEmpty()
                    : attribute != null
                            && element.hasAttribute(attribute)
                            && !EncryptedUris.isEncrypted(element.getAttribute(attribute));
        });
    }

    private static byte[] newIv(SecureRandom random) {
        byte[] iv = new byte[XmlKey.IV_SIZE];
        random.nextBytes(iv);
        return iv;
    }

    /**
     * Whether anything in the document is encrypted, or is marked as encrypted. An ordinary document is not parsed for
     * this. The answer for a malformed document is no, because whoever reads that document refuses it.
     */
    public static boolean isEncrypted(byte[] xml) {
        String text = new String(xml, ISO_8859_1).toLowerCase(Locale.ROOT);
        try {
            return SIGNS_OF_ENCRYPTION.stream().anyMatch(text::contains)
                    && XmlReader.readPart(Octets.copyOf(xml)).anyMatch(XmlEncryption::isEncrypted);
        } catch (MalformedXmlException e) {
            return false;
        }
    }

    private static boolean isEncrypted(XmlElement element) {
        return element.name().equalsIgnoreCase(EncryptedElements.ENCRYPTED_DATA)
                || element.attribute("type").orElse("").equalsIgnoreCase("Encrypted")
                || element.attributeValues().stream().anyMatch(EncryptedUris::isEncrypted);
    }

    /**
     * Returns the document with every encrypted element and URI decrypted, wherever it is, or the same array if nothing
     * is encrypted.
     *
     * @throws ProtectionException unless all of the document opens
     */
    public static byte[] decrypt(byte[] xml, List<XmlKey> keys) throws ProtectionException {
        if (!isEncrypted(xml)) {
            return xml;
        }
        Element root = Dom.parsePart(xml).getDocumentElement();
        List<Element> encrypted = Dom.named(root, EncryptedElements.ENCRYPTED_DATA);
        if (encrypted.size() > MAX_ELEMENTS) {
            throw new SecurityFault("the encrypted elements are over the limit of " + MAX_ELEMENTS);
        }
        for (Element data : encrypted) {
            EncryptedElements.decrypt(data, keys);
        }
        decryptUris(root, keys);
        byte[] clear = Dom.toBytes(root);
        try {
            if (XmlReader.readPart(Octets.copyOf(clear)).anyMatch(XmlEncryption::isEncrypted)) {
                throw new SecurityFault("a value is marked as encrypted without a ciphertext, or is encrypted twice");
            }
        } catch (MalformedXmlException e) {
            throw new SecurityFault("the decrypted document is refused: " + e.getMessage());
        }
        return clear;
    }

    private static void decryptUris(Element root, List<XmlKey> keys) throws ProtectionException {
        for (Element element : Dom.elements(root)) {
            for (Attr attribute : Dom.attributes(element)) {
                if (EncryptedUris.isEncrypted(attribute.getValue())) {
                    attribute.setValue(EncryptedUris.decrypt(attribute.getValue(), keys));
                }
            }
        }
    }
}
