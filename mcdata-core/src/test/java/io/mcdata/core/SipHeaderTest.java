package io.mcdata.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SipHeaderTest {
    private final ShortData.Builder data = ShortData.to("sip:bob@example.org").text("Hello");

    @Test
    void spacesAroundAreDroppedAndTheValueIsNotPrinted() {
        SipHeader header = SipHeader.of(" X-Key ", " s\u00e9cret ");

        assertThat(header.name()).isEqualTo("X-Key");
        assertThat(header.value()).isEqualTo("s\u00e9cret");
        assertThat(header).hasToString("SipHeader[X-Key]");
    }

    @ParameterizedTest
    @ValueSource(strings = {"\r", "\n", "\r\n ", "\0", "\t", "\u007f", "\u0085", "\u2028"})
    void aControlCharacterIsRefusedEvenAtTheEnd(String control) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> SipHeader.of("A", "secret" + control))
                .withMessageContaining("line end")
                .withMessageNotContaining("secret");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> SipHeader.of("A" + control, "b"))
                .withMessageContaining("line end");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "A:", "A B", "\u00c4", "A;b"})
    void aNameIsAToken(String name) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> SipHeader.of(name, "b"))
                .withMessageContaining("one word");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Via", "V", " call-id ", "i", "CSEQ", "Content-Length", "l", "Content-Type", "c", "Route"})
    void theStacksOwnHeadersAreRefused(String name) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> SipHeader.of(name, "b"))
                .withMessageContaining("writes that header itself");
    }

    @Test
    void aMessageHasAtMost16Headers() {
        for (int i = 0; i < 16; i++) {
            data.header("A", "b");
        }

        assertThatIllegalArgumentException()
                .isThrownBy(() -> data.header("A", "b"))
                .withMessageContaining("16");
        assertThat(data.build().headers()).hasSize(16);
    }

    @Test
    void theSizeIsCountedInOctetsOnTheWire() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> data.header("A", "\u00e9".repeat(2046)))
                .withMessageContaining("4096 octets in all, not 4097");
        assertThat(data.header("AB", "\u00e9".repeat(2045)).build().headers()).hasSize(1);
    }
}
