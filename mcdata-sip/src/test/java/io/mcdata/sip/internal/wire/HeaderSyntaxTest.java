package io.mcdata.sip.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.mcdata.core.internal.util.Printable;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HeaderSyntaxTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "<sip:a@example.org;lr>;tag=1 | sip:a@example.org;lr",
                "sip:a@example.org;tag=1 | sip:a@example.org",
                "\"x <sip:evil@example.org>; \\\"\" <tel:+1>;tag=1 | tel:+1"
            })
    void findsTheUriAndTheTag(String value, String uri) {
        assertThat(HeaderSyntax.uri(value)).isEqualTo(uri);
        assertThat(HeaderSyntax.parameter(value, "tag")).contains("1");
        assertThat(HeaderSyntax.parameter(value, "lr")).isEmpty();
    }

    @Test
    void splitsOnlyOutsideQuotesAndBrackets() {
        assertThat(HeaderSyntax.split("\"a,b\" <sip:c,d@e>, f ,,", ',')).containsExactly("\"a,b\" <sip:c,d@e>", "f");
    }

    @Property(seed = "25")
    void quotedTextStaysOneParameter(@ForAll String text) {
        String line = Printable.line(text);

        assertThat(HeaderSyntax.pairs("a=" + HeaderSyntax.quote(line) + ", b=2", ','))
                .isEqualTo(Map.of("a", line, "b", "2"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"a\rb", "a\nb", "a\0b"})
    void aLineBreakNeverEntersAMessage(String text) {
        assertThatIllegalArgumentException().isThrownBy(() -> SipRequest.of("MESSAGE", "sip:" + text));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> SipResponse.of(200).with("Subject", text));
    }

    @Test
    void secretsAreMaskedInPlace() {
        String message = """
                Authorization: Digest username="ann", nonce="n",\r
                 response="SECRET", nc=00000001\r
                proxy-authorization : Digest response=SECRET\r
                Authentication-Info: qop=auth, rspauth="SECRET", cnonce="c"\r
                proxy-authentication-info:RSPAUTH = SECRET,nextnonce=n\r
                Authorization: Bearer SECRET\r
                \r
                Authorization: granted by control
                <mcdata-access-token type="Normal"> <mcdataString>SECRET</mcdataString></mcdata-access-token>
                <x:mcdata-access-token>SECRET</x:mcdata-access-token>""";

        assertThat(new String(Secrets.mask(message.getBytes(UTF_8)), UTF_8))
                .isEqualTo(message.replace("SECRET", "******"));
    }
}
