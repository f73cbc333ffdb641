package io.mcdata.codec;

import static io.mcdata.testing.Bytes.hex;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The shortcuts against the general code, on the messages that they take and on every neighbour of those. */
class ShortcutsTest {
    private static final String SIGNALLING =
            "01 ff6ab66240" + "8123456789abcdef".repeat(2) + "fedcba9876543210".repeat(2);

    @ParameterizedTest
    @ValueSource(strings = {"", "83", "03 01 78 0001 01", "03 01 78 0007 05 010203040506", "03 01 78 0003 01 4869"})
    void whateverAShortcutTakesTheGeneralCodeReadsAndWritesTheSame(String digits) throws Exception {
        byte[] usual = hex(digits.startsWith("03") ? digits : SIGNALLING + digits);
        assertThat(Shortcuts.decode(usual)).isNotNull();

        for (int at = 0; at <= usual.length; at++) {
            agree(Arrays.copyOf(usual, at));
            for (int octet = 0; octet < 256; octet++) {
                byte[] changed = Arrays.copyOf(usual, Math.max(usual.length, at + 1));
                changed[at] = (byte) octet;
                agree(changed);
            }
        }
    }

    private static void agree(byte[] bytes) throws MalformedMessageException {
        McDataMessage general = Explanation.of(bytes).message().orElse(null);
        if (general == null) {
            assertThat(Shortcuts.decode(bytes)).isNull();
        } else if (!(general instanceof OpaqueMessage)) {
            assertThat(McDataMessage.decode(bytes)).isEqualTo(general).hasSameHashCodeAs(general);
            assertThat(general.encode()).isEqualTo(Encoder.encode(Layout.of(general.type()), general.elements));
        }
    }
}
