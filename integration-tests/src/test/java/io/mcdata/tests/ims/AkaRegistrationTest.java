package io.mcdata.tests.ims;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.sip.AkaCard;
import io.mcdata.sip.AkaResult;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.ImsOptions;
import io.mcdata.sip.Milenage;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AkaRegistrationTest extends ScriptedServerFixture {
    private static final String UNAUTHORIZED = "401 Unauthorized";

    @TempDir
    Path folder;

    private OsmoAucGen network;

    @BeforeEach
    void prepare() {
        network = new OsmoAucGen(folder);
    }

    private CompletableFuture<ConnectFailedException> connectingWith(AkaCard card) throws IOException {
        builder.ims(ImsOptions.defaults().withAka(card));
        return connecting(RawServer.tcp());
    }

    private static String challenge(Map<String, String> vector) {
        return "WWW-Authenticate: Digest realm=\"example.org\", nonce=\"" + vector.get("IMS nonce")
                + "\", algorithm=AKAv1-MD5, qop=\"auth\"";
    }

    private static String parameter(RawSip request, String name) {
        return request.header("Authorization").replaceFirst(".*[ ,]" + name + "=\"?([^\",]*).*", "$1");
    }

    private static String md5(String text) throws Exception {
        return HexFormat.of().formatHex(MessageDigest.getInstance("MD5").digest(text.getBytes(ISO_8859_1)));
    }

    private static void assertAnswers(RawSip request, Map<String, String> vector, String resInHex, int count)
            throws Exception {
        assertThat(parameter(request, "response"))
                .isEqualTo(md5(md5("ann@example.org:example.org:" + RawSip.octets(resInHex)) + ":"
                        + vector.get("IMS nonce") + ":0000000" + count + ":" + parameter(request, "cnonce") + ":auth:"
                        + md5("REGISTER:sip:example.org")));
    }

    @Test
    void savesTheSequenceNumberFirstAndAsksTheCardOnceForEachChallenge() throws Exception {
        Map<String, String> first = network.vector(1056);
        Map<String, String> next = network.vector(1088);
        List<String> cardThreads = new CopyOnWriteArrayList<>();
        List<String> trace = new CopyOnWriteArrayList<>();
        builder.trace(packet -> trace.add(new String(packet.bytes().toByteArray(), ISO_8859_1)));
        CompletableFuture<ConnectFailedException> failure = connectingWith((rand, autn) -> {
            cardThreads.add(Thread.currentThread().getName());
            return network.card().authenticate(rand, autn);
        });

        RawSip initial = server.answer(
                UNAUTHORIZED,
                "WWW-Authenticate: Digest realm=\"example.org\", nonce=\"n\"",
                challenge(first) + ",ck=\"" + first.get("CK") + "\", ik=\"" + first.get("IK") + "\"");
        RawSip answer = server.next();
        assertThat(folder.resolve("aka.sqn")).hasContent("000000000420");
        server.send(answer.reply("200 OK", "Expires: 60"));
        assertThat(failure.get()).isNull();
        assertThat(parameter(initial, "username")).isEqualTo("ann@example.org");
        assertAnswers(answer, first, first.get("RES"), 1);

        server.send(after(Duration.ofSeconds(30)).get(0).reply(UNAUTHORIZED, challenge(first)));
        assertAnswers(
                server.answer(
                        "200 OK", "Expires: 60", "Authentication-Info: nextnonce=\"" + next.get("IMS nonce") + "\""),
                first,
                first.get("RES"),
                3);
        server.drain();
        clock.advance(Duration.ofSeconds(30));
        assertAnswers(server.next(), next, next.get("RES"), 1);
        assertThat(cardThreads).hasSize(2).allMatch(name -> name.endsWith("-aka"));
        await().until(() -> String.join("", trace).contains("ck=\"****"));
        assertThat(String.join("", trace))
                .doesNotContain(first.get("CK"), first.get("IK"), parameter(answer, "response"));
    }

    @Test
    void resynchronisesWithAnAutsThatTheNetworkAccepts() throws Exception {
        Files.writeString(folder.resolve("aka.sqn"), "000000001420\n");
        Map<String, String> stale = network.vector(1056);
        CompletableFuture<ConnectFailedException> failure = connectingWith(network.card());

        server.answer(UNAUTHORIZED, challenge(stale));
        RawSip resync = server.next();
        assertAnswers(resync, stale, "", 1);
        assertThat(network.resynchronise(stale, parameter(resync, "auts"))).isEqualTo(0x1420);
        Map<String, String> fresh = network.vector(0x1440);
        server.send(resync.reply(UNAUTHORIZED, challenge(fresh)));

        RawSip answer = server.answer("200 OK");
        assertAnswers(answer, fresh, fresh.get("RES"), 1);
        assertThat(answer.text()).doesNotContain("auts");
        assertThat(failure.get()).isNull();
    }

    @ParameterizedTest
    @ValueSource(strings = {"403 Forbidden", "200 OK", UNAUTHORIZED})
    void aWrongMacIsNamedWhateverTheServerSaysNext(String next) throws Exception {
        String challenge = challenge(network.vector(1056));
        CompletableFuture<ConnectFailedException> failure =
                connectingWith(Milenage.ofOpc(new byte[16], new byte[16], folder.resolve("aka.sqn")));

        server.answer(UNAUTHORIZED, challenge);
        assertThat(server.answer(next, challenge).header("Authorization"))
                .contains("response=\"\"")
                .doesNotContain("auts");
        if (next.equals(UNAUTHORIZED)) {
            server.answer(next, challenge);
        }

        assertThat(failure.get()).hasMessageContaining("has a wrong MAC").hasMessageNotContaining("password");
        assertThat(failure.get().reason()).isEqualTo(ConnectFailedException.Reason.AUTHENTICATION);
        assertThat(server.drain()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aChallengeOfAnEndedRegistrationIsAReplay(boolean endedByNotify) throws Exception {
        String challenge = challenge(network.vector(1056));
        CompletableFuture<ConnectFailedException> failure = connectingWith(network.card());
        server.answer(UNAUTHORIZED, challenge);
        RawSip register = server.answer("200 OK", "Expires: 60", "P-Associated-URI: <sip:ann@example.org>");
        RawSip subscribe = server.answer("200 OK", "Expires: 3600", "Contact: <sip:core@127.0.0.1>");
        assertThat(failure.get()).isNull();

        if (endedByNotify) {
            String ended = "<reginfo xmlns='urn:ietf:params:xml:ns:reginfo' version='0' state='full'>"
                    + "<registration aor='sip:ann@example.org' id='r' state='active'>"
                    + "<contact id='c' state='terminated' event='probation' retry-after='30'><uri>"
                    + register.header("Contact").replaceFirst("<([^;>]*).*", "$1")
                    + "</uri></contact></registration></reginfo>";
            server.ask(RawSip.request("NOTIFY", ended, "Event: reg", "Content-Type: application/reginfo+xml")
                    .replaceFirst("To: .*", "To: " + subscribe.header("From"))
                    .replaceFirst("Call-ID: .*", "Call-ID: " + subscribe.header("Call-ID")));
        } else {
            server.send(after(Duration.ofSeconds(30)).get(0).reply("500 Server Internal Error"));
        }
        server.send(after(Duration.ofSeconds(endedByNotify ? 30 : 10)).get(0).reply(UNAUTHORIZED, challenge));

        assertThat(server.next().header("Authorization")).contains("auts=");
    }

    @Test
    void aRefusedResponseIsNotCalledAPassword() throws Exception {
        CompletableFuture<ConnectFailedException> failure = connectingWith(network.card());

        server.answer(UNAUTHORIZED, challenge(network.vector(1056)));
        server.answer("403 Forbidden");

        assertThat(failure.get())
                .hasMessageStartingWith("the server did not accept the AKA response for ann@example.org");
    }

    @Test
    void aCardThatHangsHoldsUpNothingElse() throws Exception {
        Semaphore release = new Semaphore(0);
        CompletableFuture<ConnectFailedException> failure = connectingWith((rand, autn) -> {
            release.acquireUninterruptibly();
            return AkaResult.wrongMac();
        });
        server.answer(UNAUTHORIZED, challenge(network.vector(1056)));

        assertThat(after(Duration.ofSeconds(20))).isEmpty();

        assertThat(failure.get()).hasMessage("REGISTER failed: the AKA card has not answered within 20 s");
        release.release();
    }

    @Test
    void aCardsFailureIsShown() throws Exception {
        CompletableFuture<ConnectFailedException> failure = connectingWith((rand, autn) -> {
            throw new IOException("no card is in the reader");
        });

        server.answer(UNAUTHORIZED, challenge(network.vector(1056)));

        assertThat(failure.get()).hasMessage("REGISTER failed: the AKA card failed: no card is in the reader");
    }

    @ParameterizedTest
    @ValueSource(strings = {"AAEC", "not base64"})
    void aNonceThatIsNoChallengeIsNamed(String nonce) throws Exception {
        CompletableFuture<ConnectFailedException> failure = connectingWith(network.card());

        server.answer(UNAUTHORIZED, challenge(Map.of("IMS nonce", nonce)));

        assertThat(failure.get()).hasMessageEndingWith("is not RAND and AUTN in base64");
    }
}
