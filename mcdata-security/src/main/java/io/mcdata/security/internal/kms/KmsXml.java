package io.mcdata.security.internal.kms;

import io.mcdata.codec.internal.SavedText;
import io.mcdata.codec.internal.xml.MalformedXmlException;
import io.mcdata.codec.internal.xml.XmlElement;
import io.mcdata.codec.internal.xml.XmlReader;
import io.mcdata.security.internal.bytes.SecurityFault;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives the values in an element of a KMS or GKTP document their types: numbers, times and keys in hex. */
public final class KmsXml {
    public static final String NAMESPACE = "urn:3gpp:ns:mcsecKMSInterface:1.0";
    public static final int MAX_SIZE = XmlReader.MAX_FILE_SIZE;

    /** Takes the key out of an element that holds an EncryptedKey. */
    public interface Unwrapper {
        byte[] unwrap(KmsXml wrapped) throws SecurityFault;
    }

    private final XmlElement element;
    private final @Nullable Unwrapper unwrapper;

    private KmsXml(XmlElement element, @Nullable Unwrapper unwrapper) {
        this.element = element;
        this.unwrapper = unwrapper;
    }

    public KmsXml unwrappingWith(Unwrapper keys) {
        return new KmsXml(element, keys);
    }

    /** Returns the document's root. No error quotes the document. */
    public static KmsXml parse(byte[] bytes) throws SecurityFault {
        try {
            return new KmsXml(XmlReader.readFile(bytes).children().get(0), null);
        } catch (MalformedXmlException e) {
            throw new SecurityFault(e.getMessage());
        }
    }

    /** Every element of that name, from this element down. */
    public List<KmsXml> all(String name) {
        return named(name, Stream.concat(Stream.of(element), element.findAll(name).stream()));
    }

    /** The elements of that name directly below this element. */
    public List<KmsXml> children(String name) {
        return named(name, element.children().stream());
    }

    private List<KmsXml> named(String name, Stream<XmlElement> elements) {
        return elements.filter(each -> each.name().equalsIgnoreCase(name))
                .map(each -> new KmsXml(each, unwrapper))
                .toList();
    }

    public String text() {
        return SavedText.strip(element.value());
    }

    public Optional<String> text(String name) {
        return all(name).stream().findFirst().map(KmsXml::text).filter(text -> !text.isEmpty());
    }

    public String attribute(String name) {
        return element.attribute(name).orElse("");
    }

    public String required(String name) throws SecurityFault {
        return text(name).orElseThrow(() -> fault(name, "is missing"));
    }

    boolean isTrue(String name) {
        return text(name).filter(text -> text.matches("(?i)true|1")).isPresent();
    }

    long number(String name) throws SecurityFault {
        String digits = required(name);
        if (!digits.matches("\\d{1,10}")) {
            throw fault(name, "is not a number");
        }
        return Long.parseLong(digits);
    }

    public byte[] hex(String name) throws SecurityFault {
        for (KmsXml key : all(name)) {
            if (key.all("CipherValue").isEmpty()) {
                continue;
            } else if (unwrapper == null) {
                throw fault(name, "is encrypted under a transport key, and no transport key was given");
            }
            return unwrapper.unwrap(key);
        }
        try {
            return HexFormat.of().parseHex(required(name).replaceAll("[\\s\\h]", ""));
        } catch (IllegalArgumentException e) {
            throw fault(name, "is not hex");
        }
    }

    Validity validity() throws SecurityFault {
        return new Validity(time("ValidFrom", Instant.MIN), time("ValidTo", Instant.MAX));
    }

    public Instant requiredTime(String name) throws SecurityFault {
        return time(name, text(name)).orElseThrow(() -> fault(name, "is missing"));
    }

    private Instant time(String name, Instant absent) throws SecurityFault {
        return time(name, text(name)).orElse(absent);
    }

    /** The time in an attribute, if the element has that attribute. */
    public Optional<Instant> timeAttribute(String name) throws SecurityFault {
        return time(name, Optional.of(attribute(name)).filter(text -> !text.isEmpty()));
    }

    /** A time is in UTC unless it says otherwise. */
    private Optional<Instant> time(String name, Optional<String> value) throws SecurityFault {
        try {
            return value.map(text -> Instant.from(
                    DateTimeFormatter.ISO_DATE_TIME.withZone(ZoneOffset.UTC).parse(text)));
        } catch (DateTimeException e) {
            throw fault(name, "is not a time such as 2026-01-31T00:00:00Z");
        }
    }

    public SecurityFault fault(String name, String why) {
        return new SecurityFault(element.name() + ": " + name + " " + why);
    }

    /** Writes an element whose text is escaped. */
    public static String element(String name, Object value) {
        return "<" + name + ">"
                + value.toString().replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;") + "</" + name + ">";
    }
}
