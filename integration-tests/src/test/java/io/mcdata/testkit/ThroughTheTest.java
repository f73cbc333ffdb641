package io.mcdata.testkit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.mime.internal.Body;
import io.mcdata.security.KeySource;
import io.mcdata.security.internal.Dppk;
import io.mcdata.security.internal.KeyMaterial;
import io.mcdata.security.internal.kms.KeySet;
import io.mcdata.security.internal.mikey.IMessageWriter;
import io.mcdata.security.internal.mikey.KeyParameters;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/**
 * For tests in which the test itself is the server between clients. Like a real one it answers 202 before it relays,
 * and it is free to drop, change and repeat what it relays.
 */
abstract class ThroughTheTest {
    static final String ANN = "sip:ann@example.org";
    static final String BOB = "sip:bob@example.org";
    static final String EVE = "sip:eve@example.org";
    static final String FIRE = "sip:fire@example.org";
    static final Instant START = Instant.parse("2026-01-15T00:00:00Z");

    /** Its keys are made once, since each set takes a pairing to check. */
    private static final Map<String, KeySource> ISSUED = new HashMap<>();

    private static final Map<String, byte[]> GROUP_KEYS = new HashMap<>();

    final ManualClock clock = new ManualClock(START);
    private final List<End> ends = new ArrayList<>();

    @TempDir
    Path folder;

    KeySource issued(String user) throws IOException {
        if (ISSUED.isEmpty()) {
            try (LabKms kms = LabKms.builder()
                    .scheduler(new ManualClock(START))
                    .keyPeriod(Duration.ofDays(3_650))
                    .start()) {
                for (String each : List.of(ANN, BOB, EVE, LabKms.GROUP_KEY_SERVER)) {
                    ISSUED.put(
                            each,
                            KeySource.kmsFiles(
                                    List.of(Files.writeString(folder.resolve("kms.xml"), kms.response(each)))));
                }
                Stream.of(ANN, BOB).forEach(each -> GROUP_KEYS.put(each, kms.groupKeyMessage(FIRE, each)));
            }
        }
        return ISSUED.get(user);
    }

    byte[] groupKey(String user) throws IOException {
        issued(user);
        return GROUP_KEYS.get(user);
    }

    /** An I_MESSAGE that no client of ours would make. */
    String iMessage(String from, String to, Dppk key, KeyParameters parameters) throws IOException {
        KeySet keys = KeyMaterial.of(issued(from)).issued().keySets().get(0);
        return new String(
                new IMessageWriter(false, false, new SecureRandom())
                        .write(key, parameters, keys, to, keys.kms(), clock.now()),
                ISO_8859_1);
    }

    End end(String user, UnaryOperator<McDataClientBuilder> settings, KeySource... keys) throws IOException {
        RawServer server = RawServer.tcp();
        McDataClientBuilder builder = McDataClient.builder()
                .server("127.0.0.1", server.port())
                .user(user)
                .psi(Lab.PSI)
                .register(false)
                .keepAlive(Duration.ZERO)
                .expiry(Duration.ZERO)
                .scheduler(clock);
        Stream.of(keys).forEach(builder::keys);
        End end = new End(user, server, new Inbox(settings.apply(builder).build()));
        ends.add(end);
        end.client().connect();
        return end;
    }

    End end(String user, KeySource... keys) throws IOException {
        return end(user, UnaryOperator.identity(), keys);
    }

    static ShortData.Builder secret(String to) {
        return (to.equals(FIRE) ? ShortData.toGroup(to) : ShortData.to(to))
                .text("The code is 4711")
                .secure();
    }

    /** A request on its way. Parts that are null are absent. */
    record Relay(String from, String group, String mikey, String signalling, String payload) {
        static Relay of(String from, RawSip request) {
            Function<String, String> part =
                    type -> request.parts(type).stream().findFirst().orElse(null);
            return new Relay(
                    from,
                    part.apply(Body.MCDATA_INFO).contains(FIRE) ? FIRE : null,
                    part.apply(Body.MIKEY),
                    part.apply(Body.SIGNALLING),
                    part.apply(Body.PAYLOAD));
        }

        Relay as(String sender, String toGroup) {
            return new Relay(sender, toGroup, mikey, signalling, payload);
        }

        Relay withMikey(String other) {
            return new Relay(from, group, other, signalling, payload);
        }

        Relay withPayload(String other) {
            return new Relay(from, group, mikey, signalling, other);
        }

        Relay underNewMessageId() {
            String id = RawSip.octets(UUID.randomUUID().toString().replace("-", ""));
            return new Relay(from, group, mikey, signalling.substring(0, 22) + id + signalling.substring(38), payload);
        }

        String request() {
            BinaryOperator<String> element =
                    (name, uri) -> uri == null ? "" : "<" + name + "><mcdataURI>" + uri + "</mcdataURI></" + name + ">";
            List<String> parts = new ArrayList<>(List.of(
                    Body.MCDATA_INFO,
                    "<mcdatainfo><mcdata-Params>" + element.apply("mcdata-calling-user-id", from)
                            + element.apply("mcdata-calling-group-id", group) + "</mcdata-Params></mcdatainfo>"));
            Optional.ofNullable(signalling).ifPresent(part -> parts.addAll(List.of(Body.SIGNALLING, part)));
            Optional.ofNullable(payload).ifPresent(part -> parts.addAll(List.of(Body.PAYLOAD, part)));
            Optional.ofNullable(mikey).ifPresent(part -> parts.addAll(List.of(Body.MIKEY, part)));
            return RawSip.message(parts.toArray(String[]::new));
        }
    }

    record End(String user, RawServer server, Inbox inbox) {
        McDataClient client() {
            return inbox.client;
        }

        /** What the client sends next. */
        Relay next() throws Exception {
            return Relay.of(user, server.answer("202 Accepted"));
        }

        Relay send(ShortData.Builder data) throws Exception {
            SentMessage sent = client().send(data.build());
            Relay relay = next();
            assertThat(sent.result().get().isAccepted()).isTrue();
            return relay;
        }

        int receive(Relay relay) throws Exception {
            await().pollDelay(Duration.ZERO).until(server::isConnected);
            return server.ask(relay.request()).status();
        }

        Message show(Relay relay) throws Exception {
            assertThat(receive(relay)).as(() -> "problems: " + inbox.problems).isEqualTo(200);
            return inbox.message();
        }

        void refuses(Relay relay, String words) throws Exception {
            assertThat(receive(relay)).isEqualTo(606);
            Problem problem = inbox.problem();
            assertThat(problem.kind()).isEqualTo(Problem.Kind.SECURITY);
            assertThat(problem.detail()).contains(words);
            assertThat(inbox.messages).isEmpty();
        }
    }

    @AfterEach
    void closeEnds() throws IOException {
        for (End end : ends) {
            end.server.close();
            end.client().close();
        }
    }
}
