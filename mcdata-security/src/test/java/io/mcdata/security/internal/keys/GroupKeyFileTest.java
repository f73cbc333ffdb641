package io.mcdata.security.internal.keys;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.testing.Vectors;
import java.nio.charset.Charset;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GroupKeyFileTest {
    /** Streamwide's GMK message. */
    private final String base64 = Vectors.blocks("7.1").stream()
            .filter(block -> block.containsKey("GMK_ID"))
            .findFirst()
            .orElseThrow()
            .get("message_base64");

    private final byte[] binary = Base64.getDecoder().decode(base64);
    private final String hex = HexFormat.of().formatHex(binary);

    GroupKeyFileTest() throws Exception {}

    private static List<String> messagesIn(byte[] file) throws SecurityFault {
        return GroupKeyFile.parse("file", file).entries().stream()
                .map(entry -> entry.message().octets().toHex())
                .toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16", "UTF-16LE", "x-UTF-16LE-BOM"})
    void everyFormIsReadAsPeopleSaveIt(String charset) throws SecurityFault {
        String wrapped = hex.replaceAll(".{60}", "$0\r\n  ");
        List<String> forms = List.of(
                base64,
                "\uFEFF " + wrapped.toUpperCase(Locale.ROOT) + "\r\n",
                "0x" + hex,
                HexFormat.ofDelimiter(":").formatHex(binary),
                HexFormat.ofDelimiter(", ").withPrefix("0x").formatHex(binary),
                "<GKTP id='1'>" + hex + "</GKTP>",
                "\r\n<?xml version='1.0' encoding='UTF-8'?><g:GKTPs xmlns:g='urn:3gpp:ns:mcpttGKTP:1.0'>"
                        + "<g:GMK-GKTPs><g:GKTP>\n" + wrapped + "</g:GKTP></g:GMK-GKTPs></g:GKTPs>");

        assertThat(messagesIn(binary)).containsExactly(hex);
        for (String form : forms) {
            assertThat(messagesIn(form.getBytes(Charset.forName(charset)))).containsExactly(hex);
        }
    }

    @Test
    void onlyTheGroupsOwnGmksAreTaken() throws SecurityFault {
        String gktp = "<GKTP>" + hex + "</GKTP>";
        String document = "<GKTPs><GMK-GKTPs>" + gktp + gktp + "<on-network-regrouped-GKTPs>" + gktp
                + "</on-network-regrouped-GKTPs></GMK-GKTPs><MKFC-GKTPs><GKTP>00</GKTP></MKFC-GKTPs></GKTPs>";

        assertThat(messagesIn(document.getBytes(UTF_8))).containsExactly(hex, hex);
    }

    @Test
    void aDocumentHoldsAtMost256Keys() throws SecurityFault {
        String gktp = "<GKTP>" + hex + "</GKTP>";

        assertThat(messagesIn(("<a>" + gktp.repeat(256) + "</a>").getBytes(UTF_8)))
                .hasSize(256);
        assertThatThrownBy(() -> messagesIn(("<a>" + gktp.repeat(257) + "</a>").getBytes(UTF_8)))
                .hasMessageContaining("limit of 256");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "000102030405060708090a0b0c0d0e0f | a bare key belongs in a key file",
                "'' | it is empty",
                "HEX0 | odd number of digits",
                "<GKTPs/> | no GKTP element",
                "<GKTP>HEX | not well-formed",
                "<a><GKTP>HEX</GKTP><GKTP>zz</GKTP></a> | GKTP number 2",
                "<GKTP activationtime='1.2.2026'>HEX</GKTP> | activationtime is not a time"
            })
    void aMistakeIsNamedAndNoKeyIsQuoted(String text, String words) {
        assertThatThrownBy(() -> messagesIn(text.replace("HEX", hex).getBytes(UTF_8)))
                .hasMessageContaining(words)
                .message()
                .doesNotContainPattern("\\p{XDigit}{16}");
    }
}
