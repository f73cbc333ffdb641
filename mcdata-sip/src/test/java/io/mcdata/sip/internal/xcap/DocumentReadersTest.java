package io.mcdata.sip.internal.xcap;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.codec.Octets;
import io.mcdata.core.McDataId;
import io.mcdata.sip.NamedId;
import io.mcdata.testing.SignOnData;
import java.net.URI;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Reads the sample documents, which were written from the schemas, and changed copies of those. */
class DocumentReadersTest {
    private static final McDataId ANN = McDataId.of("sip:ann@example.org");
    private static final McDataId BEN = McDataId.of("sip:ben@example.org");
    private static final McDataId FIRE = McDataId.of("sip:fire@example.org");

    private static Octets sample(String name) {
        return Octets.copyOf(SignOnData.bytes("documents/" + name));
    }

    private static Octets changed(String name, String regex, String replacement) {
        String text = SignOnData.text("documents/" + name);
        assertThat(text).containsPattern(regex);
        return Octets.copyOf(text.replaceFirst(regex, replacement).getBytes(UTF_8));
    }

    private static GroupDefinition groupWith(String regex, String replacement) throws Exception {
        return GroupDefinition.read(changed("group.xml", regex, replacement), FIRE, BEN);
    }

    @Test
    void initialConfigurationNamesTheServers() throws Exception {
        InitialDefinition initial = InitialDefinition.read(SignOnData.bytes("documents/ue-init-config.xml"));

        assertThat(initial.psi()).contains(McDataId.of("sip:mcdata@example.org"));
        assertThat(initial.oauthClientId()).contains("mcdata");
        assertThat(initial.groupServer()).contains(McDataId.of("sip:gms@example.org"));
        assertThat(initial.httpProxy()).isEmpty();
        assertThat(initial.cmsPsi()).isEmpty();
        assertThat(initial.kms()).contains(URI.create("https://kms.example.org"));
        assertThat(initial.authorisationEndpoint()).contains(URI.create("https://idms.example.org/auth"));
        assertThat(initial.tokenEndpoint()).contains(URI.create("https://idms.example.org/token"));
        assertThat(initial.cmsRoot()).contains(URI.create("https://cms.example.org/xcap-root"));
        assertThat(initial.gmsRoot()).contains(URI.create("https://gms.example.org/xcap-root"));
    }

    @ParameterizedTest
    @CsvSource({"https://CMS.example.org:443/,false", "cms.example.org,false", "proxy.example.org:8443,true"})
    void aProxyCountsUnlessItIsTheCms(String proxy, boolean counts) throws Exception {
        Octets document = changed("ue-init-config.xml", "<http-proxy>", "<http-proxy>" + proxy);

        assertThat(InitialDefinition.read(document.toByteArray()).httpProxy().isPresent())
                .isEqualTo(counts);
    }

    @Test
    void aKmsWithoutASchemeIsHttps() throws Exception {
        Octets document = changed("ue-init-config.xml", "<kms>https://kms.example.org", "<kms> kms.example.org:8443 ");

        assertThat(InitialDefinition.read(document.toByteArray()).kms())
                .contains(URI.create("https://kms.example.org:8443"));
    }

    @Test
    void serviceConfigurationGivesSizesAndBothProtections() throws Exception {
        ServiceConfiguration service = ServiceConfiguration.read(sample("mcdata-service-config.xml"));

        assertThat(service.maxSignallingPayload()).hasValue(600);
        assertThat(service.maxShortData()).hasValue(20_000);
        assertThat(service.maxFile()).hasValue(4_294_967_295L);
        assertThat(service.confidentiality()).isTrue();
        assertThat(service.integrity()).isTrue();
        assertThat(service.emergencyPriority()).isEmpty();
    }

