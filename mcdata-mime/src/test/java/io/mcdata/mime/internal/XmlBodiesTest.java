package io.mcdata.mime.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.McDataInfo;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class XmlBodiesTest {
    @Test
    void writesSchemaOrderWrappersAndTheDefaultNamespace() {
        McDataInfo info = McDataInfo.builder()
                .clientId("urn:uuid:1")
                .requestUri("sip:a&<b@example.org")
                .requestType("group-sds")
                .build();

        assertThat(info.toBody().content().toUtf8())
                .isEqualTo("<?xml version=\"1.0\" encoding=\"UTF-8\"?><mcdatainfo xmlns=\"urn:3gpp:ns:mcdataInfo:1.0\">"
                        + "<mcdata-Params><request-type>group-sds</request-type><mcdata-request-uri type=\"Normal\">"
                        + "<mcdataURI>sip:a&amp;&lt;b@example.org</mcdataURI></mcdata-request-uri>"
                        + "<mcdata-client-id type=\"Normal\"><mcdataString>urn:uuid:1</mcdataString></mcdata-client-id>"
                        + "</mcdata-Params></mcdatainfo>");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<a xmlns:m='urn:x'><b>",
                "<a xmlns:m='urn:x'><![CDATA[sip:",
                "<a xmlns:m='urn:x'/>",
                "<?xml version='1.1'?><a xmlns:m='urn:x'/>",
                "<?xml version='1.1'?><a xmlns:m='urn:x'>",
                "<?xml version='1.1' junk?><a/>",
                "<?xml version='2.0'?><a/>"
            })
    void oneDocumentLeavesNothingBehindForTheNext(String earlier) throws Exception {
        String good = "<resource-lists><list><entry uri='sip:a\u0085b@x'/></list></resource-lists>";
        for (String next : List.of("<m:a/>", "<a>&#1;</a>", good)) {
            ResourceLists.parse(body(good, UTF_8));
            catchThrowable(() -> XmlBodies.parse(body(earlier, UTF_8), "earlier"));

            if (next.equals(good)) {
                assertThat(ResourceLists.parse(body(next, UTF_8))).containsExactly("sip:a\u0085b@x");
            } else {
                assertThatThrownBy(() -> XmlBodies.parse(body(next, UTF_8), "next"))
                        .hasMessageContaining("not well-formed");
            }
        }
    }

    @Test
    void writesATarget() {
        assertThat(ResourceLists.toBody(List.of("sip:\"a\"@example.org"))
                        .content()
                        .toUtf8())
                .isEqualTo("<?xml version=\"1.0\" encoding=\"UTF-8\"?>"
                        + "<resource-lists xmlns=\"urn:ietf:params:xml:ns:resource-lists\">"
                        + "<list><entry uri=\"sip:&quot;a&quot;@example.org\"/></list></resource-lists>");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<mcdatainfo><mcdata-Params><mcdata-calling-user-id> sip:é@x </mcdata-calling-user-id>"
                        + "</mcdata-Params></mcdatainfo>\0",
                "\r\n<?xml version='1.0'?><m:mcdataInfo xmlns:m='urn:3gpp:ns:mcdatainfo:1.0'><m:mcdata-params><m:new/>"
                        + "<m:mcdata-calling-user-id>\n <m:mcdataURI><![CDATA[sip:]]>&#233;@x</m:mcdataURI>"
                        + "</m:mcdata-calling-user-id></m:mcdata-params></m:mcdataInfo>"
            })
    void readsPeersDeviations(String xml) throws Exception {
        McDataInfo info = McDataInfo.parse(body(xml, UTF_8));

        assertThat(info.callingUserId()).contains("sip:é@x");
        assertThat(info.elements().keySet()).isSubsetOf("mcdata-calling-user-id", "new");
    }

    @ParameterizedTest
    @CsvSource({"UTF-8, true", "UTF-16LE, true", "UTF-16BE, true", "UTF-16LE, false", "ISO-8859-1, false"})
    void readsEveryMarkedEncoding(String charset, boolean bom) throws Exception {
        String xml = (bom ? "\uFEFF" : "") + "<?xml version=\"1.0\" encoding=\"" + charset + "\"?>"
                + "<resource-lists><list>"
                + "<entry xmlns:cc='c' cc:copyControl='to' uri='sip:é@x'/></list></resource-lists>";

        assertThat(ResourceLists.parse(body(xml, Charset.forName(charset)))).containsExactly("sip:é@x");
    }

    @Test
    void anEncryptedElementIsNotMistakenForItsValue() throws Exception {
        String xml = "<mcdatainfo><mcdata-calling-user-id type='Encrypted'><EncryptedData>QUJD</EncryptedData>"
                + "</mcdata-calling-user-id></mcdatainfo>";

        assertThat(McDataInfo.parse(body(xml, UTF_8)).callingUserId()).isEmpty();
    }

    @Test
    void anEntityCannotReadAFile(@TempDir Path folder) throws Exception {
        Path secret = Files.writeString(folder.resolve("secret"), "group-sds");
        String xml = "<!DOCTYPE m [<!ENTITY e SYSTEM '" + secret.toUri() + "'>]>"
                + "<mcdatainfo><request-type>&e;</request-type></mcdatainfo>";

        assertThatThrownBy(() -> McDataInfo.parse(body(xml, UTF_16))).hasMessage("mcdata-info: a DTD is not allowed");
    }

    @Test
    void faultsAreNamedAndLimitsHold() {
        assertThatThrownBy(() -> McDataInfo.parse(body("<mcdatainfo>\n<a>", UTF_8)))
                .hasMessageContaining("not well-formed XML at line 2");
        assertThatThrownBy(() -> McDataInfo.parse(body("<other/>", UTF_8))).hasMessageContaining("no mcdatainfo");
        assertThatThrownBy(() -> McDataInfo.parse(body("<a>é</a>", ISO_8859_1))).hasMessageContaining("encoding");
        assertThatThrownBy(() -> McDataInfo.parse(body("<a>".repeat(33), UTF_8)))
                .hasMessageContaining("limit of 32");
        assertThatThrownBy(() -> McDataInfo.parse(body(" ".repeat(262145), UTF_8)))
                .hasMessageContaining("262144");
    }

    @Property(seed = "4826", tries = 1000)
    void anyDamageGivesAValueOrOurOneError(@ForAll Random random) {
        byte[] bytes =
                ResourceLists.toBody(List.of("sip:a@example.org")).content().toByteArray();
        bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
        try {
            assertThat(ResourceLists.parse(Body.of(Body.RESOURCE_LISTS, bytes))).hasSizeLessThan(2);
        } catch (MalformedBodyException e) {
            assertThat(e).hasMessageStartingWith("resource-lists: ");
        }
    }

    @Test
    void aTokenIsNotPrintedAndAControlCharacterIsNotWritten() {
        assertThat(McDataInfo.builder().accessToken("secret").build().toString())
                .doesNotContain("secret");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> McDataInfo.builder().clientId("a\0"));
    }

    private static Body body(String xml, Charset charset) {
        return Body.of(Body.MCDATA_INFO, xml.getBytes(charset));
    }
}
