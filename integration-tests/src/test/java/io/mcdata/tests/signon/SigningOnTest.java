package io.mcdata.tests.signon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.McDataId;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.mime.Body;
import io.mcdata.sip.Authorisation;
import io.mcdata.sip.ClientState.Phase;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.Membership;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Authorisation, affiliation and aliases, byte by byte against the forms in TS 24.282 clauses 7, 8 and 22. */
class SigningOnTest extends ScriptedServerFixture {
    private static final String FIRE = "sip:fire@example.org";
    private static final String FOR_EVER = "Expires: 4294967295";

    private static final String UNKNOWN = "Warning: 399 x \"141 who\"";

    private final AtomicInteger tokens = new AtomicInteger();
    private int sequence;

    SigningOnTest() {
        builder.clientId("urn:uuid:1").subscribe(false);
    }

    private RawSip authorise() throws Exception {
        builder.accessToken(() -> "token<" + tokens.incrementAndGet());
        CompletableFuture<ConnectFailedException> failure = connecting(RawServer.tcp());
        server.answer("200 OK", "Expires: 3600");
        RawSip publish = server.answer("200 OK", FOR_EVER, "SIP-ETag: a");
        assertThat(failure.get()).isNull();
        return publish;
    }

    private int notify(RawSip subscribe, String state, String tuples) throws Exception {
        sequence++;
        String body = "<presence xmlns='urn:ietf:params:xml:ns:pidf' xmlns:x='urn:x' entity='sip:ann@example.org'>"
                + tuples + "</presence>";
        return server.ask(RawSip.request(
                                "NOTIFY",
                                body,
                                "Event: presence",
                                "Subscription-State: " + state,
                                "Content-Type: application/pidf+xml")
                        .replaceFirst("To: .*", "To: " + subscribe.header("From"))
                        .replaceFirst("Call-ID: .*", "Call-ID: " + subscribe.header("Call-ID"))
                        .replace("CSeq: 1", "CSeq: " + sequence))
                .status();
    }

    private static String affiliated(String client, String... groups) {
        return "<tuple id='" + client + "'><status>"
                + Stream.of(groups)
                        .map(group -> "<x:affiliation group='" + group + "' status='affiliated'/>")
                        .collect(Collectors.joining())
                + "</status></tuple>";
    }

    private Map<String, Membership> groups() throws Exception {
        server.drain();
        return client.state().groups().entrySet().stream()
                .collect(Collectors.toMap(entry -> entry.getKey().toString(), Map.Entry::getValue));
    }

    @Test
    void authorisesByPublishForEverAndRenewsWithAFreshToken() throws Exception {
        RawSip first = authorise();

        assertThat(first.startLine()).isEqualTo("PUBLISH sip:mcdata@example.org SIP/2.0");
        assertThat(first.text())
                .contains(
                        "Event: poc-settings\r\n",
                        FOR_EVER + "\r\n",
                        "P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcdata\r\n");
        assertThat(first.parts(Body.MCDATA_INFO).get(0))
                .containsSubsequence("<mcdata-access-token", "token&lt;1", "<mcdata-client-id", "urn:uuid:1");
        assertThat(first.parts(Body.POC_SETTINGS).get(0))
                .contains("<entity id=\"urn:uuid:1\"><selected-user-profile-index xmlns=\"urn:3gpp:mcsSettings:1.0\">");
        assertThat(after(Duration.ofSeconds(599))).isEmpty();

        clock.advance(Duration.ofSeconds(1));
        RawSip renewal = server.answer("412 Conditional Request Failed");
        assertThat(renewal.text()).contains("SIP-If-Match: a\r\n", "token&lt;2");
        assertThat(server.answer("200 OK", "SIP-ETag: b").text()).doesNotContain("SIP-If-Match");

        server.drain();
        CompletableFuture.runAsync(client::close);
        assertThat(server.answer("200 OK").text())
                .startsWith("PUBLISH")
                .contains("SIP-If-Match: b\r\n", "Expires: 0\r\n")
                .doesNotContain("token&lt;");
        assertThat(server.answer("200 OK").text()).startsWith("REGISTER").contains("Expires: 0\r\n");
    }

