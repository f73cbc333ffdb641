package io.mcdata.codec;

import static io.mcdata.testing.Bytes.hex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tries every cut and every change of one octet on the commonest messages. */
class ChangedOctetTest {
    private static final String SIGNALLING =
            "01 ff6ab66240" + "8123456789abcdef".repeat(2) + "fedcba9876543210".repeat(2);

    @ParameterizedTest
    @ValueSource(strings = {"", "83", "03 01 78 0001 01", "03 01 78 0007 05 010203040506", "03 01 78 0003 01 4869"})
    void eachNeighbourIsRefusedOrSurvivesEncoding(String digits) throws Exception {
        byte[] usual = hex(digits.startsWith("03") ? digits : SIGNALLING + digits);
        assertThat(McDataMessage.decode(usual).encode()).isEqualTo(usual);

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
            assertThatThrownBy(() -> McDataMessage.decode(bytes)).isInstanceOf(MalformedMessageException.class);
        } else if (!(general instanceof OpaqueMessage)) {
            assertThat(McDataMessage.decode(bytes)).isEqualTo(general).hasSameHashCodeAs(general);
            assertThat(McDataMessage.decode(general.encode())).isEqualTo(general);
        }
    }
}
