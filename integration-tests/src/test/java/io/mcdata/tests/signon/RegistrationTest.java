package io.mcdata.tests.signon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.mime.Body;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RegistrationTest extends ScriptedServerFixture {
    private static final String CHALLENGE = "WWW-Authenticate: Digest realm=\"example.org\", nonce=\"n\", qop=\"auth\"";

    @Test
    void registersWithTheMcDataFeatureTags() throws Exception {

        RawSip register = connect();

        assertThat(register.startLine()).isEqualTo("REGISTER sip:example.org SIP/2.0");
        assertThat(register.header("To")).isEqualTo("<sip:ann@example.org>");
        assertThat(register.header("Expires")).isEqualTo("600");
        assertThat(register.header("Contact").replaceFirst("uuid:[-0-9a-f]{36}", "uuid:1"))
                .isEqualTo("<sip:ann@127.0.0.1:" + server.nextConnection().getPort() + ";transport=tcp>"
                        + ";+sip.instance=\"<urn:uuid:1>\";reg-id=1;"
                        + "+g.3gpp.mcdata;+g.3gpp.mcdata.sds;+g.3gpp.mcdata.fd;+g.3gpp.icsi-ref="
                        + "\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcdata,"
                        + "urn%3Aurn-7%3A3gpp-service.ims.icsi.mcdata.sds,"
                        + "urn%3Aurn-7%3A3gpp-service.ims.icsi.mcdata.fd\"");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "Expires: 60 | 30",
                "Expires: 1200 | 600",
                "Expires: 3600 | 3000",
                "X: none | 300",
                "Expires: 0 | 1",
                "Expires: 4294967295 | 4294966695",
                "m: <sip:other@example.org>;expires=9, <sip:nat@example.org>"
                        + ";+sip.instance=\"<urn:uuid:1>\";expires=80 | 40"
            })
    void refreshesBeforeTheGrantEnds(String grant, long seconds) throws Exception {
        connecting(RawServer.tcp());
        RawSip first = server.next();
        server.send(first.reply(
                "200 OK", grant.replace("uuid:1", first.header("Contact").replaceFirst(".*(uuid:[^>]*).*", "$1"))));

        assertThat(after(Duration.ofSeconds(seconds).minusMillis(1))).isEmpty();
        assertThat(after(Duration.ofMillis(1))).singleElement().satisfies(refresh -> {
            assertThat(refresh.header("CSeq")).isEqualTo("2 REGISTER");
            assertThat(refresh.header("Call-ID")).isEqualTo(first.header("Call-ID"));
        });
    }

    @Test
    void correctsItselfAfter423And439() throws Exception {
        CompletableFuture<ConnectFailedException> failure = connecting(RawServer.tcp());

        server.answer("423 Interval Too Brief", "Min-Expires: 600000");
        server.answer("439 First Hop Lacks Outbound Support");
        RawSip third = server.answer("200 OK");

        assertThat(failure.get()).isNull();
        assertThat(third.header("Expires")).isEqualTo("600000");
        assertThat(third.text()).doesNotContain("reg-id", "outbound");
        client.affiliate("sip:fire@example.org");
        assertThat(server.next().header("Contact")).endsWith(";transport=tcp>");
    }

    @Test
    void preloadsTheLatestServiceRouteExceptOnRegister() throws Exception {
        connect(
                "Service-Route: <sip:a.example.org;lr>, <sip:b.example.org;lr>",
                "Service-Route: <sip:c.example.org;lr>");

        client.send(HELLO);
        assertThat(server.answer("202 Accepted").headers("Route"))
                .containsExactly(
                        "<sip:127.0.0.1:" + server.port() + ";transport=tcp;lr>",
                        "<sip:a.example.org;lr>",
                        "<sip:b.example.org;lr>",
                        "<sip:c.example.org;lr>");

        RawSip refresh = after(Duration.ofSeconds(300)).get(0);
        server.send(refresh.reply("200 OK"));
        server.drain();
        client.send(HELLO);
        assertThat(refresh.headers("Route")).isEmpty();
        assertThat(server.next().headers("Route")).isEmpty();
    }

    @Test
    void aWrongPasswordIsTriedOnce() throws Exception {
        builder.password("wrong").authUser("private@example.org");
        CompletableFuture<ConnectFailedException> failure = connecting(RawServer.tcp());

        server.answer("401 Unauthorized", CHALLENGE);
        RawSip second = server.answer("401 Unauthorized", CHALLENGE);

        assertThat(second.header("Authorization"))
                .contains("username=\"private@example.org\"", "uri=\"sip:example.org\"");
        assertThat(second.header("CSeq")).isEqualTo("2 REGISTER");
        assertThat(failure.get().reason()).isEqualTo(ConnectFailedException.Reason.AUTHENTICATION);
        assertThat(after(Duration.ofHours(1))).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "401 Unauthorized, AUTHENTICATION, wants a password",
        "403 Barred, REFUSED, 403 Barred",
        "408 Timeout, UNREACHABLE, 408"
    })
    void saysWhyItCouldNotRegister(String status, ConnectFailedException.Reason reason, String words) throws Exception {
        CompletableFuture<ConnectFailedException> failure = connecting(RawServer.tcp());

        server.answer(status, CHALLENGE);

        assertThat(failure.get().reason()).isEqualTo(reason);
        assertThat(failure.get()).hasMessageContaining(words);
    }

    /** Challenges every REGISTER, and refuses every answer to a challenge. Returns how many passwords came. */
    private int refusePasswords(String refusal, Duration time) throws Exception {
        int passwords = 0;
        for (List<RawSip> due = after(time); !due.isEmpty(); due = server.drain()) {
            boolean answered = due.get(0).text().contains("nonce=\"n\"");
            passwords += answered ? 1 : 0;
            server.send(due.get(0).reply(answered ? refusal : "401 Unauthorized", CHALLENGE));
        }
        return passwords;
    }

    @Test
    void aChangedPasswordRestsForMinutesUnlessTheApplicationConnects() throws Exception {
        builder.password("old");
        connect("Expires: 60");

        assertThat(refusePasswords("401 Unauthorized", Duration.ofSeconds(30))).isEqualTo(1);
        assertThat(inbox.problem().detail()).contains("password", "waits 300 s");
        for (int minutes : new int[] {5, 10, 15, 15}) {
            assertThat(after(Duration.ofMinutes(minutes))).isEmpty();
            assertThat(refusePasswords("401 Unauthorized", Duration.ofSeconds(10)))
                    .isEqualTo(1);
        }

        client.start();
        server.answer("200 OK");
        await().until(() -> client.state().isOnline());
    }

    @Test
    void aPassing403ToThePasswordCostsOnlySeconds() throws Exception {
        builder.password("right");
        connect("Expires: 60");
        assertThat(refusePasswords("403 Forbidden", Duration.ofSeconds(30))).isEqualTo(1);

        assertThat(after(Duration.ofSeconds(15))).isEmpty();
        assertThat(refusePasswords("403 Forbidden", Duration.ofSeconds(1))).isPositive();

        assertThat(after(Duration.ofMinutes(5)))
                .as("a second 403 is taken as a wrong password")
                .isEmpty();
        server.send(after(Duration.ofSeconds(1)).get(0).reply("200 OK"));
        await().until(() -> client.state().isOnline());
    }

    @Test
    void aClosedPortIsUnreachable() throws Exception {
        RawServer gone = RawServer.udp(false);

        assertThat(connecting(gone).get()).hasMessageStartingWith("cannot reach 127.0.0.1:" + gone.port() + " (TCP): ");
    }

    @Test
    void aLostConnectionIsReportedAndRestored() throws Exception {
        RawSip first = connect();
        SentMessage unanswered = client.send(HELLO);
        server.next();

        server.hangUp();

        assertThat(unanswered.result().get()).isInstanceOf(SendResult.Unconfirmed.class);
        assertThat(inbox.problem().kind()).isEqualTo(Problem.Kind.OFFLINE);
        clock.advance(Duration.ofMillis(500));
        assertThat(server.answer("200 OK").headers("Contact"))
                .hasSize(2)
                .last()
                .isEqualTo(first.header("Contact").replaceFirst(">.*", ">;expires=0"));
        assertThat(server.ask(RawSip.sds("Back", "")).status()).isEqualTo(200);
    }

    @Test
    void sendsWhileOfflineGoOutInOrderAfterTheRegister() throws Exception {
        builder.expiry(Duration.ofMinutes(1));
        connect();
        server.hangUp();
        inbox.problem();

        client.send(ShortData.to("sip:bob@example.org").text("first").build());
        client.send(ShortData.to("sip:bob@example.org").text("second").build());

        clock.advance(Duration.ofMillis(500));
        assertThat(server.answer("200 OK").startLine()).startsWith("REGISTER");
        assertThat(server.answer("202 Accepted").body()).contains("first");
        assertThat(server.next().body()).contains("second");
    }

    @Test
    void aRefusedRefreshIsRetriedWithGrowingGaps() throws Exception {
        connect();
        RawSip register = after(Duration.ofSeconds(300)).get(0);

        for (long ceiling : new long[] {500, 1_000, 2_000, 4_000, 8_000, 16_000, 30_000, 30_000}) {
            server.send(register.reply("503 Service Unavailable"));
            assertThat(after(Duration.ofMillis(ceiling / 2 - 1))).isEmpty();
            register = after(Duration.ofMillis(ceiling / 2 + 1)).get(0);
        }

        client.send(HELLO);
        assertThat(server.answer("202 Accepted").startLine())
                .as("the binding still stands")
                .startsWith("MESSAGE");
        assertThat(inbox.problems).isEmpty();
        server.send(register.reply("403 Barred"));
        assertThat(inbox.problem().detail()).contains("403");
    }

    @Test
    void closingSendsWhatIsDueAndThenDeregisters() throws Exception {
        RawSip register = connect();
        server.ask(RawSip.sds("Hello", "83"));

        CompletableFuture<Void> closed = CompletableFuture.runAsync(client::close);

        assertThat(server.answer("202 Accepted").parts(Body.SIGNALLING).get(0)).startsWith(RawSip.octets("05 02"));
        RawSip last = server.answer("200 OK");
        closed.get();
        assertThat(last.header("Expires")).isEqualTo("0");
        assertThat(last.header("Contact")).isEqualTo(register.header("Contact"));
    }
}
