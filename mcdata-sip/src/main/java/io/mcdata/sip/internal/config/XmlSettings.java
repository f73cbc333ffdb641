package io.mcdata.sip.internal.config;

import io.mcdata.core.internal.util.Printable;
import io.mcdata.security.internal.xml.EncryptedUris;
import io.mcdata.sip.XmlProtection;
import org.jspecify.annotations.Nullable;

/**
 * How the client protects its XML.
 *
 * @param given the application's own choice, or null to follow the operator's documents
 * @param uriDomain the domain of encrypted URIs
 */
public record XmlSettings(@Nullable XmlProtection given, String uriDomain) {
    public static final XmlSettings DEFAULTS = new XmlSettings(null, EncryptedUris.STANDARD.domain());

    public XmlSettings {
        if (!uriDomain.matches("[A-Za-z0-9][A-Za-z0-9.-]{0,252}")) {
            throw new IllegalArgumentException("'" + Printable.line(uriDomain) + "' is not a domain name");
        }
    }
}
