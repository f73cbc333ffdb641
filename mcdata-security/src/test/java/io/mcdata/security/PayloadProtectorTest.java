package io.mcdata.security;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.mcdata.codec.DataPayload;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Payload;
import io.mcdata.security.MessageKey.Purpose;
import io.mcdata.security.ProtectionException.Reason;
import java.io.IOException;
import java.lang.reflect.Method;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PayloadProtectorTest {
    static final DataPayload CLEAR = DataPayload.of(List.of(Payload.text("The code is 4711")));

    private static final String ANN = "sip:ann@example.org";
    private static final String BOB = "sip:bob@example.org";
    private static final String FIRE = "sip:fire@example.org";
    private static final Instant NOW = Instant.parse("2026-01-15T00:00:00Z");
    private static final Clock CLOCK = Clock.fixed(NOW, ZoneOffset.UTC);

    private final MessageKey pck = MessageKey.of("1000ABCD", new byte[16]);
    private final MessageKey gmk = MessageKey.random(Purpose.GMK).withGroups(List.of(FIRE));
    private final PayloadProtector ann =
            PayloadProtector.builder(ANN).clock(CLOCK).build();
    private final PayloadProtector bob = PayloadProtector.of(BOB);

    static Reason reasonOf(ThrowingCallable call) {
        return catchThrowableOfType(ProtectionException.class, call).reason();
    }

    @ParameterizedTest
    @CsvSource({"NESTED_IE, 03017a00", "MERGED_IE, 03017a00", "WHOLE_MESSAGE, 43"})
    void everyLayoutHidesTheTextAndOpens(PayloadProtector.Layout layout, String start) throws Exception {
        PayloadProtector sender =
                PayloadProtector.builder(ANN).clock(CLOCK).layout(layout).build();
        byte[] bytes = sender.protect(CLEAR, pck).encode();

        OpenedMessage opened = bob.open(McDataMessage.decode(bytes), ANN, KeyLookup.of(gmk, pck));

        assertThat(HexFormat.of().formatHex(bytes)).startsWith(start);
        assertThat(new String(bytes, ISO_8859_1) + opened).doesNotContain("4711");
        assertThat(opened.message()).isEqualTo(CLEAR);
        assertThat(opened.keyId()).isEqualTo("1000abcd");
        assertThat(opened.time()).isEqualTo(NOW);
        assertThat(opened.provenSender()).isEmpty();
        assertThat(PayloadProtector.nonceOf(McDataMessage.decode(bytes))).contains(opened.nonce());
        assertThat(PayloadProtector.nonceOf(sender.protect(CLEAR, pck))).isNotEqualTo(Optional.of(opened.nonce()));
    }

    @Test
    void eachRefusalHasItsReason() throws Exception {
        McDataMessage message = ann.protect(CLEAR, pck);
        byte[] changed = message.encode();
        changed[changed.length - 1] ^= 1;
        KeyLookup keys = KeyLookup.of(pck);
        KeyLookup expired = KeyLookup.of(pck.withValidity(Instant.MIN, NOW.minusSeconds(1)));

        assertThat(reasonOf(() -> bob.open(CLEAR, ANN, keys))).isEqualTo(Reason.NOT_AUTHENTIC);
        assertThat(reasonOf(() -> bob.open(McDataMessage.decode(changed), ANN, keys)))
                .isEqualTo(Reason.NOT_AUTHENTIC);
        assertThat(reasonOf(() -> bob.open(message, ANN, KeyLookup.of()))).isEqualTo(Reason.NO_KEY);
        assertThat(reasonOf(() -> bob.open(message, ANN, expired))).isEqualTo(Reason.EXPIRED);
        assertThat(reasonOf(() -> bob.open(McDataMessage.decode(new byte[] {0x43, 1}), ANN, keys)))
                .isEqualTo(Reason.MALFORMED);
        assertThat(reasonOf(() -> ann.protect(CLEAR, pck.withValidity(NOW.plusSeconds(3_601), Instant.MAX))))
                .isEqualTo(Reason.EXPIRED);
    }

    @Test
    void aLookupsFailureIsNotTakenForAMissingKeyAndIsNotQuoted() {
        IOException cause = new IOException("cannot parse 000102");

        ProtectionException failure = catchThrowableOfType(
                ProtectionException.class,
                () -> bob.open(ann.protect(CLEAR, pck), ANN, (id, party) -> {
                    throw cause;
                }));

        assertThat(failure.reason()).isEqualTo(Reason.UNAVAILABLE);
        assertThat(failure).hasCause(cause).hasMessageNotContaining("000102");
    }

    @Test
    void aCarelessLookupCannotMoveAMessageBetweenUsersAndGroups() throws Exception {
        McDataMessage toGroup = ann.protect(CLEAR, gmk);
        KeyLookup alwaysGmk = (id, party) -> Optional.of(gmk);
        KeyLookup alwaysPck = (id, party) -> Optional.of(pck);

        assertThat(bob.openForGroup(toGroup, ANN, "SIP:fire@Example.org", alwaysGmk)
                        .message())
                .isEqualTo(CLEAR);
        assertThat(reasonOf(() -> bob.openForGroup(toGroup, ANN, "sip:police@example.org", alwaysGmk)))
                .isEqualTo(Reason.NO_KEY);
        assertThat(reasonOf(() -> bob.open(toGroup, FIRE, alwaysGmk))).isEqualTo(Reason.NO_KEY);
        assertThat(reasonOf(() -> bob.openForGroup(ann.protect(CLEAR, pck), ANN, FIRE, alwaysPck)))
                .isEqualTo(Reason.NO_KEY);
    }

    @Test
    void aCallersMistakeIsAnIllegalArgument() throws Exception {
        McDataMessage once = ann.protect(CLEAR, pck);
        DataPayload large = DataPayload.of(List.of(Payload.text("x".repeat(PayloadProtector.MAX_SIZE))));

        assertThatIllegalArgumentException()
                .isThrownBy(() -> ann.protect(once, pck))
                .withMessageContaining("already");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ann.protect(large, pck))
                .withMessageContaining("65043");
        assertThatIllegalArgumentException().isThrownBy(() -> ann.protect(CLEAR, MessageKey.random(Purpose.CSK)));
        assertThatIllegalArgumentException().isThrownBy(() -> PayloadProtector.of("<sip:ann@example.org>"));
        assertThatIllegalArgumentException().isThrownBy(() -> MessageKey.of("30000001", new byte[16]));
        assertThatIllegalArgumentException().isThrownBy(() -> MessageKey.of("10000001", new byte[15]));
    }

    @Test
    void aKeyCopiesItsBytesAndGivesThemToNobody() {
        byte[] bytes = new byte[16];
        MessageKey key = MessageKey.of("1000abcd", bytes);
        bytes[0] = 1;

        assertThat(key)
                .isEqualTo(pck)
                .isNotEqualTo(MessageKey.of("1000abcd", bytes))
                .hasToString("PCK 1000abcd");
        assertThat(MessageKey.class.getMethods())
                .extracting(Method::getReturnType)
                .noneMatch(type -> type.isArray() || type.getName().matches(".*(Octets|internal).*"));
    }

    @Test
    void aFixedLookupDoesNotGuessWhoseKeyToSendWith() throws IOException {
        MessageKey carols = MessageKey.of("10000002", new byte[16]);

        assertThat(KeyLookup.of(pck, carols).current(Purpose.PCK, BOB)).isEmpty();
        assertThat(KeyLookup.of(pck, gmk).current(Purpose.PCK, BOB)).contains(pck);
        assertThat(KeyLookup.of(gmk, MessageKey.random(Purpose.GMK)).current(Purpose.GMK, FIRE))
                .contains(gmk);
    }
}
