package io.mcdata.mime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.entry;

import java.io.ByteArrayInputStream;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

class McDataInfoTest {
    private static final String NAMESPACE = "urn:3gpp:ns:mcdataInfo:1.0";

    private static McDataInfo parse(String xml) throws MalformedBodyException {
        return McDataInfo.parse(Body.of(Body.MCDATA_INFO, xml.getBytes(UTF_8)));
    }

    private static McDataInfo withParams(String params) throws MalformedBodyException {
        return parse(
                "<mcdatainfo xmlns='" + NAMESPACE + "'><mcdata-Params>" + params + "</mcdata-Params></mcdatainfo>");
    }

    private static Document asReadByTheJdk(McDataInfo info) throws Exception {
        return DocumentBuilderFactory.newDefaultNSInstance()
                .newDocumentBuilder()
                .parse(new ByteArrayInputStream(info.toBody().content().toByteArray()));
    }

    @Test
    void eachSetterAndGetterHasItsOwnElement() throws Exception {
        McDataInfo built = McDataInfo.builder()
                .userRequestedPriority(11)
                .callToFunctionalAlias(true)
                .calledFunctionalAlias("j")
                .functionalAlias("i")
                .controllerPsi("h")
                .clientId("g")
                .callingGroupId("f")
                .calledPartyId("e")
                .callingUserId("d")
                .requestUri("c")
                .requestType("b")
                .accessToken("a")
                .build();

        McDataInfo info = McDataInfo.parse(built.toBody());

        assertThat(info.elements())
                .containsExactly(
                        entry("mcdata-access-token", info.accessToken().orElseThrow()),
                        entry("request-type", info.requestType().orElseThrow()),
                        entry("mcdata-request-uri", info.requestUri().orElseThrow()),
                        entry("mcdata-calling-user-id", info.callingUserId().orElseThrow()),
                        entry("mcdata-called-party-id", info.calledPartyId().orElseThrow()),
                        entry("mcdata-calling-group-id", info.callingGroupId().orElseThrow()),
                        entry("mcdata-client-id", info.clientId().orElseThrow()),
                        entry("mcdata-controller-psi", info.controllerPsi().orElseThrow()),
                        entry("functional-alias-URI", info.functionalAlias().orElseThrow()),
                        entry(
                                "called-functional-alias-URI",
                                info.calledFunctionalAlias().orElseThrow()),
                        entry("call-to-functional-alias-ind", "true"),
                        entry("user-requested-priority", "11"));
        assertThat(String.join("", info.elements().values())).isEqualTo("abcdefghijtrue11");
        assertThat(info.isCallToFunctionalAlias()).isTrue();
        assertThat(info.userRequestedPriority()).hasValue(11);
        assertThat(info).isEqualTo(built).hasSameHashCodeAs(built);
    }

    @Test
    void unknownElementsSurviveAChangeInTheirSchemaPlaces() throws Exception {
        McDataInfo received = parse("""
                <m:mcdatainfo xmlns:m="urn:3gpp:ns:mcdatainfo:1.0" xmlns:v="urn:vendor"><m:mcdata-Params>
                  <m:anyExt><m:end-to-end-security>true</m:end-to-end-security></m:anyExt>
                  <v:unit v:Kind="a&amp;b" xml:lang="de" Id="7"> <v:name>L&lt;1</v:name> <bare/> </v:unit>
                  <m:alert-ind><m:mcdataBoolean>true</m:mcdataBoolean></m:alert-ind>
                </m:mcdata-Params><v:trailer/></m:mcdatainfo>""");

        McDataInfo changed =
                received.toBuilder().clientId("urn:x:1").requestUri("sip:g@x").build();

        Document document = asReadByTheJdk(changed);
        NodeList all = document.getElementsByTagName("*");
        assertThat(IntStream.range(0, all.getLength())
                        .mapToObj(all::item)
                        .filter(node -> !node.getLocalName().matches("mcdata[A-Z].*"))
                        .map(node -> node.getParentNode().getLocalName() + "/" + node.getLocalName()))
                .endsWith(
                        "mcdata-Params/mcdata-request-uri",
                        "mcdata-Params/alert-ind",
                        "mcdata-Params/mcdata-client-id",
                        "mcdata-Params/unit",
                        "unit/name",
                        "unit/bare",
                        "mcdata-Params/anyExt",
                        "anyExt/end-to-end-security",
                        "mcdatainfo/trailer");
        Element unit =
                (Element) document.getElementsByTagNameNS("urn:vendor", "unit").item(0);
        assertThat(unit.getAttributeNS("urn:vendor", "Kind")).isEqualTo("a&b");
        assertThat(unit.getAttribute("xml:lang") + unit.getAttribute("Id") + unit.getTextContent())
                .isEqualTo("de7L<1");
        assertThat(unit.getLastChild().getNamespaceURI()).isNull();
        assertThat(document.getElementsByTagNameNS(NAMESPACE, "end-to-end-security")
                        .getLength())
                .isOne();
        assertThat(changed.elements()).contains(entry("end-to-end-security", "true"), entry("alert-ind", "true"));
        assertThat(McDataInfo.parse(changed.toBody())).isEqualTo(changed);
        assertThat(received.clientId()).isEmpty();
    }

    @Test
    void anEncryptedElementIsKeptUntilItIsReplacedOrRemoved() throws Exception {
        McDataInfo info = withParams("<mcdata-calling-user-id type='Encrypted'><EncryptedData xmlns='urn:enc'>QUJD"
                + "</EncryptedData></mcdata-calling-user-id><other type='Encrypted'>REVG</other>");

        assertThat(info.elements()).isEmpty();
        assertThat(info.toBody().content().toUtf8()).contains("<EncryptedData xmlns=\"urn:enc\">QUJD<", "REVG");
        assertThat(info.toBuilder()
                        .callingUserId(null)
                        .build()
                        .toBody()
                        .content()
                        .toUtf8())
                .doesNotContain("QUJD", "calling-user-id");
    }

    @Test
    void aKnownElementIsFoundInAPeersOwnContainerAndTheFirstCounts() throws Exception {
        McDataInfo info =
                withParams("<box><request-type>first</request-type></box><request-type>second</request-type>");

        assertThat(info.elements()).containsExactly(entry("request-type", "first"));
    }

    @Test
    void whatXml11AllowsIsStillWrittenWellFormed() throws Exception {
        McDataInfo info = parse("<?xml version='1.1'?><mcdatainfo><request-type>a&#1;b</request-type>"
                + "<x xmlns='urn:x' xmlns:p='urn:p' p:a='&#2;'>c&#3;</x></mcdatainfo>");

        assertThat(asReadByTheJdk(info).getDocumentElement().getTextContent()).isEqualTo("a\uFFFDbc\uFFFD");
    }

    @Test
    void aPriorityIsASmallNumber() throws Exception {
        assertThat(withParams("<user-requested-priority>9999999999</user-requested-priority>")
                        .userRequestedPriority())
                .isEmpty();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> McDataInfo.builder().userRequestedPriority(-1));
    }
}
