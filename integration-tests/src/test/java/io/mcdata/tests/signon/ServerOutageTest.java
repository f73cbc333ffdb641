package io.mcdata.tests.signon;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.Membership;
import io.mcdata.sip.Transport;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The MCData server is away or has forgotten the client, while the link to the SIP core stays up. */
class ServerOutageTest extends ScriptedServerFixture {
    private static final McDataId FIRE = McDataId.of("sip:fire@example.org");
    private static final ShortData TO_FIRE = ShortData.toGroup(FIRE).text("Hi").build();
    private static final String NOT_AFFILIATED = "Warning: 399 x \"120 no\"";
    private static final String DIALOG = "Contact: <sip:as@example.org>";

    private RawSip subscribe;
    private int sequence;

    ServerOutageTest() {
        builder.clientId("urn:uuid:1");
    }

    private void notify(String state, boolean affiliated) throws Exception {
        sequence++;
        String body = "<presence><tuple id='urn:uuid:1'><status>"
                + (affiliated ? "<affiliation group='" + FIRE + "' status='affiliated'/>" : "")
                + "</status></tuple></presence>";
        server.send(RawSip.request("NOTIFY", body, "Subscription-State: " + state, "Content-Type: application/pidf+xml")
                .replaceFirst("To: .*", "To: " + subscribe.header("From"))
                .replaceFirst("Call-ID: .*", "Call-ID: " + subscribe.header("Call-ID"))
                .replace("CSeq: 1", "CSeq: " + sequence));
        assertThat(server.next().status()).isEqualTo(200);
    }

    /** The subscription is refreshed after 30 s. */
    private void subscribeAndPublish() throws Exception {
        connect("Expires: 3600");
        client.affiliate(FIRE);
        subscribe = server.answer("200 OK", "Expires: 60", DIALOG);
        notify("active", false);
        server.answer("200 OK", "SIP-ETag: p");
    }

    private void affiliate() throws Exception {
        subscribeAndPublish();
        notify("active", true);
        assertThat(membership()).isEqualTo(Membership.ACTIVE);
    }

    private Membership membership() throws Exception {
        assertThat(server.drain()).isEmpty();
        return client.state().groups().get(FIRE);
    }

    /** Lets time pass, answers each request as told, and returns the methods of the requests. */
    private List<String> play(int seconds, Function<RawSip, String> answers) throws Exception {
        List<String> methods = new ArrayList<>();
        for (int second = 0; second < seconds; second++) {
            clock.advance(Duration.ofSeconds(1));
            // Answering may queue more work behind the first OPTIONS, so two in a row must find nothing.
            for (int quiet = 0; quiet < 2; ) {
                List<RawSip> due = server.drain();
                quiet = due.isEmpty() ? quiet + 1 : 0;
                for (RawSip request : due) {
                    methods.add(request.startLine().split(" ")[0]);
                    server.send(answers.apply(request));
                }
            }
        }
        return methods;
    }

    private static String granted(RawSip request) {
        return request.reply("200 OK", "Expires: 3600");
    }

    @ParameterizedTest
    @ValueSource(strings = {"477 No route", "500 Error", "502 Bad Gateway", "503 Busy", "404 Not Found", "480 Away"})
    void groupsAreAskedForUntilTheServerIsBackAndItHearsOfTheRegistration(String fault) throws Exception {
        affiliate();

        List<String> tries = play(150, request -> request.reply(fault));
        assertThat(tries).containsOnly("SUBSCRIBE", "PUBLISH").hasSizeBetween(16, 34);
        assertThat(membership()).isEqualTo(Membership.REQUESTED);
        assertThat(inbox.problem().detail()).contains(fault, "keeps asking");
        assertThat(inbox.problems).isEmpty();

        assertThat(play(40, ServerOutageTest::granted)).contains("SUBSCRIBE", "PUBLISH", "REGISTER");
        assertThat(membership()).isEqualTo(Membership.UNCONFIRMED);
    }

    @ParameterizedTest
    @ValueSource(strings = {"477 No route", "404 Not Found", "502 Bad Gateway"})
    void aRenewalOfTheAuthorisationOutlastsAPassingFaultOnline(String fault) throws Exception {
        builder.accessToken(() -> "token").subscribe(false).tokenRenewal(Duration.ofSeconds(1));
        var failure = connecting(RawServer.tcp());
        server.answer("200 OK", "Expires: 3600");
        server.answer("200 OK");
        assertThat(failure.get()).isNull();

        for (int tries = 0; tries < 6; tries++) {
            server.drain();
            clock.advance(Duration.ofSeconds(16));
            assertThat(server.answer(fault).header("Event")).isEqualTo("poc-settings");
        }

        assertThat(client.state().isOnline()).isTrue();
        assertThat(inbox.problem().kind()).isEqualTo(Problem.Kind.KEYS);
    }

    @Test
    void afterNoresourceTheGroupIsPublishedAgainWithoutASubscription() throws Exception {
        affiliate();

        notify("terminated;reason=noresource", false);

        assertThat(server.answer("200 OK").text()).startsWith("PUBLISH").contains(FIRE.toString());
        assertThat(membership()).isEqualTo(Membership.UNCONFIRMED);
        assertThat(play(60, ServerOutageTest::granted)).doesNotContain("SUBSCRIBE");
    }

