package io.mcdata.core.internal.keyring;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.SdsServiceFixture;
import io.mcdata.security.KeyLookup;
import io.mcdata.security.MessageKey;
import io.mcdata.security.ProtectionException;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import org.junit.jupiter.api.Test;

/** The cache's times and limits. The test runs the worker's jobs by hand. */
class VaultKeysTest {
    private static final MessageKey KEY = MessageKey.of("10000001", new byte[16]);
    private static final String FOUND = "PCK 10000001";

    private final SdsServiceFixture loop = new SdsServiceFixture();
    private final Queue<Runnable> jobs = new ArrayDeque<>();
    private final List<String> results = new ArrayList<>();
    private final List<String> problems = new ArrayList<>();
    private KeyLookup lookup = KeyLookup.of(KEY);
    private final VaultKeys vault = new VaultKeys(
            new KeyLookup() {
                @Override
                public Optional<MessageKey> find(String id, String party) throws IOException {
                    return lookup.find(id, party);
                }

                @Override
                public Optional<MessageKey> current(MessageKey.Purpose purpose, String party) throws IOException {
                    return lookup.current(purpose, party);
                }
            },
            new CryptoWorker(jobs::add, loop),
            (kind, text) -> problems.add(text));

    private void ask(String keyId, String user, int size) {
        vault.ask(
                new VaultKeys.Query(MessageKey.Purpose.PCK, keyId, McDataId.of("sip:" + user + "@example.org")),
                size,
                result -> {
                    try {
                        results.add(result.get().map(MessageKey::toString).orElse("none"));
                    } catch (ProtectionException e) {
                        results.add(e.reason() + ": " + e.getMessage());
                    }
                });
    }

    private String answerAfter(int seconds, String keyId) {
        loop.advance(seconds * 1_000);
        ask(keyId, "bob", 0);
        while (!jobs.isEmpty()) {
            jobs.remove().run();
        }
        return results.remove(0);
    }

    @Test
    void aKnownKeyOutlastsAnOutageOfUpToAnHourWithOneProblem() {
        answerAfter(0, KEY.id());
        lookup = (id, party) -> {
            throw new NoClassDefFoundError("the vault's driver");
        };

        assertThat(answerAfter(60, KEY.id())).isEqualTo(FOUND);
        assertThat(answerAfter(3_539, KEY.id())).isEqualTo(FOUND);
        assertThat(answerAfter(1, KEY.id())).startsWith("UNAVAILABLE");
        assertThat(problems).containsExactly("the key lookup failed with java.lang.NoClassDefFoundError");
    }

    @Test
    void aWithdrawnKeyIsGoneAfterAMinuteWhateverTheDateAndAMissLastsASecond() {
        answerAfter(0, KEY.id());
        lookup = KeyLookup.of();
        loop.clockError = Duration.ofDays(-1);

        assertThat(answerAfter(59, KEY.id())).isEqualTo(FOUND);
        assertThat(answerAfter(1, KEY.id())).isEqualTo("none");
        lookup = KeyLookup.of(KEY);
        assertThat(answerAfter(0, KEY.id())).isEqualTo("none");
        assertThat(answerAfter(1, KEY.id())).isEqualTo(FOUND);
    }

    @Test
    void aKeyToSendWithIsReplacedAsSoonAsItExpires() {
        lookup = KeyLookup.of(KEY.withValidity(Instant.MIN, loop.now().plusSeconds(2)));
        answerAfter(0, null);
        lookup = KeyLookup.of(MessageKey.of("10000002", new byte[16]));

        assertThat(answerAfter(3, null)).isEqualTo("PCK 10000002");
    }

    @Test
    void aLateAnswerServesTheNextTry() {
        ask(KEY.id(), "bob", 0);
        loop.advance(5_000);
        ask(KEY.id(), "bob", 0);
        jobs.remove().run();
        ask(KEY.id(), "bob", 0);

        String late = "UNAVAILABLE: the key lookup has not answered within 5 s";
        assertThat(results).containsExactly(late, late, FOUND);
        assertThat(jobs).isEmpty();
    }

    @Test
    void aWrongOrNullAnswerIsAFailure() {
        lookup = (id, party) -> Optional.of(KEY);
        assertThat(answerAfter(0, "10000002")).endsWith("not the key that was asked for");
        lookup = (id, party) -> null;
        assertThat(answerAfter(0, "10000003")).endsWith("NullPointerException");
    }

    @Test
    void callsAndWaitingOctetsAreBoundedAndClosingEndsEveryWait() {
        for (int n = 0; n < 9; n++) {
            ask("1000000" + n, "eve", 0);
        }
        assertThat(jobs).hasSize(8);
        for (int n = 0; n < 249; n++) {
            ask(KEY.id(), "user" + n, 0);
        }
        ask(KEY.id(), "user0", 16 << 20);
        assertThat(jobs).hasSize(256);
        assertThat(results).hasSize(3).allMatch(result -> result.contains("too many"));

        vault.close();

        assertThat(results).hasSize(259).allMatch(result -> result.startsWith("UNAVAILABLE"));
    }

    @Test
    void aKeyThatNoLongerServesTheGroupIsNoKeyAndNoOutage() throws ProtectionException {
        MessageKey gmk = MessageKey.of("00000001", new byte[16]);
        VaultKeys.Query query = new VaultKeys.Query(MessageKey.Purpose.GMK, gmk.id(), SdsServiceFixture.FIRE);
        List<CryptoWorker.Job<Optional<MessageKey>>> answers = new ArrayList<>();
        for (MessageKey given : List.of(gmk, gmk.withGroups(List.of("sip:police@example.org")))) {
            lookup = (id, party) -> Optional.of(given);
            vault.ask(query, 0, answers::add);
            jobs.remove().run();
            loop.advance(60_000);
        }

        assertThat(answers.get(0).get()).contains(gmk);
        assertThat(answers.get(1).get()).isEmpty();
        assertThat(problems).isEmpty();
    }
}
