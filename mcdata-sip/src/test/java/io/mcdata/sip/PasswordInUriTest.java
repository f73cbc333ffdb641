package io.mcdata.sip;

import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNoException;

import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PasswordInUriTest {
    private final McDataClientBuilder builder = McDataClient.builder();

    @ParameterizedTest
    @ValueSource(
            strings = {
                "sip:ann:secret@example.org",
                " SIPS:ann:secret@example.org:5061;transport=tcp",
                "sip:ann:my secret@example.org",
                "sip:ann:p@:secret@example.org",
                "sip:ann:s\u00e9secret\n@",
                "Ann <sip:ann:secret@example.org>",
                "\"sip:ann:secret@example.org\"",
                "ann:secret@example.org",
                "spi:ann:secret@example.org"
            })
    void aPasswordIsRefusedAndNeverQuoted(String uri) {
        List<Consumer<String>> setters = List.of(builder::user, builder::psi, host -> builder.server(host, 5060));
        for (Consumer<String> setter : setters) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> setter.accept(uri))
                    .withMessageNotContaining("secret")
                    .withNoCause();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"sip:ann:secret@example.org", "<sips:ann:@example.org>"})
    void theErrorNamesTheCause(String uri) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> builder.user(uri))
                .withMessageContaining("must not hold a password");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"sip:ann@example.org:5060", "sip:ann@[2001:db8::1]:5060", "sip:a%3Ab@x.org", "sip:x.org:5060"})
    void otherColonsAreNoPassword(String uri) {
        assertThatNoException().isThrownBy(() -> builder.user(uri).psi(uri));
    }
}