    @Test
    void authorisesInTheRegisterOrNotAtAll() throws Exception {
        builder.accessToken(() -> "secret").authorisation(Authorisation.REGISTER);
        RawSip register = connect();
        assertThat(register.header("Content-Type")).isEqualTo(Body.MCDATA_INFO);
        assertThat(register.body()).contains(">secret<");
        closeBoth();

        builder.authorisation(Authorisation.NONE);
        assertThat(connect().body()).isEmpty();
        assertThat(server.drain()).isEmpty();
    }

    @Test
    void aRefusedOrMissingTokenIsAnAuthenticationFailure() throws Exception {
        builder.accessToken(() -> "old");
        CompletableFuture<ConnectFailedException> failure = connecting(RawServer.tcp());
        server.answer("200 OK");
        server.answer("403 Forbidden", "Warning: 399 x \"101 no\"");
        assertThat(failure.get().reason()).isEqualTo(ConnectFailedException.Reason.AUTHENTICATION);
        closeBoth();

        builder.register(false).accessToken(() -> {
            throw new IllegalStateException("hush");
        });
        assertThat(connecting(RawServer.tcp()).get())
                .hasMessage("the token supplier threw java.lang.IllegalStateException");
    }

    @Test
    void warning141BringsOneNewAuthorisationAndOneRetry() throws Exception {
        authorise();

        SentMessage sent = client.send(HELLO);
        RawSip first = server.answer("404 Not Found", UNKNOWN);
        server.answer("200 OK");
        assertThat(server.answer("200 OK").text()).startsWith("PUBLISH").contains("token&lt;2");
        RawSip second = server.answer("404 Not Found", UNKNOWN);

        assertThat(second.parts(Body.SIGNALLING)).isEqualTo(first.parts(Body.SIGNALLING));
        assertThat(sent.result().get().toString()).contains("warning 141");
        assertThat(server.drain()).isEmpty();
    }

    @Test
    void affiliationKeepsWhatTheServerAddedAndReadsOnlyOurOwnTuple() throws Exception {
        builder.subscribe(true);
        connect("Expires: 3600");
        client.affiliate(FIRE);
        client.affiliate("sip:police@example.org");

        RawSip subscribe = server.answer(
                "200 OK", FOR_EVER, "Contact: <sip:as@example.org>", "Record-Route: <sip:b;lr>, <sip:a;lr>");
        assertThat(subscribe.text())
                .startsWith("SUBSCRIBE sip:mcdata@")
                .contains(
                        "Event: presence\r\n",
                        "Accept: application/pidf+xml\r\n",
                        FOR_EVER,
                        "<mcdataURI>sip:ann@example.org<");
        assertThat(notify(subscribe, "active;expires=4294967295", affiliated("urn:uuid:1", "sip:implicit@example.org")))
                .isEqualTo(200);
        RawSip publish = server.answer("200 OK", FOR_EVER, "SIP-ETag: p");
        assertThat(publish.parts(Body.PIDF).get(0))
                .contains(
                        "urn:3gpp:ns:mcdataPresInfo:1.0",
                        "entity=\"sip:ann@example.org\"",
                        "<tuple id=\"urn:uuid:1\"><status>",
                        "<affiliation xmlns=\"urn:3gpp:ns:mcdataPresInfo:1.0\" group=\"" + FIRE + "\"/>",
                        "group=\"sip:implicit@example.org\"",
                        "p-id>");

        notify(
                subscribe,
                "active",
                affiliated("urn:uuid:2", "sip:police@example.org")
                        + affiliated("urn:uuid:1", FIRE, "sip:implicit@example.org"));
        assertThat(groups())
                .containsEntry(FIRE, Membership.ACTIVE)
                .containsEntry("sip:police@example.org", Membership.REQUESTED);
        clock.advance(Duration.ofSeconds(5));
        assertThat(groups())
                .containsEntry("sip:police@example.org", Membership.REFUSED)
                .hasSize(3);
        notify(subscribe, "active", affiliated("urn:uuid:1"));
        assertThat(groups())
                .containsOnly(entry(FIRE, Membership.REFUSED), entry("sip:police@example.org", Membership.REFUSED));

        CompletableFuture.runAsync(client::close);
        RawSip unsubscribe = server.answer("200 OK");
        assertThat(unsubscribe.text())
                .startsWith("SUBSCRIBE sip:as@example.org")
                .contains("To: <sip:mcdata@example.org>;tag=t\r\n", "Expires: 0\r\n");
        assertThat(unsubscribe.headers("Route")).containsExactly("<sip:a;lr>", "<sip:b;lr>");
    }

