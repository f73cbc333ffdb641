package io.mcdata.sip.internal.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.mcdata.core.internal.util.Printable;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.MultipartCodec;
import io.mcdata.mime.internal.XmlBodies;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.xml.EncryptedUris;
import io.mcdata.security.internal.xml.PartSignatures;
import io.mcdata.security.internal.xml.XmlEncryption;
import io.mcdata.security.internal.xml.XmlKey;
import io.mcdata.sip.XmlProtection;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Protects and opens the XML parts of one SIP body (TS 24.282 6.5). Parts are encrypted and then signed, and so they
 * are verified and then decrypted. The client, the lab and the decoder all use this class.
 */
public final class ProtectedBodies {
    /** These come from the SIP core or a document server, which do not hold the CSK. */
    private static final Set<String> TYPES_OF_OTHER_SERVERS =
            Set.of("application/reginfo+xml", "application/3gpp-ims+xml", "application/xcap-diff+xml");

    /** A protected body has one of these, or else hides them in base64, UTF-16 or a character reference. */
    private static final List<String> SIGNS_OF_PROTECTION =
            List.of("encrypted", "key-id=", "signed+xml", "transfer-encoding", "<\0", "&#");

    private ProtectedBodies() {}

    /** Tells cheaply, without unpacking the body, whether anything in the message can be protected. */
    public static boolean mayBeProtected(SipMessage message) {
        if (message.sharedContent().length == 0) {
            return false;
        }
        String text = new String(message.sharedContent(), ISO_8859_1).toLowerCase(Locale.ROOT);
        return SIGNS_OF_PROTECTION.stream().anyMatch(text::contains);
    }

    /** Whether any of the parts holds signatures or encrypted XML. */
    public static boolean isProtected(List<Body> parts) {
        return parts.stream()
                .anyMatch(part -> isSignatures(part)
                        || (isXml(part)
                                && XmlEncryption.isEncrypted(part.content().toByteArray())));
    }

    /** Whether the message has XML that the settings for protection apply to. */
    public static boolean needsProtection(SipMessage message, List<Body> parts) {
        boolean forDocumentServer = message instanceof SipRequest request
                && request.method().equals("SUBSCRIBE")
                && request.header("Event")
                        .orElse("")
                        .replaceFirst(";.*", "")
                        .strip()
                        .equals("xcap-diff");
        return !forDocumentServer
                && parts.stream().anyMatch(part -> isXml(part) && !TYPES_OF_OTHER_SERVERS.contains(part.mediaType()));
    }

    /**
     * Whether the message starts a communication and has no mcdata-info to name the parties. Such a message has nothing
     * to verify, so it could be any signed message with its XML removed. A CSK download has a signature of its own.
     */
    static boolean lacksParties(SipMessage message, List<Body> parts) {
        List<String> types = parts.stream().map(Body::mediaType).toList();
        return message instanceof SipRequest request
                && (request.method().equals("MESSAGE")
                        || (request.method().equals("INVITE")
                                && request.tag("To").isEmpty()))
                && Stream.of(Body.SIGNALLING, Body.PAYLOAD, Body.SDP).anyMatch(types::contains)
                && !types.contains(Body.MCDATA_INFO);
    }

    public static boolean isXml(Body part) {
        return part.mediaType().endsWith("+xml") || part.mediaType().endsWith("/xml");
    }

    /** Whether the part has MCData's type for a location, or MCPTT's. */
    static boolean isLocation(Body part) {
        return part.mediaType().endsWith("-location-info+xml");
    }

    private static boolean isSignatures(Body part) {
        return part.mediaType().equals(PartSignatures.MEDIA_TYPE);
    }

    /** Returns the parts with their XML protected, followed by the part with the signatures if they are signed. */
    public static List<Body> protect(
            List<Body> parts, XmlProtection protection, XmlKey key, EncryptedUris uris, SecureRandom random)
            throws ProtectionException {
        List<Body> result = new ArrayList<>();
        List<PartSignatures.Part> signed = new ArrayList<>();
        for (Body part : parts) {
            Body sent = part;
            if (isXml(part) && protection.encrypts() && part.content().length() > 0) {
                sent = Body.of(
                        part.contentType(), XmlEncryption.encrypt(part.content().toByteArray(), key, uris, random));
            }
            if (isXml(part) && protection.signs()) {
                sent = sent.withContentId(HexFormat.of().toHexDigits(random.nextLong()) + "@mcdata.invalid");
                signed.add(signedPart(sent));
            }
            result.add(sent);
        }
        if (!signed.isEmpty()) {
            result.add(Body.of(PartSignatures.MEDIA_TYPE, PartSignatures.sign(signed, key)));
        }
        return result;
    }

    private static PartSignatures.Part signedPart(Body part) {
        return new PartSignatures.Part(
                Printable.line(part.mediaType()), part.contentId().orElse(""), part.content());
    }

