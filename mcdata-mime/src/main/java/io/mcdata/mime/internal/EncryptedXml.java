package io.mcdata.mime.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.mcdata.codec.internal.xml.XmlElement;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/** Recognises XML whose elements or URI attributes are encrypted (TS 24.282 6.5.2, TS 33.180 9.3.4). */
public final class EncryptedXml {
    /** A part that the client never reads cannot be misread, so other types do not count. */
    private static final Set<String> TYPES_READ = Set.of(Body.MCDATA_INFO, Body.RESOURCE_LISTS, Body.PIDF);

    private EncryptedXml() {}

    /** Whether the part is a document that the client reads, and anything in that document is encrypted. */
    public static boolean isIn(Body part) throws MalformedBodyException {
        return TYPES_READ.contains(part.mediaType())
                && needsParsing(part)
                && XmlBodies.parse(part, part.mediaType()).anyMatch(EncryptedXml::isEncrypted);
    }

    /** Spares ordinary documents a second parse. UTF-16 or a character reference could hide the words. */
    private static boolean needsParsing(Body part) {
        String text = new String(part.content().toByteArray(), ISO_8859_1).toLowerCase(Locale.ROOT);
        return Stream.of("encrypted", "key-id=", "\0", "&#").anyMatch(text::contains);
    }

    private static boolean isEncrypted(XmlElement element) {
        return element.name().equalsIgnoreCase("EncryptedData")
                || element.attribute("type").orElse("").equalsIgnoreCase("Encrypted")
                || element.attributeValues().stream().anyMatch(EncryptedXml::isEncryptedUri);
    }

    /** The form is sip:CIPHERTEXT;iv=IV;key-id=ID;alg=NAME@DOMAIN, and the operator may choose the domain. */
    private static boolean isEncryptedUri(String value) {
        String uri = value.toLowerCase(Locale.ROOT);
        return uri.contains(";iv=") && uri.contains(";key-id=");
    }
}
