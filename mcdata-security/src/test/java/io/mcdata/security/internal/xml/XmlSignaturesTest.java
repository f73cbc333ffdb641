package io.mcdata.security.internal.xml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.codec.Octets;
import io.mcdata.security.ProtectionException;
import io.mcdata.testing.SignOnData;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Element;

class XmlSignaturesTest {
    private static final List<XmlKey> KEYS = List.of(VectorKeys.TRK, VectorKeys.INK, VectorKeys.CSK);
    private static final PartSignatures.Part INFO = part("info@example.org", "info");
    private static final PartSignatures.Part LISTS = part("lists@example.org", "lists");

    private static PartSignatures.Part part(String id, String file) {
        return new PartSignatures.Part(file, id, Octets.copyOf(SignOnData.bytes("xml/" + file + ".xml")));
    }

    private static void verify(PartSignatures.Part... parts) throws ProtectionException {
        PartSignatures.verify(SignOnData.bytes("xml/signatures.xml"), List.of(parts), KEYS);
    }

    @ParameterizedTest
    @ValueSource(strings = {"signatures", "signatures-exclusive"})
    void verifiesTheVectorsOnlyWithTheirKey(String name) throws Exception {
        byte[] signatures = SignOnData.bytes("xml/" + name + ".xml");
        PartSignatures.verify(signatures, List.of(INFO, LISTS), KEYS);
        XmlKey other = XmlKey.derive(new byte[16], VectorKeys.CSK.id(), "sip:ben@example.org");
        assertThatThrownBy(() -> PartSignatures.verify(signatures, List.of(INFO, LISTS), List.of(other)))
                .hasMessageContaining("not made with CSK 20000001");
    }

    @Test
    void signsWithTheValuesThatXmlsecComputed() {
        String ours = new String(PartSignatures.sign(List.of(INFO, LISTS), VectorKeys.CSK), UTF_8);
        List<String> values = Pattern.compile("<SignatureValue>[^<]+")
                .matcher(SignOnData.text("xml/signatures.xml"))
                .results()
                .map(java.util.regex.MatchResult::group)
                .toList();
        assertThat(values).hasSize(2);
        assertThat(ours).contains(values);
    }

    @Test
    void checksWhatTheSignaturesCover() {
        assertThatThrownBy(() -> verify(INFO, LISTS, part("more@example.org", "pidf")))
                .hasMessageContaining("no signature covers the part pidf");
        assertThatThrownBy(() -> verify(INFO, LISTS, part("", "pidf"))).hasMessageContaining("no Content-ID");
        assertThatThrownBy(() -> verify(part("info@example.org", "pidf"), INFO, LISTS))
                .hasMessageContaining("same Content-ID");
        assertThatThrownBy(() -> verify(INFO)).hasMessageContaining("not an XML part of this body");
        assertThatThrownBy(() -> verify(INFO, part("lists@example.org", "pidf")))
                .hasMessageContaining("does not match");
        assertThatThrownBy(() -> PartSignatures.verify("<signatures/>".getBytes(UTF_8), List.of(INFO), KEYS))
                .hasMessageContaining("1 to 64 signatures");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "xmldsig-more#hmac-sha256|xmldsig-more#hmac-md5|SignatureMethod",
                "256\"/><R|256\"><HMACOutputLength>128</HMACOutputLength></SignatureMethod><R|HMACOutputLength",
                "xmlenc#sha256|xmlenc#ripemd160|DigestMethod",
                "REC-xml-c14n-20010315|other|CanonicalizationMethod",
                "<DigestMethod|<Transforms><Transform Algorithm='urn:xslt'/></Transforms><DigestMethod|Transform",
                "<KeyName>|<RetrievalMethod URI='#x'/><KeyName>|RetrievalMethod",
                "</KeyInfo>|</KeyInfo><Object/>|Object",
                "<signatures|<!DOCTYPE a><signatures|DTD"
            })
    void refusesWhatIsNotOnTheAllowList(String from, String to, String cause) {
        byte[] signatures =
                SignOnData.text("xml/signatures.xml").replace(from, to).getBytes(UTF_8);
        assertThatThrownBy(() -> PartSignatures.verify(signatures, List.of(INFO, LISTS), KEYS))
                .hasMessageContaining(cause)
                .hasMessageContaining("not allowed");
    }

    @ParameterizedTest
    @CsvSource({
        "request,KmsRequest,InK",
        "init,KmsResponse,InK",
        "keyprov,KmsResponse,InK",
        "keyprov-enveloped-trk-only,KmsResponse,TrK"
    })
    void returnsOnlyTheVerifiedElement(String file, String element, String key) throws Exception {
        ElementSignatures.SignedElement signed =
                ElementSignatures.verify(SignOnData.bytes("kms/" + file + ".xml"), element, KEYS);
        Element root = Dom.parseFile(signed.element().toByteArray()).getDocumentElement();
        assertThat(root.getLocalName()).isEqualTo(element);
        assertThat(root.getNamespaceURI()).isEqualTo("urn:3gpp:ns:mcsecKMSInterface:1.0");
        assertThat(signed.key().keyName()).isEqualTo(VectorKeys.value(key + " KeyName"));
    }

    @ParameterizedTest
    @CsvSource({"changed,does not match", "signature-removed,is not signed", "unsigned-response-first,holds 2"})
    void refusesTheBadKmsResponses(String file, String cause) {
        assertThatThrownBy(() -> ElementSignatures.verify(
                        SignOnData.bytes("kms/bad-init-" + file + ".xml"), "KmsResponse", KEYS))
                .hasMessageContaining(cause);
    }

    @Test
    void signsAnElementAsXmlsecDoes() throws Exception {
        String signed = SignOnData.text("kms/request.xml");
        byte[] unsigned = signed.replaceAll("<Signature .*</Signature>", "").getBytes(UTF_8);
        assertThat(ElementSignatures.sign(unsigned, "KmsRequest", VectorKeys.INK))
                .asString(UTF_8)
                .contains("x5fKgrw1Jwn120x0/P1XUPz1lmRnfE40wYnoJxkDmqM=");
    }

    @Test
    void aSignatureOverAnotherElementProvesNothing() throws Exception {
        byte[] xml = "<r Id='r'><a Id='a'/><b Id='b'/></r>".getBytes(UTF_8);
        assertThat(ElementSignatures.verify(ElementSignatures.sign(xml, "r", VectorKeys.INK), "b", KEYS)
                        .key())
                .isSameAs(VectorKeys.INK);
        byte[] onlyA = ElementSignatures.sign(xml, "a", VectorKeys.INK);
        assertThatThrownBy(() -> ElementSignatures.verify(onlyA, "b", KEYS)).hasMessageContaining("unique Id");
    }
}