    @Test
    void aGroupThatIsMissingAfterARefreshIsPublishedAgain() throws Exception {
        affiliate();

        server.send(after(Duration.ofSeconds(30)).get(0).reply("200 OK"));
        sequence = 0;
        notify("active", false);

        assertThat(play(1, ServerOutageTest::granted)).contains("PUBLISH", "REGISTER");
    }

    @Test
    void silenceAfterAPublishBringsARefreshAndThenIsUnconfirmed() throws Exception {
        subscribeAndPublish();
        assertThat(membership()).isEqualTo(Membership.REQUESTED);

        assertThat(play(5, ServerOutageTest::granted)).containsExactly("SUBSCRIBE");

        assertThat(membership()).isEqualTo(Membership.UNCONFIRMED);
    }

    @Test
    void aListenerThatTheRegistrarHasLostSignsOnAgain() throws Exception {
        affiliate();

        server.send(after(Duration.ofSeconds(30)).get(0).reply("403 Forbidden"));

        assertThat(play(4, ServerOutageTest::granted)).startsWith("REGISTER", "SUBSCRIBE", "PUBLISH");
    }

    @ParameterizedTest
    @ValueSource(strings = {"202 Accepted", "403 Forbidden"})
    void aBare403BringsOneRegisterAndOneMoreTry(String second) throws Exception {
        connect();

        SentMessage sent = client.send(HELLO);
        server.answer("403 Forbidden");
        assertThat(server.answer("200 OK").text()).startsWith("REGISTER");
        assertThat(server.answer(second).body()).contains("Hello");

        assertThat(sent.result().get().toString())
                .isEqualTo(second.startsWith("2") ? "accepted" : "refused: " + second);
        assertThat(server.drain()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void warning120BringsOnePublishAndOneMoreTry(boolean cured) throws Exception {
        affiliate();

        SentMessage sent = client.send(TO_FIRE);
        server.answer("403 Forbidden", NOT_AFFILIATED);
        assertThat(server.answer("200 OK").text()).startsWith("PUBLISH").contains(FIRE.toString());
        assertThat(server.drain()).as("the 200 is only a receipt").isEmpty();
        notify("active", true);
        server.answer(cured ? "202 Accepted" : "403 Forbidden", NOT_AFFILIATED);

        assertThat(sent.result().get().toString()).contains(cured ? "accepted" : "warning 120");
        assertThat(server.drain()).isEmpty();
    }

    @Test
    void warning120IsFinalForAGroupThatWeNeverAskedFor() throws Exception {
        connect();

        SentMessage sent = client.send(TO_FIRE);
        server.answer("403 Forbidden", NOT_AFFILIATED);

        assertThat(sent.result().get().toString()).contains("warning 120");
        assertThat(server.drain()).isEmpty();
    }

    @Test
    void onUdpARestartLeavesNoSignSoA404IsTriedAgain() throws Exception {
        builder.expiry(Duration.ofMinutes(5)).transport(Transport.UDP).udpSizeLimit(Integer.MAX_VALUE);
        connect(RawServer.udp(false), "Expires: 3600");

        SentMessage sent = client.send(HELLO);
        server.answer("404 Not Found");
        server.drain();

        assertThat(play(2, ServerOutageTest::granted)).contains("MESSAGE");
        assertThat(sent.result().get().isAccepted()).isTrue();
    }

    @Test
    void afterALostSubscriptionTheOutboxWaitsForItsRecipient() throws Exception {
        builder.expiry(Duration.ofMinutes(5));
        affiliate();
        server.send(after(Duration.ofSeconds(30)).get(0).reply("481 Unknown"));
        play(10, ServerOutageTest::granted);

        SentMessage sent = client.send(HELLO);
        server.answer("404 Not Found");

        assertThat(play(5, ServerOutageTest::granted)).contains("MESSAGE");
        assertThat(sent.result().get().isAccepted()).isTrue();
    }

    @Test
    void aServerThatNeverKnowsItsOwnEntityTagsCausesNoLoop() throws Exception {
        builder.subscribe(false).accessToken(() -> "token");
        CompletableFuture<ConnectFailedException> failure = connecting(RawServer.tcp());
        server.answer("200 OK");
        server.answer("200 OK", "SIP-ETag: a");
        assertThat(failure.get()).isNull();
        client.affiliate("sip:fire@example.org");
        server.answer("200 OK", "SIP-ETag: b");
        client.affiliate("sip:rail@example.org");

        // The clock stands still, so only requests that wait for nothing can come.
        int requests = 0;
        while (requests < 200 && !clock.pending().stream().anyMatch(ServerOutageTest::isBackOff)) {
            for (RawSip request : server.drain()) {
                boolean tagged = request.header("SIP-If-Match") != null;
                server.send(tagged ? request.reply("412 Unknown") : request.reply("200 OK", "SIP-ETag: c"));
                requests++;
            }
        }
        assertThat(requests).isBetween(10, 60);
    }

    /** The sixth gap of the back-off, which no other timer of this client is near. */
    private static boolean isBackOff(Duration gap) {
        return gap.toMillis() >= 8_000 && gap.toMillis() <= 16_000;
    }
}
