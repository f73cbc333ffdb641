package io.mcdata.tests.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.awaitility.Awaitility.await;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.DispositionType;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Notification;
import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.security.KeyLookup;
import io.mcdata.security.KeySource;
import io.mcdata.security.MessageKey;
import io.mcdata.sip.McDataClient;
import io.mcdata.tests.fixtures.RelayedClientsFixture;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whole clients whose keys come from the application. */
class VaultTest extends RelayedClientsFixture {
    private static final MessageKey PCK = MessageKey.of("10000001", new byte[16]);

    private final Vault vault = new Vault();

    private static final class Vault implements KeyLookup {
        final List<String> calls = new CopyOnWriteArrayList<>();
        volatile KeyLookup keys = KeyLookup.of();
        volatile boolean down;

        private void enter(String party) throws IOException {
            calls.add(party + " on " + Thread.currentThread().getName());
            if (down) {
                throw new IOException("cannot parse the secret 000102");
            }
        }

        @Override
        public Optional<MessageKey> find(String keyId, String party) throws IOException {
            enter(party);
            return keys.find(keyId, party);
        }

        @Override
        public Optional<MessageKey> current(MessageKey.Purpose purpose, String party) throws IOException {
            enter(party);
            return keys.current(purpose, party);
        }
    }

    private End annWithFixedKey() throws IOException {
        return end(ANN, KeySource.preShared(PCK.id(), new byte[16]));
    }

    @ParameterizedTest
    @CsvSource({BOB + ", 1000000", FIRE + ", 0000000"})
    void keysComeAndRotateAfterTheClientIsBuilt(String target, String idStart) throws Exception {
        End ann = end(ANN, KeySource.of(vault));
        End bob = end(BOB, KeySource.of(vault));
        MessageKey first = MessageKey.of(idStart + 1, new byte[16]);
        MessageKey second = MessageKey.of(idStart + 2, new byte[32]);

        vault.keys = KeyLookup.of(first);
        Message before = bob.show(ann.send(secret(target)));
        vault.keys = KeyLookup.of(second);
        Message cached = bob.show(ann.send(secret(target)));
        clock.advance(Duration.ofMinutes(1));
        Message after = bob.show(ann.send(secret(target)));

        assertThat(List.of(before, cached, after))
                .extracting(message -> message.protection().keyId().orElseThrow())
                .containsExactly(first.id(), first.id(), second.id());
        assertThat(after.text()).contains("4711");
        assertThat(vault.calls).hasSize(4).allMatch(call -> call.endsWith(" on mcdata-vault"));
    }

    @ParameterizedTest
    @CsvSource({"true", "false"})
    void aMessageWaitsInTheOutboxUntilItsKeyComes(boolean down) throws Exception {
        vault.down = down;
        End ann = end(ANN, builder -> builder.expiry(Duration.ofHours(1)), KeySource.of(vault));
        SentMessage sent = ann.client().send(secret(BOB).build());
        assertThat(ann.inbox().problem().detail()).contains("key lookup").doesNotContain("000102");
        assertThat(ann.server().drain()).isEmpty();

        vault.keys = KeyLookup.of(PCK);
        vault.down = false;
        int calls = vault.calls.size();
        await().until(() -> {
            if (vault.calls.size() == calls) {
                clock.advance(Duration.ofMillis(500));
            }
            return vault.calls.size() > calls;
        });

        assertThat(end(BOB, KeySource.of(vault)).show(ann.next()).text()).contains("4711");
        assertThat(sent.result().get().isAccepted()).isTrue();
    }

    @Test
    void aMessageThatMeetsAFailingVaultIsTurnedAwayAndOpensLater() throws Exception {
        Relay relay = annWithFixedKey().send(secret(BOB));
        End bob = end(BOB, KeySource.of(vault));
        vault.down = true;

        assertThat(bob.receive(relay)).isEqualTo(480);
        assertThat(List.of(bob.inbox().problem(), bob.inbox().problem()))
                .allMatch(problem -> problem.detail().endsWith("the key lookup failed with java.io.IOException"))
                .extracting(Problem::kind)
                .containsExactly(Problem.Kind.KEYS, Problem.Kind.TURNED_AWAY);
        vault.keys = KeyLookup.of(PCK);
        vault.down = false;
        clock.advance(Duration.ofSeconds(1));

        assertThat(bob.show(relay).text()).contains("4711");
    }

    @Test
    void aMessageThatAskedForANotificationIsReportedUndeliveredSoThatTheServerKeepsIt() throws Exception {
        Relay relay = annWithFixedKey().send(secret(BOB).request(DispositionRequest.DELIVERY));
        End bob = end(BOB, KeySource.of(vault));
        vault.down = true;

        assertThat(bob.receive(relay)).isEqualTo(200);

        McDataMessage report = McDataMessage.decode(bob.next().signalling().getBytes(StandardCharsets.ISO_8859_1));
        assertThat(((Notification) report).disposition()).isEqualTo(DispositionType.UNDELIVERED);
        assertThat(bob.inbox().messages).isEmpty();
        vault.keys = KeyLookup.of(PCK);
        vault.down = false;
        clock.advance(Duration.ofSeconds(1));
        assertThat(bob.show(relay).text()).contains("4711");
    }

    @Test
    void aKeyThatTheVaultDoesNotHaveIsRefusedForGood() throws Exception {
        end(BOB, KeySource.of(vault)).refuses(annWithFixedKey().send(secret(BOB)), "we hold no PCK 10000001");
    }

    @Test
    void aBlockedVaultHoldsUpNeitherClearMessagesNorTheAnswer() throws Exception {
        End ann = annWithFixedKey();
        Relay secret = ann.send(secret(BOB));
        Relay clear = ann.send(ShortData.to(BOB).text("Clear"));
        CompletableFuture<Void> asked = new CompletableFuture<>();
        CompletableFuture<MessageKey> answer = new CompletableFuture<>();
        End bob = end(BOB, KeySource.of((id, party) -> {
            asked.complete(null);
            return Optional.of(answer.join());
        }));
        try {
            await().until(bob.server()::isConnected);
            bob.server().send(secret.request());
            asked.get();

            assertThat(bob.show(clear).text()).contains("Clear");
            clock.advance(Duration.ofSeconds(5));
            assertThat(bob.server().next().status()).isEqualTo(480);
        } finally {
            answer.complete(PCK);
        }
    }

    @Test
    void aClientHasOneLookup() {
        assertThatIllegalArgumentException()
                .isThrownBy(
                        () -> McDataClient.builder().keys(KeySource.of(vault)).keys(KeySource.of(vault)));
    }
}
