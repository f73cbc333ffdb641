package io.mcdata.security.internal.xml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.bytes.ByteWriter;
import io.mcdata.testing.SignOnData;
import java.nio.charset.StandardCharsets;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class XmlEncryptionTest {
    private static final List<XmlKey> KEYS = List.of(VectorKeys.TRK, VectorKeys.CSK);

    private static String decrypt(String xml) throws ProtectionException {
        return new String(XmlEncryption.decrypt(xml.getBytes(UTF_8), KEYS), UTF_8);
    }

    private static String encrypt(String xml) throws ProtectionException {
        return new String(
                XmlEncryption.encrypt(xml.getBytes(UTF_8), VectorKeys.CSK, EncryptedUris.STANDARD, new SecureRandom()),
                UTF_8);
    }

    private static void assertSameXml(String actual, String expected) throws ProtectionException {
        assertThat(Dom.parsePart(actual.getBytes(UTF_8)).isEqualNode(Dom.parsePart(expected.getBytes(UTF_8))))
                .as(actual)
                .isTrue();
    }

    /** Returns a document whose one encrypted element has that plaintext. */
    private static String withPlaintext(String plaintext) {
        byte[] iv = new byte[XmlKey.IV_SIZE];
        byte[] value = new ByteWriter()
                .bytes(iv)
                .bytes(VectorKeys.CSK.encrypt(iv, plaintext.getBytes(UTF_8)))
                .toByteArray();
        return "<a type='Encrypted'><EncryptedData><CipherData><CipherValue>"
                + Base64.getEncoder().encodeToString(value) + "</CipherValue></CipherData></EncryptedData></a>";
    }

    @ParameterizedTest
    @ValueSource(strings = {"CSK", "TrK", "InK"})
    void derivesTheKeysThatOpenSslDerives(String name) {
        XmlKey key = VectorKeys.key(name);
        assertThat(HexFormat.of().formatHex(key.confidentialityKey().getEncoded()))
                .isEqualTo(VectorKeys.value(name + " confidentiality key"));
        assertThat(HexFormat.of().formatHex(key.integrityKey().getEncoded()))
                .isEqualTo(VectorKeys.value(name + " integrity key"));
        assertThat(key.keyName()).isEqualTo(VectorKeys.value(name + " KeyName"));
    }

    @ParameterizedTest
    @CsvSource({"info,info", "info-prefixed,info-prefixed", "lists,lists", "lists-url-safe,lists", "pidf,pidf"})
    void opensTheVectorsAndWhatItEncrypts(String vector, String clearVector) throws Exception {
        String clear = SignOnData.text("xml/" + clearVector + ".clear.xml");
        assertSameXml(decrypt(SignOnData.text("xml/" + vector + ".xml")), clear);
        assertThat(encrypt(clear)).doesNotContain("@example.org");
        assertSameXml(decrypt(encrypt(clear)), clear);
    }

    @ParameterizedTest
    @CsvSource({"lists,false", "lists-url-safe,true"})
    void writesTheUrisOfTheVectors(String vector, boolean urlSafe) {
        String uri = new EncryptedUris(urlSafe, EncryptedUris.STANDARD.domain())
                .encrypt("sip:ann@example.org", VectorKeys.CSK, HexFormat.of().parseHex("fbefbe000102030405ffffff"));
        assertThat(SignOnData.text("xml/" + vector + ".xml")).contains('"' + uri + '"');
    }

    @Test
    void readsAUriInAnyOrderCaseDomainAndEscaping() throws Exception {
        assertThat(decrypt("<e u='sip:TdsJQMqwe85Qn%2FfH26t2OwsMtRHuL5ugQMbmr2D2XDJcaGA%3D;alg=128-AES-GCM;"
                        + "key-id=IAAAAQ%3d%3d;iv=%2B+++AAECAwQF////@hidden.example.org'/>"))
                .contains("\"sip:ann@example.org\"");
    }

    @Test
    void keepsMarkupInValuesAsText() throws Exception {
        String list = "<resource-lists><entry uri='sip:a&amp;&lt;&quot;&#10;é@example.org'/></resource-lists>";
        String info =
                "<mcdatainfo><mcdata-client-id type='Normal'>&lt;&amp;&#13;]]&gt;</mcdata-client-id></mcdatainfo>";
        assertSameXml(decrypt(encrypt(list)), list);
        assertSameXml(decrypt(encrypt(info)), info);
    }

    @Test
    void opensBareTextWithoutKeyInfoAndADocumentInUtf16() throws Exception {
        assertThat(decrypt(withPlaintext("true"))).endsWith("<a type=\"Normal\">true</a>");
        assertThat(XmlEncryption.decrypt(withPlaintext("true").getBytes(StandardCharsets.UTF_16), KEYS))
                .asString(UTF_8)
                .contains(">true<");
    }

    @Test
    void leavesAClearDocumentAlone() throws Exception {
        byte[] clear = "<a>not encrypted &#65;</a>".getBytes(UTF_8);
        assertThat(XmlEncryption.decrypt(clear, List.of())).isSameAs(clear);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "info|aes128-gcm|aes128-cbc|other than AES-128-GCM",
                "info|<CipherData>|<CipherData><CipherReference URI='cid:x'/>|CipherReference",
                "info|<ds:KeyName>|<ds:RetrievalMethod URI='#x'/><ds:KeyName>|RetrievalMethod",
                "info|IAAAAQ==|IAAAAg==|CSK 20000002, which is not at hand",
                "info|caQve|caQvf|does not decrypt",
                "info|caQve|ca*ve|not base64",
                "info|EncryptedData|Other|without a ciphertext",
                "lists|128-aes-gcm|128-aes-cbc|other than 128-aes-gcm",
                "lists|iv=++++|iv=|IV of 12 octets",
                "lists|TdsJ|TdsK|does not decrypt"
            })
    void refusesWhatDoesNotOpen(String vector, String from, String to, String cause) {
        assertThatThrownBy(
                        () -> decrypt(SignOnData.text("xml/" + vector + ".xml").replace(from, to)))
                .isInstanceOf(ProtectionException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void holdsThePlaintextToTheLimitsOfAnyPart() {
        assertThatThrownBy(() -> decrypt(withPlaintext("<!DOCTYPE a [<!ENTITY e 'x'>]>&e;")))
                .hasMessageContaining("DTD");
        assertThatThrownBy(() -> decrypt(withPlaintext("<b>".repeat(40) + "</b>".repeat(40))))
                .hasMessageContaining("deeper");
        assertThatThrownBy(() -> decrypt(withPlaintext("</content><content>"))).hasMessageContaining("not well-formed");
        assertThatThrownBy(() -> decrypt(withPlaintext(withPlaintext("x")))).hasMessageContaining("twice");
        assertThatThrownBy(() -> decrypt("<r>" + withPlaintext("x").repeat(XmlEncryption.MAX_ELEMENTS + 1) + "</r>"))
                .hasMessageContaining("limit of 512");
    }
}
