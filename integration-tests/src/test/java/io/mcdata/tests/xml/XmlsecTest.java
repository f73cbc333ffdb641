package io.mcdata.tests.xml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.codec.Position;
import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.mime.Body;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.McDataParts;
import io.mcdata.security.internal.xml.ElementSignatures;
import io.mcdata.security.internal.xml.PartSignatures;
import io.mcdata.sip.XmlProtection;
import io.mcdata.sip.internal.xml.ProtectedBodies;
import io.mcdata.testing.Prerequisites;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The program xmlsec1 judges our encryption and signatures, and we judge those that it makes. */
class XmlsecTest extends ProtectedXmlFixture {
    private static final String AES_KEY = "--aeskey:IAAAAQ==";
    private static final String HMAC_KEY = "--hmackey:IAAAAQ==";
    private static final Body INFO = McDataInfo.builder()
            .callingUserId("sip:ann&é@example.org")
            .callingGroupId("sip:fire@example.org")
            .build()
            .toBody();

    @TempDir
    Path folder;

    XmlsecTest() throws IOException {}

    /** The derived keys are those of sign-on/keys.txt, which OpenSSL has checked. */
    @BeforeEach
    void writeKeys() throws IOException {
        Files.write(folder.resolve("aes"), HexFormat.of().parseHex("0d2a1cfa9b5d2e3834e432c82c77b578"));
        Files.write(folder.resolve("hmac"), HexFormat.of().parseHex("ed1e01e8be11f5e0e94a16d09e766da5"));
    }

    private int xmlsec(String... arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of(Prerequisites.program("xmlsec1")));
        command.addAll(List.of(arguments));
        return new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("log").toFile())
                .start()
                .waitFor();
    }

    private void write(String name, Body part) throws IOException {
        Files.write(folder.resolve(name), part.content().toByteArray());
    }

    private Body read(String name, String type) throws IOException {
        return Body.of(type, Files.readAllBytes(folder.resolve(name)));
    }

    @Test
    void xmlsecVerifiesEachSignatureAndDecryptsEachElementOfTheClientsAlert() throws Exception {
        builder.xmlProtection(XmlProtection.BOTH).clientId("urn:uuid:1");
        connect();
        client.alerts().raise(McDataId.of("sip:fire@example.org"), Location.of(Position.of(51.5, -0.12)));
        List<Body> parts = parts(server.answer("200 OK"));
        assertThat(parts)
                .extracting(Body::mediaType)
                .containsExactly(Body.MCDATA_INFO, Body.LOCATION, PartSignatures.MEDIA_TYPE);
        write("signatures.xml", parts.get(2));
        StringBuilder clear = new StringBuilder();
        for (int i = 0; i < 2; i++) {
            // Each run handles only one Signature or EncryptedData, and says OK whatever the others are.
            String[] verify = {
                "--verify",
                HMAC_KEY,
                "hmac",
                "--url-map:cid:" + parts.get(i).contentId().orElseThrow(),
                "part.xml",
                "--node-xpath",
                "(//*[local-name()='Signature'])[" + (i + 1) + "]",
                "signatures.xml"
            };
            write("part.xml", parts.get(1 - i));
            assertThat(xmlsec(verify)).as("the wrong part").isNotZero();
            write("part.xml", parts.get(i));
            assertThat(xmlsec(verify)).isZero();
            while (Files.readString(folder.resolve("part.xml")).contains("EncryptedData")) {
                assertThat(xmlsec("--decrypt", AES_KEY, "aes", "--output", "next.xml", "part.xml"))
                        .isZero();
                write("part.xml", read("next.xml", "text/xml"));
            }
            clear.append(Files.readString(folder.resolve("part.xml")));
        }
        String[] values = {">sip:fire@example.org<", ">urn:uuid:1<", "<mcdataBoolean>true<", "<threebytes>"};
        assertThat(clear).contains(values);
        assertThat(text(parts.get(0)) + text(parts.get(1))).doesNotContain(values);
    }

    @ParameterizedTest
    @CsvSource({
        "http://www.w3.org/TR/2001/REC-xml-c14n-20010315, false",
        "http://www.w3.org/2006/12/xml-c14n11, true",
        "http://www.w3.org/2001/10/xml-exc-c14n#, true"
    })
    void weOpenWhatXmlsecEncryptsAndSigns(String canonicalisation, boolean asTransformToo) throws Exception {
        write("info.xml", INFO);
        Files.writeString(folder.resolve("template.xml"), """
                <EncryptedData xmlns="http://www.w3.org/2001/04/xmlenc#" Type="http://www.w3.org/2001/04/xmlenc#Content"
                ><EncryptionMethod Algorithm="http://www.w3.org/2009/xmlenc11#aes128-gcm"/>
                <KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#"><KeyName>IAAAAQ==</KeyName></KeyInfo>
                <CipherData><CipherValue/></CipherData></EncryptedData>""");
        for (String element : List.of("mcdata-calling-user-id", "mcdata-calling-group-id")) {
            assertThat(xmlsec(
                            "--encrypt",
                            AES_KEY,
                            "aes",
                            "--xml-data",
                            "info.xml",
                            "--node-xpath",
                            "//*[local-name()='" + element + "']",
                            "--output",
                            "next.xml",
                            "template.xml"))
                    .isZero();
            write("info.xml", read("next.xml", Body.MCDATA_INFO));
        }
        String transforms =
                asTransformToo ? "<Transforms><Transform Algorithm='" + canonicalisation + "'/></Transforms>" : "";
        Files.writeString(folder.resolve("template.xml"), """
                <signatures xmlns="urn:3gpp:ns:mcpttSignedDoc:1.0">
                <Signature xmlns="http://www.w3.org/2000/09/xmldsig#">
                <SignedInfo><CanonicalizationMethod Algorithm="%s"/>
                <SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#hmac-sha256"/>
                <Reference URI="cid:info">%s<DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/>
                <DigestValue/></Reference></SignedInfo>
                <SignatureValue/><KeyInfo><KeyName>IAAAAQ==</KeyName></KeyInfo></Signature></signatures>
                """.formatted(canonicalisation, transforms));
        assertThat(xmlsec(
                        "--sign",
                        HMAC_KEY,
                        "hmac",
                        "--url-map:cid:info",
                        "info.xml",
                        "--output",
                        "signatures.xml",
                        "template.xml"))
                .isZero();
        List<Body> parts = List.of(
                read("info.xml", Body.MCDATA_INFO).withContentId("info"),
                read("signatures.xml", PartSignatures.MEDIA_TYPE));

        assertThat(text(parts.get(0))).doesNotContain("example.org");
        assertThat(McDataParts.of(ProtectedBodies.open(parts, List.of(KEY), true))
                        .info())
                .isEqualTo(McDataInfo.parse(INFO));
    }

    @ParameterizedTest
    @ValueSource(strings = {"KmsRequest", "SignedKmsRequest"})
    void xmlsecVerifiesAnElementThatWeSignByItsId(String element) throws Exception {
        String namespace = "urn:3gpp:ns:mcsecKMSInterface:1.0";
        String xml =
                "<SignedKmsRequest xmlns='" + namespace + "' Id='all'>\n<KmsRequest Id='xmldoc'><!-- note --><UserUri>"
                        + BEN + "</UserUri></KmsRequest></SignedKmsRequest>";
        Files.write(folder.resolve("request.xml"), ElementSignatures.sign(xml.getBytes(UTF_8), element, KEY));
        assertThat(xmlsec("--verify", HMAC_KEY, "hmac", "--id-attr:Id", namespace + ":" + element, "request.xml"))
                .isZero();
    }
}
