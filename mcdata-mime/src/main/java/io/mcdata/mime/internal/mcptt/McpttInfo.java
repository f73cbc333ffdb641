package io.mcdata.mime.internal.mcptt;

import io.mcdata.codec.internal.xml.XmlElement;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.internal.XmlBodies;
import io.mcdata.mime.internal.XmlWriter;
import java.util.Optional;

/** The mcptt-info document (TS 24.379 F.1), which carries the access token in an xcap-diff SUBSCRIBE. */
public final class McpttInfo {
    public static final String CONTENT_TYPE = "application/vnd.3gpp.mcptt-info+xml";

    private McpttInfo() {}

    public static Body withAccessToken(String token) {
        return XmlWriter.document(CONTENT_TYPE, "mcpttinfo", "urn:3gpp:ns:mcpttInfo:1.0", xml -> {
            xml.writeStartElement("mcptt-Params");
            xml.writeStartElement("mcptt-access-token");
            xml.writeAttribute("type", "Normal");
            xml.writeStartElement("mcpttString");
            xml.writeCharacters(token);
        });
    }

    public static Optional<String> accessToken(Body body) throws MalformedBodyException {
        return XmlBodies.parse(body, "mcptt-info").find("mcptt-access-token").map(XmlElement::value);
    }
}
