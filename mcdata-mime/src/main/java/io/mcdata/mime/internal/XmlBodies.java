package io.mcdata.mime.internal;

import io.mcdata.codec.internal.xml.MalformedXmlException;
import io.mcdata.codec.internal.xml.XmlElement;
import io.mcdata.codec.internal.xml.XmlReader;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;

/** Reads the XML in a body part. */
public final class XmlBodies {
    private XmlBodies() {}

    /** Returns a nameless element whose one child is the document's root. An error starts with the part's name. */
    public static XmlElement parse(Body body, String partName) throws MalformedBodyException {
        try {
            return XmlReader.readPart(body.content());
        } catch (MalformedXmlException e) {
            throw new MalformedBodyException(partName, String.valueOf(e.getMessage()));
        }
    }
}