    @Test
    void anEndedSubscriptionIsMadeAgainAndAStrangeNotifyGets481() throws Exception {
        builder.subscribe(true);
        connect("Expires: 3600");
        client.activateAlias("sip:chief@example.org");
        RawSip subscribe = server.answer("200 OK");
        assertThat(subscribe.body()).contains("<request-type>functional-alias-status-determination<");
        notify(subscribe, "active", "");
        assertThat(server.answer("200 OK").parts(Body.PIDF).get(0))
                .contains(
                        "mcdataPresInfoFA", "functionalAlias functionalAliasID=\"sip:chief@example.org\"", "p-id-fa>");

        notify(subscribe, "terminated;reason=probation;retry-after=9", "");

        assertThat(notify(subscribe, "active", "")).isEqualTo(481);
        assertThat(after(Duration.ofSeconds(9)))
                .singleElement()
                .extracting(RawSip::startLine)
                .asString()
                .startsWith("SUBSCRIBE");
    }

    @Test
    void aServerWithoutSubscriptionsLeavesTheOutcomeUnconfirmed() throws Exception {
        builder.subscribe(true);
        connect();
        client.affiliate(FIRE);

        server.answer("489 Bad Event");
        server.answer("200 OK");

        assertThat(groups()).containsOnly(entry(FIRE, Membership.UNCONFIRMED));
    }

    @Test
    void aMessageToAnAliasFollowsThe300() throws Exception {
        connect();
        String holder = "<mcdatainfo><mcdata-Params><mcdata-request-uri><mcdataURI>"
                + "sip:bob@example.org</mcdataURI></mcdata-request-uri></mcdata-Params></mcdatainfo>";

        client.send(ShortData.toAlias("sip:chief@example.org")
                .fromAlias(McDataId.of("sip:desk@example.org"))
                .text("Hi")
                .build());
        RawSip first = server.next();
        server.send(first.reply("300 Multiple Choices", "Content-Type: " + Body.MCDATA_INFO)
                        .replace("Length: 0", "Length: " + holder.length())
                + holder);
        RawSip second = server.next();

        assertThat(first.body())
                .contains("uri=\"sip:chief@example.org\"")
                .containsSubsequence(
                        "<anyExt><functional-alias-URI", "sip:desk@", "<call-to-functional-alias-ind>true<");
        assertThat(second.body())
                .contains("uri=\"sip:bob@example.org\"")
                .containsSubsequence("<called-functional-alias-URI", "sip:chief@")
                .doesNotContain("call-to-");
        assertThat(client.state().phase()).isEqualTo(Phase.ONLINE);
    }

    @Test
    void aMessageThatExpiresWhileWeAuthoriseAgainIsNotRepeated() throws Exception {
        authorise();
        SentMessage sent = client.send(ShortData.to("sip:bob@example.org")
                .text("Hi")
                .expiry(Duration.ofSeconds(1))
                .build());
        server.answer("404 Not Found", UNKNOWN);
        server.answer("200 OK");
        RawSip publish = server.next();

        clock.advance(Duration.ofSeconds(1));
        server.send(publish.reply("200 OK"));

        assertThat(sent.result().get().toString()).contains("warning 141");
        assertThat(server.drain()).isEmpty();
    }

