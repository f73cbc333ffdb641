package io.mcdata.core.internal.util;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.mcdata.core.McDataId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class IdentitiesTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "ann@example.org",
                "sip:",
                "sip:a\r\nX: y@b",
                "sip:a\nb",
                "sip:a b@c",
                "sip:a>@b",
                "sip:\u001b[2J",
                "sip:a\u2028b"
            })
    void aCallersBadIdIsRefusedWithAPrintableMessage(String id) {
        assertThatIllegalArgumentException().isThrownBy(() -> McDataId.of(id)).withMessageMatching("[ -~]+");
    }

    @Test
    void onlyTheUserPartKeepsItsCase() {
        assertThat(McDataId.of(" SIP:ann@Example.ORG "))
                .isEqualTo(McDataId.of("sip:ann@example.org"))
                .hasToString("SIP:ann@Example.ORG");
        assertThat(McDataId.of("sip:Ann@example.org")).isNotEqualTo(McDataId.of("sip:ann@example.org"));
    }

    @ParameterizedTest
    @CsvSource({"ann@example.org, sip:ann@example.org", "<tel:+4912>, tel:+4912", "sip:a b\u001b@c, sip:a%20b%1B@c"})
    void aPeersOddIdIsMadeSafe(String written, String read) {
        assertThat(PeerIds.read(written)).contains(McDataId.of(read));
    }

    @Test
    void controlCharactersAreEscapedAndScriptsAreNot() {
        assertThat(Printable.line("a\r\n\u001b[2J\u009b\u202e\u007f é확인"))
                .isEqualTo("a\\r\\n\\u001b[2J\\u009b\\u202e\\u007f é확인");
    }
}
