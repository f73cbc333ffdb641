package io.mcdata.security.internal.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.codec.Octets;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.bytes.Sha256;
import java.io.ByteArrayInputStream;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.xml.XMLConstants;
import javax.xml.crypto.OctetStreamData;
import javax.xml.crypto.URIReferenceException;
import javax.xml.crypto.dsig.Reference;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

/** Signs the XML parts of a SIP body, and verifies that every XML part is signed (TS 24.282 6.5.3). */
public final class PartSignatures {
    /** The type of the part that holds the signatures. MCData uses the type of MCPTT (TS 24.379 F.6). */
    public static final String MEDIA_TYPE = "application/vnd.3gpp.mcptt-signed+xml";

    /** How many signatures, and how many signed parts, a body may have. */
    public static final int MAX_SIGNATURES = 64;

    private static final String NAMESPACE = "urn:3gpp:ns:mcpttSignedDoc:1.0";

    /**
     * An XML part.
     *
     * @param name names the part in errors, for example by its media type
     * @param contentId the Content-ID without brackets, or the empty string if the part has none
     */
    public record Part(String name, String contentId, Octets content) {}

    private PartSignatures() {}

    /** Returns the signatures document, with one Signature over the exact octets of each part. */
    public static byte[] sign(List<Part> parts, XmlKey key) {
        Document document = Dom.newBuilder().newDocument();
        Element root = document.createElementNS(NAMESPACE, "signatures");
        root.setAttributeNS(XMLConstants.XMLNS_ATTRIBUTE_NS_URI, "xmlns", NAMESPACE);
        document.appendChild(root);
        for (Part part : parts) {
            String uri = "cid:"
                    + URLEncoder.encode(part.contentId(), UTF_8)
                            .replace("+", "%20")
                            .replace("%40", "@");
            byte[] digest = Sha256.of(part.content().toByteArray());
            HmacSignatures.append(
                    root, key, (factory, sha256) -> factory.newReference(uri, sha256, null, null, null, digest));
        }
        return Dom.toBytes(root);
    }

    /**
     * Verifies every signature, that each names only these parts, and that each of these parts is covered.
     *
     * @param parts all XML parts of the body but the signatures
     */
    public static void verify(byte[] signatures, List<Part> parts, List<XmlKey> keys) throws ProtectionException {
        verify(signatures, parts, Set.of(), keys);
    }

    /** Verifies in the same way, but passes over references to the Content-IDs of parts that the caller discards. */
    public static void verify(byte[] signatures, List<Part> parts, Set<String> discardedIds, List<XmlKey> keys)
            throws ProtectionException {
        Map<String, Part> byId = byContentId(parts, discardedIds);
        List<Element> all = Dom.named(Dom.parsePart(signatures).getDocumentElement(), "Signature");
        if (all.isEmpty() || all.size() > MAX_SIGNATURES || parts.size() > MAX_SIGNATURES) {
            throw new SecurityFault(
                    "a signed body must have 1 to " + MAX_SIGNATURES + " signatures, and at most as many XML parts");
        }
        Set<String> covered = new HashSet<>();
        for (Element signature : all) {
            if (!HmacSignatures.references(signature, false).stream()
                    .allMatch(reference -> discardedIds.contains(contentId(reference.getAttribute("URI"))))) {
                verifyOne(signature, byId, discardedIds, keys, covered);
            }
        }
        for (Part part : parts) {
            if (!covered.contains(part.contentId())) {
                throw SecurityFault.notAuthentic("no signature covers the part " + part.name());
            }
        }
    }

    private static Map<String, Part> byContentId(List<Part> parts, Set<String> discardedIds) throws SecurityFault {
        Map<String, Part> byId = new HashMap<>();
        for (Part part : parts) {
            if (part.contentId().isEmpty()) {
                throw SecurityFault.notAuthentic(
                        "no signature covers the part " + part.name() + ", which has no Content-ID");
            }
            if (byId.put(part.contentId(), part) != null || discardedIds.contains(part.contentId())) {
                throw SecurityFault.notAuthentic("two XML parts have the same Content-ID");
            }
        }
        return byId;
    }

    private static void verifyOne(
            Element signature, Map<String, Part> byId, Set<String> discardedIds, List<XmlKey> keys, Set<String> covered)
            throws ProtectionException {
        HmacSignatures.Verified verified = HmacSignatures.verify(signature, keys, (reference, context) -> {
            Part part = byId.get(contentId(reference.getURI()));
            if (part == null) {
                throw new URIReferenceException("not a part of this body");
            }
            return new OctetStreamData(new ByteArrayInputStream(part.content().toByteArray()));
        });
        for (Reference reference : verified.references()) {
            String id = contentId(reference.getURI());
            if (discardedIds.contains(id)) {
                continue;
            }
            Part part = byId.get(id);
            if (part == null) {
                throw SecurityFault.notAuthentic("a signature names something that is not an XML part of this body");
            }
            if (!reference.getTransforms().isEmpty()) {
                // The JDK parses the part to canonicalise it, so the part must first pass our own limits.
                Dom.parsePart(part.content().toByteArray());
            }
            verified.checkDigest(reference, "the part " + part.name());
            covered.add(id);
        }
    }

    /** Reads a cid URL (RFC 2392). Peers also leave the scheme out, and keep the brackets of the header. */
    private static String contentId(String uri) {
        String id = Base64Text.percentDecoded(uri.regionMatches(true, 0, "cid:", 0, 4) ? uri.substring(4) : uri);
        return id.startsWith("<") && id.endsWith(">") ? id.substring(1, id.length() - 1) : id;
    }
}