    @Test
    void aNotifyThatEndsTheSubscriptionBeforeItsAnswerDoesNotHoldUpSigningOn() throws Exception {
        builder.subscribe(true).accessToken(() -> "token");
        CompletableFuture<ConnectFailedException> failure = connecting(RawServer.tcp());
        server.answer("200 OK");
        server.answer("200 OK");
        RawSip subscribe = server.next();

        server.ask(RawSip.request("NOTIFY", "", "Event: presence", "Subscription-State: terminated;reason=noresource")
                .replaceFirst("To: .*", "To: " + subscribe.header("From"))
                .replaceFirst("Call-ID: .*", "Call-ID: " + subscribe.header("Call-ID")));
        server.send(subscribe.reply("200 OK"));

        assertThat(failure.get()).isNull();
    }

    @Test
    void warning141OnAnAffiliationAuthorisesAgainAndIsFinalOnlyTheThirdTime() throws Exception {
        authorise();
        client.affiliate(FIRE);
        server.answer("404 Not Found", UNKNOWN);

        assertThat(server.answer("200 OK").text()).startsWith("REGISTER");
        assertThat(server.answer("200 OK").text()).contains("token&lt;2");
        assertThat(server.answer("404 Not Found", UNKNOWN).body()).contains(FIRE);
        assertThat(groups()).containsOnly(entry(FIRE, Membership.REQUESTED));
        clock.advance(Duration.ofSeconds(1));
        assertThat(server.answer("404 Not Found", UNKNOWN).body()).contains(FIRE);

        assertThat(groups()).containsOnly(entry(FIRE, Membership.REFUSED));
        assertThat(after(Duration.ofSeconds(60))).isEmpty();
    }

    @Test
    void retryAfterZeroStillBacksOff() throws Exception {
        connect();
        client.affiliate(FIRE);
        server.answer("503 Busy", "Retry-After: 0");

        assertThat(after(Duration.ofMillis(249))).isEmpty();
        assertThat(after(Duration.ofMillis(251))).hasSize(1);
    }

    @Test
    void theLastGroupDroppedWhileOfflineIsToldToTheServer() throws Exception {
        connect();
        client.affiliate(FIRE);
        server.answer("200 OK", "SIP-ETag: p");
        server.drain();
        server.hangUp();
        await().until(() -> !client.state().isOnline());
        client.deaffiliate(FIRE);
        await().until(() -> client.state().groups().isEmpty());

        clock.advance(Duration.ofSeconds(1));
        server.answer("200 OK");

        assertThat(server.answer("200 OK").text())
                .startsWith("PUBLISH")
                .contains("Expires: 0\r\n")
                .doesNotContain(FIRE);
    }

    @Test
    void aTokenSupplierThatHangsIsAskedAfresh() throws Exception {
        CompletableFuture<String> stuck = new CompletableFuture<>();
        builder.register(false).accessToken(() -> tokens.incrementAndGet() == 1 ? stuck.join() : "second");
        CompletableFuture<ConnectFailedException> failure = connecting(RawServer.tcp());
        await().until(() -> tokens.get() == 1);
        server.drain();
        clock.advance(Duration.ofSeconds(20));
        assertThat(failure.get()).hasMessageContaining("did not answer in time");

        client.start();

        assertThat(server.answer("200 OK").body()).contains(">second<");
        stuck.complete("first");
    }

    @Test
    void listenersThatAreFarBehindStillGetTheLatestState() throws Exception {
        List<Runnable> stalled = new CopyOnWriteArrayList<>();
        List<Phase> seen = new CopyOnWriteArrayList<>();
        AtomicBoolean stalling = new AtomicBoolean(true);
        builder.callbackExecutor(task -> {
            if (stalling.get()) {
                stalled.add(task);
            } else {
                task.run();
            }
        });
        connect();
        client.onStateChange(state -> seen.add(state.phase()));
        // Each state is the size of all its groups, so these fill the listeners' queue.
        IntStream.range(0, 256).forEach(n -> client.affiliate("sip:g" + n + "@example.org"));
        IntStream.range(0, 256).forEach(n -> client.deaffiliate("sip:g" + n + "@example.org"));
        server.drain();
        server.close();
        await().until(() -> client.state().phase() == Phase.OFFLINE);

        stalling.set(false);
        stalled.forEach(Runnable::run);
        assertThat(seen).containsOnly(Phase.ONLINE);
        clock.advance(Duration.ofMillis(100));

        await().until(() -> seen.contains(Phase.OFFLINE));
    }
}
