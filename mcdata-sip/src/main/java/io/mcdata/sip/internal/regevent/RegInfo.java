package io.mcdata.sip.internal.regevent;

import io.mcdata.codec.internal.xml.XmlElement;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.internal.XmlBodies;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * A registration information document (RFC 3680 clause 5).
 *
 * @param full whether the document states every contact, and not only those that changed
 */
record RegInfo(long version, boolean full, List<Contact> contacts) {
    static final String MEDIA_TYPE = "application/reginfo+xml";

    /** One binding of the address of record {@code aor}, with the event that last changed it. Times are in seconds. */
    record Contact(
            String aor,
            String uri,
            boolean terminated,
            String event,
            Optional<Long> expires,
            Optional<Long> retryAfter) {}

    static RegInfo parse(Body body) throws MalformedBodyException {
        XmlElement root = XmlBodies.parse(body, "reginfo")
                .find("reginfo")
                .orElseThrow(() -> new MalformedBodyException("the reginfo part has no reginfo element"));
        Optional<Long> version = number(root, "version");
        if (version.isEmpty()) {
            throw new MalformedBodyException("the reginfo document has no version");
        }
        List<Contact> contacts = new ArrayList<>();
        for (XmlElement registration : root.findAll("registration")) {
            for (XmlElement contact : registration.findAll("contact")) {
                contacts.add(new Contact(
                        registration.attribute("aor").orElse("").strip(),
                        HeaderSyntax.uri(
                                contact.find("uri").map(XmlElement::text).orElse("")),
                        word(contact, "state").equals("terminated"),
                        word(contact, "event"),
                        number(contact, "expires"),
                        number(contact, "retry-after")));
            }
        }
        return new RegInfo(version.get(), word(root, "state").equals("full"), contacts);
    }

    private static String word(XmlElement element, String attribute) {
        return element.attribute(attribute).orElse("").strip().toLowerCase(Locale.ROOT);
    }

    private static Optional<Long> number(XmlElement element, String attribute) {
        return HeaderSyntax.seconds(word(element, attribute));
    }
}
