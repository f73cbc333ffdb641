package io.mcdata.mime.internal;

import io.mcdata.mime.Body;

/** The service settings that go with authorisation by PUBLISH (7.2.2). */
public final class PocSettings {
    private PocSettings() {}

    public static Body toBody(String clientId, int userProfileIndex) {
        return XmlWriter.document(Body.POC_SETTINGS, "poc-settings", "urn:oma:params:xml:ns:poc:poc-settings", xml -> {
            xml.writeStartElement("entity");
            xml.writeAttribute("id", XmlWriter.checked("the client ID", clientId));
            xml.writeStartElement("selected-user-profile-index");
            xml.writeDefaultNamespace("urn:3gpp:mcsSettings:1.0");
            xml.writeStartElement("user-profile-index");
            xml.writeCharacters(Integer.toString(userProfileIndex));
        });
    }
}
