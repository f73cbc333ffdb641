package io.mcdata.security.internal.xml;

import io.mcdata.codec.Octets;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.bytes.SecurityFault;
import java.util.List;
import javax.xml.XMLConstants;
import javax.xml.crypto.URIDereferencer;
import javax.xml.crypto.dsig.Reference;
import javax.xml.crypto.dsig.Transform;
import javax.xml.crypto.dsig.spec.TransformParameterSpec;
import org.w3c.dom.Element;

/** Signs and verifies one element of a document by its Id, as the messages of a KMS need (TS 33.180 Annex D). */
public final class ElementSignatures {
    private static final String ID = "Id";

    /**
     * What a signature covers.
     *
     * @param element the verified element alone, as a document with the namespaces that the element inherited
     * @param key the key that made the signature
     */
    public record SignedElement(Octets element, XmlKey key) {}

    private ElementSignatures() {}

    /**
     * Returns the document with a Signature as the last child of its root. The signature covers the one element of that
     * name, which must have an Id attribute. If that element is the root, the signature is enveloped.
     */
    public static byte[] sign(byte[] xml, String elementName, XmlKey key) throws ProtectionException {
        Element root = Dom.parseFile(xml).getDocumentElement();
        Element signed = only(root, elementName);
        if (!signed.hasAttribute(ID)) {
            throw new SecurityFault(elementName + " has no Id to sign it by");
        }
        signed.setIdAttribute(ID, true);
        HmacSignatures.append(
                root,
                key,
                (factory, sha256) -> factory.newReference(
                        "#" + signed.getAttribute(ID),
                        sha256,
                        signed.isSameNode(root)
                                ? List.of(factory.newTransform(Transform.ENVELOPED, (TransformParameterSpec) null))
                                : null,
                        null,
                        null));
        return Dom.toBytes(root);
    }

    /**
     * Verifies that the document has exactly one element of that name, and one Signature that covers the element or the
     * whole document. Read only what this method returns, because the rest of the document may be anybody's.
     */
    public static SignedElement verify(byte[] xml, String elementName, List<XmlKey> keys) throws ProtectionException {
        Element root = Dom.parseFile(xml).getDocumentElement();
        Element wanted = only(root, elementName);
        Element signature = signatureOf(root, elementName);
        HmacSignatures.references(signature, true);
        URIDereferencer sameDocument = HmacSignatures.factory().getURIDereferencer();
        HmacSignatures.Verified verified = HmacSignatures.verify(signature, keys, sameDocument);
        for (Reference reference : verified.references()) {
            // Nothing is dereferenced before this check, which lets through only the root and the wanted element.
            checkTarget(reference.getURI(), root, wanted);
            verified.checkDigest(reference, elementName);
        }
        root.removeChild(signature);
        Dom.declarationsAt(wanted)
                .forEach((name, value) -> wanted.setAttributeNS(XMLConstants.XMLNS_ATTRIBUTE_NS_URI, name, value));
        return new SignedElement(Octets.copyOf(Dom.toBytes(wanted)), verified.key());
    }

    private static Element only(Element root, String name) throws SecurityFault {
        List<Element> found = Dom.named(root, name);
        if (found.size() != 1) {
            throw SecurityFault.notAuthentic(
                    "a signed document must hold one " + name + ", and this holds " + found.size());
        }
        return found.get(0);
    }

    private static Element signatureOf(Element root, String elementName) throws SecurityFault {
        // A certificate further down may have a Signature of its own, which is content like any other.
        List<Element> found = Dom.named(root, "Signature").stream()
                .filter(each -> root.isSameNode(each.getParentNode()))
                .toList();
        if (found.size() != 1) {
            throw SecurityFault.notAuthentic(
                    elementName + (found.isEmpty() ? " is not signed" : " has several signatures"));
        }
        return found.get(0);
    }

    private static void checkTarget(String uri, Element root, Element wanted) throws SecurityFault {
        if (uri.isEmpty()) {
            return;
        }
        // The form rules out an XPointer, which the JDK would resolve to another element than the one with this Id.
        List<Element> targets = Dom.elements(root).stream()
                .filter(element -> uri.matches("#[\\w.-]+") && uri.equals("#" + element.getAttribute(ID)))
                .toList();
        if (targets.size() != 1
                || !(targets.get(0).isSameNode(root) || targets.get(0).isSameNode(wanted))) {
            throw SecurityFault.notAuthentic(
                    "the signature does not name " + wanted.getLocalName() + " by a unique Id");
        }
        targets.get(0).setIdAttribute(ID, true);
    }
}