    @Test
    void aPriorityJoinsItsTwoHalves() throws Exception {
        Octets document = changed("mcdata-service-config.xml", "</on-network>", """
            <anyExt><emergency-resource-priority>
            <resource-priority-namespace>mcpttp</resource-priority-namespace>
            <resource-priority-priority>15</resource-priority-priority>
            </emergency-resource-priority></anyExt></on-network>""");

        assertThat(ServiceConfiguration.read(document).emergencyPriority()).contains("mcpttp.15");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                ">600<|>-1<|max-payload-size-sds-cplane-bytes is not a whole number of at most 18 digits",
                ">true<|>yes<|confidentiality-protection is neither true nor false",
                "<service-configuration-info|<!DOCTYPE x><service-configuration-info|a DTD is not allowed",
                "(?s)<service-conf.*|<html/>|its root element is html, not service-configuration-info"
            })
    void aBadDocumentNamesItsFault(String regex, String replacement, String fault) {
        Octets document = changed("mcdata-service-config.xml", regex, replacement);

        assertThatThrownBy(() -> ServiceConfiguration.read(document)).hasMessage(fault);
    }

    @Test
    void userProfileGivesRightsContactsGroupsAndAliases() throws Exception {
        ProfileDefinition profile = ProfileDefinition.read(sample("mcdata-user-profile-1.xml"), BEN);

        assertThat(profile.maySendOneToOne()).isTrue();
        assertThat(profile.contacts()).containsExactly(new NamedId(ANN, Optional.of("Ann")));
        assertThat(profile.maxOneToOneSize()).hasValue(10_000);
        assertThat(profile.groups()).containsExactly(new NamedId(FIRE, Optional.of("Fire")));
        assertThat(profile.implicitAffiliations()).containsExactly(FIRE);
        assertThat(profile.aliases()).containsExactly(McDataId.of("sip:chief@example.org"));
        assertThat(profile.contentServer()).contains("https://files.example.org/");
        assertThat(profile.allows("allow-takeover-functional-alias-other-user")).isTrue();
        assertThat(profile.allows("allow-off-network")).isFalse();
    }

    @Test
    void ueConfigurationGivesItsLimits() throws Exception {
        UeConfiguration ue = UeConfiguration.read(sample("mcdata-ue-config.xml"));

        assertThat(ue.maxShortDataTransactions()).hasValue(4);
        assertThat(ue.maxFileTransactions()).hasValue(2);
    }

    @Test
    void groupIsJudgedForTheSecondMember() throws Exception {
        GroupDefinition group = GroupDefinition.read(sample("group.xml"), FIRE, BEN);

        assertThat(group.members().orElseThrow())
                .containsExactly(new NamedId(ANN, Optional.of("Ann")), new NamedId(BEN, Optional.of("Ben")));
        assertThat(group.maySendShortData()).isTrue();
        assertThat(group.maxShortDataSize()).hasValue(4_000);
        assertThat(group.requiresProtection()).isTrue();
        assertThat(group.maySendFiles()).isFalse();
        assertThat(group.statusTexts(Locale.FRENCH)).isEqualTo(Map.of(1, "On scene"));
        assertThat(group.statusTexts(Locale.GERMANY)).isEqualTo(Map.of(1, "Vor Ort"));
        assertThat(GroupDefinition.read(sample("group.xml"), FIRE, ANN).maxShortDataSize())
                .hasValue(5_000);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "uri=\"sip:ben@|uri=\"sip:cat@|NO",
                "(?s)<list>.*</list>|<!-- withheld -->|UNKNOWN",
                "<is-list-member/>|<is-list-member/><cp:sphere value='work'/>|UNKNOWN",
                "<is-list-member/>|<cp:identity><cp:one id='sip:ben.voice@example.org'/></cp:identity>|YES",
                "<is-list-member/>|<cp:sphere/><cp:identity><cp:one id='sip:ann@example.org'/></cp:identity>|NO",
                "<is-list-member/>|<!-- always -->|YES",
                "in-this-group>true|in-this-group>0|NO"
            })
    void aRightNeedsARuleWhoseConditionsAllHold(String regex, String replacement, Ruleset.Answer answer)
            throws Exception {
        assertThat(groupWith(regex, replacement).rights().grants(GroupDefinition.TRANSMIT_ACTION))
                .isEqualTo(answer);
    }

    @Test
    void aDisabledGroupTakesNothing() throws Exception {
        assertThat(groupWith("</list>", "</list><gi:on-network-disabled/>").maySendShortData())
                .isFalse();
    }

    @Test
    void aGroupMayHaveThousandsOfMembersUpToTheSizeLimit() throws Exception {
        String entries = IntStream.range(0, 10_000)
                .mapToObj(n -> "<entry uri='sip:u" + n + "@example.org'><rl:display-name>U</rl:display-name></entry>")
                .collect(Collectors.joining());

        assertThat(groupWith("<list>", "<list>" + entries).members().orElseThrow())
                .hasSize(10_002);
        assertThatThrownBy(() -> groupWith("<list>", "<list>" + " ".repeat(GroupDefinition.MAX_SIZE)))
                .hasMessage("larger than the limit of 4194304 octets");
    }

    @Test
    void anotherGroupsDocumentIsRefused() {
        assertThatThrownBy(() -> groupWith("sip:fire@", "sip:police@"))
                .hasMessage("list-service describes another group");
    }

    @Test
    void aNoticeNamesChangedAndVanishedDocuments() throws Exception {
        String ue = XcapPaths.ueConfiguration(BEN, "urn:uuid:4cc21f4a-f726-42fb-8a4e-544658f744d0");

        assertThat(XcapDiff.read(sample("xcap-diff-documents.xml")).documents())
                .containsExactly(
                        new XcapDiff.Change(XcapPaths.userProfile(BEN, 1), Optional.of("p8")),
                        new XcapDiff.Change(XcapPaths.SERVICE_CONFIGURATION, Optional.of("s1")),
                        new XcapDiff.Change(ue, Optional.empty()));
    }

    @Test
    void aNoticeBringsTheGroupsKeys() throws Exception {
        XcapDiff.GroupKeys keys =
                XcapDiff.read(sample("xcap-diff-gktp.xml")).groupKeys().get(0);

        assertThat(keys.group()).isEqualTo(FIRE);
        assertThat(keys.payloads())
                .extracting(payload -> payload.activation().orElseThrow())
                .containsExactly(Instant.parse("2026-12-24T00:00:00Z"), Instant.parse("2036-12-21T00:00:00Z"));
        assertThat(keys.payloads().get(0).hex()).startsWith("011a050107483454").endsWith("4dee466");
        assertThat(SignOnData.text("documents/xcap-diff-gktp.xml")).contains('"' + XcapPaths.groupKeys(FIRE) + '"');
    }

    @Test
    void anIdCannotLeaveItsPathSegment() {
        McDataId odd = McDataId.of("sip:a/../b?c#d+e@example.org");

        assertThat(XcapPaths.group(odd)).endsWith("/byGroupID/sip:a%2F..%2Fb%3Fc%23d%2Be@example.org");
        assertThat(XcapPaths.groupOfKeys(XcapPaths.groupKeys(odd))).contains(odd);
    }
}
