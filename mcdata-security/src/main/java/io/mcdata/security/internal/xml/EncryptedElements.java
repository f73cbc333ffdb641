package io.mcdata.security.internal.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.bytes.ByteWriter;
import io.mcdata.security.internal.bytes.SecurityFault;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import javax.xml.XMLConstants;
import javax.xml.crypto.dsig.XMLSignature;
import org.w3c.dom.Attr;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/** Turns the content of an element into EncryptedData and back (TS 33.180 9.3.4.2; W3C XML Encryption 1.1). */
final class EncryptedElements {
    static final String ENCRYPTED_DATA = "EncryptedData";

    private static final String NAMESPACE = "http://www.w3.org/2001/04/xmlenc#";
    private static final String AES_128_GCM = "http://www.w3.org/2009/xmlenc11#aes128-gcm";

    private EncryptedElements() {}

    static void encryptContent(Element element, XmlKey key, byte[] iv) {
        byte[] plaintext =
                Dom.writeContent(element, new StringBuilder()).toString().getBytes(UTF_8);
        byte[] value =
                new ByteWriter().bytes(iv).bytes(key.encrypt(iv, plaintext)).toByteArray();
        element.setTextContent("");
        element.setAttribute("type", "Encrypted");
        Element data = append(element, NAMESPACE, ENCRYPTED_DATA);
        data.setAttributeNS(XMLConstants.XMLNS_ATTRIBUTE_NS_URI, "xmlns", NAMESPACE);
        data.setAttribute("Type", NAMESPACE + "Content");
        append(data, NAMESPACE, "EncryptionMethod").setAttribute("Algorithm", AES_128_GCM);
        Element keyInfo = append(data, XMLSignature.XMLNS, "ds:KeyInfo");
        keyInfo.setAttributeNS(XMLConstants.XMLNS_ATTRIBUTE_NS_URI, "xmlns:ds", XMLSignature.XMLNS);
        append(keyInfo, XMLSignature.XMLNS, "ds:KeyName").setTextContent(key.keyName());
        append(append(data, NAMESPACE, "CipherData"), NAMESPACE, "CipherValue")
                .setTextContent(Base64.getEncoder().encodeToString(value));
    }

    private static Element append(Element parent, String namespace, String name) {
        return (Element) parent.appendChild(parent.getOwnerDocument().createElementNS(namespace, name));
    }

    /** Puts the plaintext in the place of an EncryptedData element, and marks the element around it as Normal. */
    static void decrypt(Element data, List<XmlKey> keys) throws ProtectionException {
        if (!(data.getParentNode() instanceof Element parent)) {
            throw new SecurityFault("a document that is encrypted as a whole is not supported");
        }
        Element content = parseIn(parent, plaintext(data, keys));
        for (Node child = content.getFirstChild(); child != null; child = child.getNextSibling()) {
            parent.insertBefore(parent.getOwnerDocument().importNode(child, true), data);
        }
        parent.removeChild(data);
        for (Attr attribute : Dom.attributes(parent)) {
            if ("type".equalsIgnoreCase(attribute.getLocalName())
                    && attribute.getValue().strip().equalsIgnoreCase("Encrypted")) {
                attribute.setValue("Normal");
            }
        }
    }

    private static String plaintext(Element data, List<XmlKey> keys) throws ProtectionException {
        for (String name : List.of("CipherReference", "RetrievalMethod", "EncryptedKey")) {
            if (!Dom.named(data, name).isEmpty()) {
                throw new SecurityFault("an encrypted element holds " + name + ", which is not allowed");
            }
        }
        if (Dom.named(data, "EncryptionMethod").stream()
                .anyMatch(method -> !method.getAttribute("Algorithm").strip().equals(AES_128_GCM))) {
            throw new SecurityFault("an encrypted element names an algorithm other than AES-128-GCM");
        }
        byte[] value = Base64Text.require(Dom.text(data, "CipherValue"), "a CipherValue");
        int split = Math.min(XmlKey.IV_SIZE, value.length);
        return XmlKey.decrypt(
                Dom.text(data, "KeyName"),
                keys,
                Arrays.copyOf(value, split),
                Arrays.copyOfRange(value, split, value.length));
    }

    /** The plaintext declares no namespace, so it is parsed in a wrapper that repeats the parent's declarations. */
    private static Element parseIn(Element parent, String plaintext) throws SecurityFault {
        StringBuilder xml = new StringBuilder("<content");
        Dom.declarationsAt(parent).forEach((name, value) -> Dom.writeAttribute(name, value, xml));
        xml.append('>').append(plaintext).append("</content>");
        try {
            return Dom.parsePart(xml.toString().getBytes(UTF_8)).getDocumentElement();
        } catch (SecurityFault e) {
            throw new SecurityFault("the plaintext of an encrypted element is refused: " + e.getMessage());
        }
    }
}