    /**
     * Returns the clear parts without the signatures, or the same list if nothing in it is protected.
     *
     * @param requireSignatures whether to refuse a body without signatures
     */
    public static List<Body> open(List<Body> parts, List<XmlKey> keys, boolean requireSignatures) throws XmlRefusal {
        return open(parts, Set.of(), keys, requireSignatures);
    }

    /**
     * Opens the other parts of a body whose location part cannot be trusted. The location part comes back empty, and
     * so whoever reads it reports a fault.
     */
    static List<Body> openWithoutLocation(List<Body> parts, List<XmlKey> keys, boolean requireSignatures)
            throws XmlRefusal {
        Map<Boolean, List<Body>> isLocation =
                parts.stream().collect(Collectors.partitioningBy(ProtectedBodies::isLocation));
        Set<String> discarded = isLocation.getOrDefault(true, List.of()).stream()
                .flatMap(part -> part.contentId().stream())
                .collect(Collectors.toSet());
        List<Body> clear =
                new ArrayList<>(open(isLocation.getOrDefault(false, List.of()), discarded, keys, requireSignatures));
        clear.add(Body.of(Body.LOCATION, new byte[0]));
        return clear;
    }

    private static List<Body> open(
            List<Body> parts, Set<String> discardedIds, List<XmlKey> keys, boolean requireSignatures)
            throws XmlRefusal {
        List<Body> signatures =
                parts.stream().filter(ProtectedBodies::isSignatures).toList();
        List<Body> others = parts.stream().filter(part -> !isSignatures(part)).toList();
        if (signatures.size() > 1) {
            throw XmlRefusal.ofIntegrity("the body has more than one part with signatures");
        } else if (signatures.size() == 1) {
            verify(
                    signatures.get(0),
                    others.stream().filter(ProtectedBodies::isXml).toList(),
                    discardedIds,
                    keys);
        } else if (requireSignatures) {
            throw XmlRefusal.ofIntegrity("integrity protection is on, and the XML is not signed");
        }
        List<Body> clear = new ArrayList<>();
        for (Body part : others) {
            clear.add(isXml(part) ? decrypt(part, keys) : part);
        }
        return clear.equals(parts) ? parts : clear;
    }

    /**
     * Packs opened parts into a body that unpacks to exactly those parts, or refuses. Packing can change what a reader
     * finds: a multipart that lay too deep to be read, and so was not verified, comes to lie within reach.
     */
    public static Body repack(List<Body> opened, MultipartCodec multipart) throws XmlRefusal {
        if (opened.isEmpty()) {
            throw XmlRefusal.ofIntegrity("the body has nothing but signatures");
        }
        // A lone part becomes a body of its own again, even in a dialect that packs it in a multipart.
        Body body = opened.size() == 1 ? opened.get(0) : multipart.pack(opened);
        if (!unpacksTo(opened, body, multipart)) {
            throw XmlRefusal.ofIntegrity("the body has a part whose content could not be checked");
        }
        return body;
    }

    private static boolean unpacksTo(List<Body> expected, Body body, MultipartCodec multipart) {
        try {
            List<Body> found = multipart.unpack(body);
            return found.size() == expected.size()
                    && IntStream.range(0, found.size()).allMatch(i -> readsAlike(found.get(i), expected.get(i)));
        } catch (MalformedBodyException e) {
            return false;
        }
    }

    private static boolean readsAlike(Body first, Body second) {
        return first.mediaType().equals(second.mediaType()) && first.content().equals(second.content());
    }

    private static void verify(Body signatures, List<Body> xml, Set<String> discardedIds, List<XmlKey> keys)
            throws XmlRefusal {
        try {
            PartSignatures.verify(
                    signatures.content().toByteArray(),
                    xml.stream().map(ProtectedBodies::signedPart).toList(),
                    discardedIds,
                    keys);
        } catch (ProtectionException e) {
            throw XmlRefusal.ofIntegrity(e.getMessage());
        }
        // Each part is signed alone, and the last mcdata-info is read, so an old part could otherwise be appended.
        if (xml.stream()
                        .filter(part -> part.mediaType().equals(Body.MCDATA_INFO))
                        .count()
                > 1) {
            throw XmlRefusal.ofIntegrity("a signed body has more than one mcdata-info part");
        }
        // No signature covers a part's Content-Type, and a part under another type would be passed over unread.
        if (xml.stream().anyMatch(XmlBodies::isMislabelled)) {
            throw XmlRefusal.ofIntegrity("the Content-Type of a signed part does not fit the document in that part");
        }
    }

    private static Body decrypt(Body part, List<XmlKey> keys) throws XmlRefusal {
        try {
            return Body.of(
                    part.contentType(), XmlEncryption.decrypt(part.content().toByteArray(), keys));
        } catch (ProtectionException e) {
            throw XmlRefusal.ofConfidentiality(e.getMessage());
        }
    }
}
