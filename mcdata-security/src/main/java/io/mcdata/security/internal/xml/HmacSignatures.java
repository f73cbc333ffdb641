package io.mcdata.security.internal.xml;

import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.bytes.SecurityFault;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.Set;
import javax.xml.crypto.MarshalException;
import javax.xml.crypto.URIDereferencer;
import javax.xml.crypto.dsig.CanonicalizationMethod;
import javax.xml.crypto.dsig.DigestMethod;
import javax.xml.crypto.dsig.Reference;
import javax.xml.crypto.dsig.SignatureMethod;
import javax.xml.crypto.dsig.SignedInfo;
import javax.xml.crypto.dsig.Transform;
import javax.xml.crypto.dsig.XMLSignature;
import javax.xml.crypto.dsig.XMLSignatureException;
import javax.xml.crypto.dsig.XMLSignatureFactory;
import javax.xml.crypto.dsig.dom.DOMSignContext;
import javax.xml.crypto.dsig.dom.DOMValidateContext;
import javax.xml.crypto.dsig.keyinfo.KeyInfoFactory;
import javax.xml.crypto.dsig.spec.C14NMethodParameterSpec;
import org.w3c.dom.Element;

/**
 * Makes and checks one Signature element with the JDK's XML signatures (TS 33.180 9.3.5). The JDK accepts every
 * algorithm that it knows, so a Signature is compared with an allow-list before the JDK sees it.
 */
final class HmacSignatures {
    /** How many references a Signature may hold. The JDK's secure validation has the same limit. */
    static final int MAX_REFERENCES = 30;

    private static final Set<String> CANONICALISATIONS = Set.of(
            CanonicalizationMethod.INCLUSIVE,
            CanonicalizationMethod.INCLUSIVE_WITH_COMMENTS,
            CanonicalizationMethod.EXCLUSIVE,
            CanonicalizationMethod.EXCLUSIVE_WITH_COMMENTS,
            "http://www.w3.org/2006/12/xml-c14n11",
            "http://www.w3.org/2006/12/xml-c14n11#WithComments");

    private HmacSignatures() {}

    static XMLSignatureFactory factory() {
        try {
            // A host may have installed another provider for "DOM" ahead of the JDK's.
            return XMLSignatureFactory.getInstance("DOM", "XMLDSig");
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM lacks XML signatures", e);
        }
    }

    /** Makes the one Reference of a new Signature. */
    interface ReferenceMaker {
        Reference make(XMLSignatureFactory factory, DigestMethod sha256) throws GeneralSecurityException;
    }

    /** Appends a Signature to the parent, in the form of TS 36.579-1 5.5.13.1. */
    static void append(Element parent, XmlKey key, ReferenceMaker reference) {
        XMLSignatureFactory factory = factory();
        KeyInfoFactory keyInfos = factory.getKeyInfoFactory();
        try {
            SignedInfo info = factory.newSignedInfo(
                    factory.newCanonicalizationMethod(CanonicalizationMethod.INCLUSIVE, (C14NMethodParameterSpec) null),
                    factory.newSignatureMethod(SignatureMethod.HMAC_SHA256, null),
                    List.of(reference.make(factory, factory.newDigestMethod(DigestMethod.SHA256, null))));
            factory.newXMLSignature(info, keyInfos.newKeyInfo(List.of(keyInfos.newKeyName(key.keyName()))))
                    .sign(new DOMSignContext(key.integrityKey(), parent));
        } catch (GeneralSecurityException | MarshalException | XMLSignatureException e) {
            throw new IllegalStateException("this JVM cannot sign XML with HMAC-SHA-256", e);
        }
    }

    /** Checks the Signature against the allow-list, and returns its Reference elements. Each of them has a URI. */
    static List<Element> references(Element signature, boolean mayBeEnveloped) throws SecurityFault {
        for (Element element : Dom.elements(signature)) {
            if (!isAllowed(element, mayBeEnveloped)) {
                throw new SecurityFault(
                        "a signature has " + describe(element) + " that is not allowed. Only HMAC-SHA-256"
                                + " at full length, SHA-256, canonicalisation and KeyName are");
            }
        }
        List<Element> references = Dom.named(signature, "Reference");
        if (references.isEmpty() || references.size() > MAX_REFERENCES) {
            throw new SecurityFault("a signature must have 1 to " + MAX_REFERENCES + " references");
        }
        return references;
    }

    private static String describe(Element element) {
        return element.getLocalName().matches("[A-Za-z0-9]{1,30}")
                ? "an element " + element.getLocalName()
                : "an element";
    }

    private static boolean isAllowed(Element element, boolean mayBeEnveloped) {
        String algorithm = element.getAttribute("Algorithm");
        return switch (element.getLocalName()) {
            case "Signature",
                    "SignedInfo",
                    "SignatureValue",
                    "DigestValue",
                    "Transforms",
                    "InclusiveNamespaces",
                    "KeyInfo",
                    "KeyName" -> true;
            case "Reference" -> element.hasAttribute("URI");
            case "CanonicalizationMethod" -> CANONICALISATIONS.contains(algorithm);
            case "SignatureMethod" -> algorithm.equals(SignatureMethod.HMAC_SHA256);
            case "HMACOutputLength" -> element.getTextContent().strip().equals("256");
            case "DigestMethod" -> algorithm.equals(DigestMethod.SHA256);
            case "Transform" ->
                CANONICALISATIONS.contains(algorithm) || (mayBeEnveloped && algorithm.equals(Transform.ENVELOPED));
            default -> false;
        };
    }

    /**
     * Checks the HMAC of a Signature that has passed {@link #references}. The caller must then {@link
     * Verified#checkDigest check the digest} of each reference on which it relies.
     */
    static Verified verify(Element signature, List<XmlKey> keys, URIDereferencer dereferencer)
            throws ProtectionException {
        List<XmlKey> candidates = XmlKey.named(Dom.text(signature, "KeyName"), keys);
        for (XmlKey key : candidates) {
            DOMValidateContext context = new DOMValidateContext(key.integrityKey(), signature);
            context.setProperty("org.jcp.xml.dsig.secureValidation", true);
            context.setURIDereferencer(dereferencer);
            try {
                XMLSignature parsed = factory().unmarshalXMLSignature(context);
                if (parsed.getSignatureValue().validate(context)) {
                    return new Verified(key, parsed.getSignedInfo().getReferences(), context);
                }
            } catch (MarshalException | XMLSignatureException | RuntimeException e) {
                // The JDK throws unchecked exceptions for some malformed signatures, such as those with bad base64.
                throw new SecurityFault("a signature is malformed");
            }
        }
        throw SecurityFault.notAuthentic("a signature was not made with " + candidates.get(0));
    }

    /** A Signature whose HMAC is right, with the references that the HMAC protects. */
    record Verified(XmlKey key, List<Reference> references, DOMValidateContext context) {
        void checkDigest(Reference reference, String what) throws SecurityFault {
            try {
                if (!reference.validate(context)) {
                    throw SecurityFault.notAuthentic(what + " does not match its signature");
                }
            } catch (XMLSignatureException e) {
                throw new SecurityFault("the signature of " + what + " cannot be checked");
            }
        }
    }
}
