package io.mcdata.testkit.internal.documents;

import io.mcdata.core.McDataId;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabKms;
import io.mcdata.testkit.internal.config.LabSettings;
import java.net.URI;
import java.util.Comparator;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes the documents that describe a lab's settings (TS 24.484, TS 24.481). */
public record DocumentTexts(
        LabSettings lab,
        URI contentServer,
        @Nullable URI kms,
        @Nullable Login login) {
    /** The identity server's endpoints, and the OAuth client that the documents name. */
    public record Login(URI authorisationEndpoint, URI tokenEndpoint, String clientId) {}

    String initialConfiguration(URI root) {
        return """
            <?xml version="1.0" encoding="UTF-8"?>
            <mcptt-UE-initial-configuration xmlns="urn:3gpp:mcptt:mcpttUEinitConfig:1.0" domain="example.org">
              <on-network>
                <App-Server-Info>
                  <idms-auth-endpoint>%1$s</idms-auth-endpoint>
                  <idms-token-endpoint>%2$s</idms-token-endpoint>
                  <http-proxy></http-proxy>
                  <gms>%3$s</gms>
                  <cms>%3$s</cms>
                  <kms>%4$s</kms>
                </App-Server-Info>
                <GMS-URI>%5$s</GMS-URI>
                <GMS-XCAP-root-URI>%3$s</GMS-XCAP-root-URI>
                <CMS-XCAP-root-URI>%3$s</CMS-XCAP-root-URI>
                <integrity-protection-enabled>%6$s</integrity-protection-enabled>
                <confidentiality-protection-enabled>%7$s</confidentiality-protection-enabled>
                <anyExt>
                  <MCData-Service-Details><Server-URI>%8$s</Server-URI></MCData-Service-Details>
                  <Idm-Client-Id>%9$s</Idm-Client-Id>
                </anyExt>
              </on-network>
            </mcptt-UE-initial-configuration>
            """.formatted(
                        login == null ? "" : escaped(login.authorisationEndpoint()),
                        login == null ? "" : escaped(login.tokenEndpoint()),
                        escaped(root),
                        kms == null ? "" : escaped(kms),
                        LabKms.GROUP_KEY_SERVER,
                        lab.xmlProtection().signs(),
                        lab.xmlProtection().encrypts(),
                        Lab.PSI,
                        login == null ? "" : escaped(login.clientId()));
    }

    String serviceConfiguration() {
        return """
            <?xml version="1.0" encoding="UTF-8"?>
            <service-configuration-info xmlns="urn:3gpp:ns:mcdataServiceConfig:1.0">
              <service-configuration-params domain="example.org">
                <on-network>
                  <tx-and-rx-control>
                    <max-payload-size-sds-cplane-bytes>%s</max-payload-size-sds-cplane-bytes>
                    <max-data-size-fd-bytes>%s</max-data-size-fd-bytes>
                  </tx-and-rx-control>
                  <signalling-protection>
                    <confidentiality-protection>%s</confidentiality-protection>
                    <integrity-protection>%s</integrity-protection>
                  </signalling-protection>
                </on-network>
              </service-configuration-params>
            </service-configuration-info>
            """.formatted(
                        lab.maxPayloadSize(),
                        Math.min(lab.files().maxSize(), 0xFFFF_FFFFL),
                        lab.xmlProtection().encrypts(),
                        lab.xmlProtection().signs());
    }

    String ueConfiguration() {
        return """
            <?xml version="1.0" encoding="UTF-8"?>
            <mcdata-UE-configuration xmlns="urn:3gpp:mcdata:mcdataUEConfig:1.0" domain="example.org">
              <common></common>
            </mcdata-UE-configuration>
            """;
    }

    String userProfile(McDataId user) {
        return """
            <?xml version="1.0" encoding="UTF-8"?>
            <mcdata-user-profile xmlns="urn:3gpp:ns:mcdata:user-profile:1.0"
                xmlns:cp="urn:ietf:params:xml:ns:common-policy" XUI-URI="%s" user-profile-index="1">
              <Status>true</Status>
              <ProfileName>Lab</ProfileName>
              <Common index="0"></Common>
              <OnNetwork index="0">
                %s
                <anyExt>
                  <MCDataContentServerURI>%s</MCDataContentServerURI>
                  <FunctionalAliasList>%s</FunctionalAliasList>
                </anyExt>
              </OnNetwork>
              <cp:ruleset><cp:rule id="user"><cp:actions>
                <allow-transmit-data>true</allow-transmit-data>
                <anyExt>
                  <allow-takeover-functional-alias-other-user>true</allow-takeover-functional-alias-other-user>
                </anyExt>
              </cp:actions></cp:rule></cp:ruleset>
            </mcdata-user-profile>
            """.formatted(
                        escaped(user),
                        openTo(user, lab.groups())
                                .map(group -> "<MCDataGroupInfo><MCData-Group-ID>" + entry(group)
                                        + "</MCData-Group-ID></MCDataGroupInfo>")
                                .collect(Collectors.joining("\n    ")),
                        escaped(contentServer),
                        openTo(user, lab.policy().aliases())
                                .map(alias -> "<entry>" + entry(alias) + "</entry>")
                                .collect(Collectors.joining()));
    }

    /** A group that is open to everyone has no list of members, and a rule without conditions. */
    String group(McDataId group, Set<McDataId> members) {
        String list = sorted(members.stream())
                .map(member -> "<entry uri=\"" + escaped(member) + "\"><rl:display-name>" + name(member)
                        + "</rl:display-name></entry>")
                .collect(Collectors.joining("", "<list>", "</list>"));
        return """
            <?xml version="1.0" encoding="UTF-8"?>
            <group xmlns="urn:oma:xml:poc:list-service" xmlns:rl="urn:ietf:params:xml:ns:resource-lists"
                xmlns:cp="urn:ietf:params:xml:ns:common-policy" xmlns:gi="urn:3gpp:ns:mcpttGroupInfo:1.0">
              <list-service uri="%s">
                <display-name>%s</display-name>
                %s
                <cp:ruleset><cp:rule id="members"><cp:conditions>%s</cp:conditions><cp:actions>
                  <gi:mcdata-allow-transmit-data-in-this-group>true</gi:mcdata-allow-transmit-data-in-this-group>
                </cp:actions></cp:rule></cp:ruleset>
                <gi:mcdata-protect-media>%s</gi:mcdata-protect-media>
                <gi:mcdata-allow-short-data-service>true</gi:mcdata-allow-short-data-service>
                <gi:mcdata-allow-file-distribution>true</gi:mcdata-allow-file-distribution>
                <gi:mcdata-allow-enhanced-status>true</gi:mcdata-allow-enhanced-status>
              </list-service>
            </group>
            """.formatted(
                        escaped(group),
                        name(group),
                        members.isEmpty() ? "" : list,
                        members.isEmpty() ? "" : "<is-list-member/>",
                        kms != null);
    }

    private static Stream<McDataId> openTo(McDataId user, Map<McDataId, Set<McDataId>> allowed) {
        return sorted(allowed.entrySet().stream()
                .filter(entry -> entry.getValue().isEmpty() || entry.getValue().contains(user))
                .map(Map.Entry::getKey));
    }

    private static Stream<McDataId> sorted(Stream<McDataId> ids) {
        return ids.sorted(Comparator.comparing(McDataId::canonical));
    }

    private static String entry(McDataId id) {
        return "<uri-entry>" + escaped(id) + "</uri-entry><display-name>" + name(id) + "</display-name>";
    }

    /** Makes a display name from the user part, such as Fire from sip:fire@example.org. */
    private static String name(McDataId id) {
        String user = id.toString().replaceFirst("^[^:]*:", "").replaceFirst("@.*", "");
        return user.isEmpty() ? "" : escaped(Character.toUpperCase(user.charAt(0)) + user.substring(1));
    }

    static String escaped(Object value) {
        return value.toString().replace("&", "&amp;").replace("<", "&lt;").replace("\"", "&quot;");
    }
}
