package io.mcdata.tests.security;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.Payload;
import io.mcdata.core.Dialect;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.security.KeySource;
import io.mcdata.security.internal.keys.KeyMaterial;
import io.mcdata.security.internal.mikey.KeyParameters;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.testing.Bytes;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.RelayedClientsFixture;
import java.io.IOException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeyExchangeTest extends RelayedClientsFixture {
    private End ann;
    private End bob;

    @BeforeEach
    void connect() throws IOException {
        ann = end(ANN, issued(ANN));
        bob = end(BOB, issued(BOB));
    }

    private static ShortData.Builder tracked() {
        return secret(BOB).request(DispositionRequest.DELIVERY);
    }

    /** Relays it, and its DELIVERED back. */
    private Message deliver(Relay relay) throws Exception {
        Message message = bob.show(relay);
        ann.receive(bob.next());
        ann.inbox().disposition();
        return message;
    }

    @Test
    void reachesAPeerWithWhomNoKeyWasEverShared() throws Exception {
        Relay relay = ann.send(secret(BOB).binary(Bytes.allValues()));

        Message message = bob.show(relay);

        assertThat(relay.request()).doesNotContain("4711");
        assertThat(relay.payload()).startsWith(RawSip.octets("03 02 7a"));
        assertThat(message.payloads())
                .containsExactly(Payload.text("The code is 4711"), Payload.binary(Bytes.allValues()));
        assertThat(message.protection()).hasToString("protected by MIKEY-SAKKE, proven to be from " + ANN);
        assertThat(ann.show(bob.send(message.reply().text("Understood")))
                        .protection()
                        .provenSender())
                .contains(McDataId.of(BOB));
    }

    @ParameterizedTest
    @CsvSource({
        "openmcx, 43, 41526f",
        "'standard,merged-ie,ciphertext-content-type', 03017a00, 011a",
        "'standard,hidden-identities,unsigned-sign-header,zero-ciphertext-iei', 03017a0047, 011a",
        "'standard,signed-payloads', c371, 011a"
    })
    void whatEachDialectSendsIsReadByTheStandardOne(String dialect, String payloadStart, String mikeyStart)
            throws Exception {
        Relay relay = end(ANN, builder -> builder.dialect(Dialect.named(dialect)), issued(ANN))
                .send(secret(BOB));

        assertThat(relay.payload()).startsWith(RawSip.octets(payloadStart));
        assertThat(relay.mikey()).startsWith(RawSip.octets(mikeyStart));
        assertThat(bob.show(relay).text()).isEqualTo("The code is 4711");
    }

    @Test
    void theKeyGoesUntilThePeerHoldsItAndIsRenewedAfterItsLifetime() throws Exception {
        Relay lost = ann.send(tracked());
        Relay second = ann.send(tracked());
        String keyId = deliver(second).protection().keyId().orElseThrow();
        Relay third = ann.send(tracked());

        assertThat(second.mikey()).isEqualTo(lost.mikey());
        assertThat(third.mikey()).isNull();
        assertThat(deliver(third).protection().keyId()).contains(keyId);

        Relay last = ann.send(secret(BOB));
        clock.advance(Duration.ofSeconds(3_601));
        assertThat(ann.server().drain()).as("nothing is sent again").isEmpty();
        assertThat(deliver(ann.send(tracked())).protection().keyId())
                .isPresent()
                .get()
                .isNotEqualTo(keyId);
        assertThat(bob.show(last).protection().keyId())
                .as("sent before the key ran out")
                .contains(keyId);
    }

    @Test
    void afterTheRecipientRestartsAMessageGoesAgainWithItsKey() throws Exception {
        deliver(ann.send(tracked()));
        bob = end(BOB, issued(BOB));

        Relay bare = ann.send(tracked());
        bob.refuses(bare, "we hold no PCK");
        clock.advance(Duration.ofSeconds(2));
        Relay again = ann.next();

        assertThat(again.signalling()).isEqualTo(bare.signalling());
        assertThat(deliver(again).text()).isEqualTo("The code is 4711");
    }

    @Test
    void aRefusalThatIsPassedOnBringsTheKeyAtOnce() throws Exception {
        deliver(ann.send(tracked()));

        SentMessage sent = ann.client().send(tracked().build());
        ann.server().answer("606 Not Acceptable");

        assertThat(ann.next().mikey()).isNotNull();
        assertThat(sent.result().get().isAccepted()).isTrue();
    }

    @Test
    void aMessageWhoseLossWouldGoUnnoticedAlwaysHasItsKey() throws Exception {
        deliver(ann.send(tracked()));

        for (ShortData.Builder data : List.of(secret(BOB), secret(BOB).request(DispositionRequest.READ))) {
            assertThat(end(BOB, issued(BOB)).show(ann.send(data)).text()).isEqualTo("The code is 4711");
        }
    }

    @Test
    void closingSendsTheKeyAfterAnyMessageThatMayNeedIt() throws Exception {
        deliver(ann.send(tracked()));
        Relay bare = ann.send(tracked());

        CompletableFuture<Void> closed = CompletableFuture.runAsync(ann.client()::close);
        Relay again = ann.next();
        closed.get();

        assertThat(again.mikey()).isNotNull();
        bob.show(bare);
        bob.next();
        assertThat(bob.receive(again)).as("a second copy").isEqualTo(200);
        assertThat(bob.inbox().messages).isEmpty();
    }

    @Test
    void afterTheSenderRestartsItsNewKeyAndItsOldOneBothOpen() throws Exception {
        Relay before = ann.send(secret(BOB));
        Relay after = end(ANN, issued(ANN)).send(secret(BOB));

        assertThat(bob.show(after).protection().keyId())
                .isNotEqualTo(bob.show(before).protection().keyId());
    }

    @Test
    void aKeyIsBoundToItsSignerAndItsRecipient() throws Exception {
        Relay relay = ann.send(secret(BOB));

        bob.refuses(relay.as(EVE, null), "not from the sender");
        end(EVE, issued(EVE)).refuses(relay, "for another user");
        bob.show(relay);
        Relay next = ann.send(secret(BOB)).withMikey(null);
        bob.refuses(next.as(EVE, null), "we hold no PCK");
        bob.refuses(next.as(ANN, FIRE), "for the group");
        assertThat(bob.show(next).from()).contains(McDataId.of(ANN));
    }

    @Test
    void whereTheServerNamesNobodyTheSignerIsTheSender() throws Exception {
        assertThat(bob.show(ann.send(secret(BOB)).as(null, null)).from()).contains(McDataId.of(ANN));
        assertThat(bob.show(ann.send(secret(BOB)).as(null, null).withMikey(null))
                        .protection()
                        .provenSender())
                .contains(McDataId.of(ANN));
    }

    @Test
    void aMisspeltRecipientDoesNotSpoilTheRightSpelling() throws Exception {
        bob.refuses(ann.send(secret("sip:bob@Example.org")), "for another user");

        assertThat(bob.show(ann.send(secret(BOB))).text()).isEqualTo("The code is 4711");
    }

    @Test
    void aChangedOctetInEitherPartShowsNothing() throws Exception {
        Relay good = ann.send(secret(BOB));
        BiFunction<String, Integer, String> flip =
                (text, at) -> text.substring(0, at) + (char) (text.charAt(at) ^ 1) + text.substring(at + 1);

        for (int at = 0; at < good.mikey().length(); at += 7) {
            assertThat(bob.receive(good.withMikey(flip.apply(good.mikey(), at))))
                    .as("I_MESSAGE octet %d", at)
                    .isEqualTo(606);
        }
        int ciphertextIei = 5 + 32;
        for (int at = 0; at < good.payload().length(); at += at + 1 == ciphertextIei ? 2 : 1) {
            assertThat(bob.receive(good.withPayload(flip.apply(good.payload(), at))))
                    .as("payload octet %d", at)
                    .isIn(400, 606);
        }

        assertThat(bob.inbox().messages).isEmpty();
        assertThat(bob.show(good).text()).isEqualTo("The code is 4711");
    }

    @Test
    void aPayloadIsShownOnceWhateverItsMessageIdAndNeverReflected() throws Exception {
        Relay relay = ann.send(secret(BOB));
        bob.show(relay);

        assertThat(bob.receive(relay)).isEqualTo(200);
        bob.refuses(relay.underNewMessageId(), "replay");
        ann.refuses(relay.as(BOB, null).withMikey(null), "replay of a payload of our own");
    }

    @Test
    void anExpiredOrRevokedKeyIsRefused() throws Exception {
        Dppk key = Dppk.newPck(new SecureRandom());
        long now = START.getEpochSecond();
        Relay relay = end(ANN, KeySource.preShared(key.id().hex(), key.exposeSecret(), BOB))
                .send(secret(BOB));

        bob.refuses(
                relay.withMikey(iMessage(ANN, BOB, key, new KeyParameters(false, now - 60, now - 1, List.of()))),
                "expired");
        bob.refuses(relay.withMikey(iMessage(ANN, BOB, key, new KeyParameters(true, 0, 0, List.of()))), "revoked");
        assertThat(bob.show(relay.withMikey(iMessage(ANN, BOB, key, KeyParameters.NONE)))
                        .protection()
                        .isEndToEnd())
                .isTrue();
    }

    @Test
    void theWindowIs24Hours() throws Exception {
        Relay first = ann.send(secret(BOB));
        Relay second = ann.send(secret(BOB));

        clock.advance(Duration.ofHours(24));
        bob.show(first);
        clock.advance(Duration.ofSeconds(1));

        bob.refuses(second, "outside the replay window");
    }

    /** Each is well signed, so it costs a pairing. The order of the answers shows who waited for whom. */
    @Test
    void aFloodOfBadIMessagesHoldsUpNobodyElse() throws Exception {
        Relay known = ann.send(secret(BOB));
        String good = iMessage(EVE, BOB, Dppk.newPck(new SecureRandom()), KeyParameters.NONE);
        byte[] body = good.substring(0, good.length() - 129).getBytes(ISO_8859_1);
        body[body.length - 80] ^= 1;
        String bad = new String(body, ISO_8859_1)
                + new String(
                        KeyMaterial.of(issued(EVE)).issued().keySets().get(0).sign(body, new SecureRandom()),
                        ISO_8859_1);
        bob.show(Relay.of(BOB, new RawSip(RawSip.sds("Connected", ""), "TCP")));

        for (int i = 0; i < 1_500; i++) {
            bob.server().send(known.as(EVE, null).withMikey(bad).request());
        }
        bob.server().send(RawSip.sds("Clear", "") + known.request());
        Map<Integer, Integer> statuses = new HashMap<>();
        while (statuses.getOrDefault(200, 0) < 2) {
            statuses.merge(bob.server().next().status(), 1, Integer::sum);
        }

        assertThat(List.of(bob.inbox().message().text(), bob.inbox().message().text()))
                .containsExactly("Clear", "The code is 4711");
        assertThat(statuses.get(480)).as("turned away").isPositive();
        assertThat(statuses.get(606) + statuses.get(480))
                .as("the flood's own line is still long")
                .isLessThan(1_000);
    }

    @Test
    void aBurstUnderANewKeyArrivesInOrder() throws Exception {
        UUID conversation = UUID.randomUUID();
        for (int n = 0; n < 200; n++) {
            ann.client()
                    .send(ShortData.to(BOB)
                            .text("" + n)
                            .conversation(conversation)
                            .secure()
                            .build());
        }

        for (int n = 0; n < 200; n++) {
            bob.server().send(ann.next().request());
        }

        for (int n = 0; n < 200; n++) {
            assertThat(bob.inbox().message().text()).isEqualTo("" + n);
        }
    }
}
