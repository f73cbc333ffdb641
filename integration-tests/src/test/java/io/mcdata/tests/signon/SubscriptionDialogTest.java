package io.mcdata.tests.signon;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The dialog of a subscription (RFC 6665 4.4.1). */
class SubscriptionDialogTest extends ScriptedServerFixture {
    private static final String[] GRANT = {"Expires: 60", "Contact: <sip:as@example.org>", "Record-Route: <sip:old;lr>"
    };

    private int sequence;

    private RawSip subscribe() throws Exception {
        connect("Expires: 3600");
        client.affiliate("sip:fire@example.org");
        return server.next();
    }

    private String notify(RawSip subscribe, String state, String contact, String recordRoute) {
        sequence++;
        return RawSip.request(
                        "NOTIFY",
                        "",
                        "Event: presence",
                        "Subscription-State: " + state,
                        "Contact: " + contact,
                        "Record-Route: " + recordRoute)
                .replaceFirst("From: .*", "From: " + subscribe.header("To") + ";tag=t")
                .replaceFirst("To: .*", "To: " + subscribe.header("From"))
                .replaceFirst("Call-ID: .*", "Call-ID: " + subscribe.header("Call-ID"))
                .replace("CSeq: 1", "CSeq: " + sequence);
    }

    /** Answers every request up to the next one that starts like that. */
    private RawSip answerUntil(String start) throws Exception {
        RawSip next = server.next();
        for (; !next.text().startsWith(start); next = server.next()) {
            if (!next.text().startsWith("SIP/")) {
                server.send(next.reply("200 OK", "Expires: 3600"));
            }
        }
        return next;
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRefreshTakesItsRouteFromTheFirstNotifyAndItsTargetFromTheLast(boolean notifyOvertakes) throws Exception {
        RawSip subscribe = subscribe();
        String grant = subscribe.reply("200 OK", GRANT);
        String first = notify(subscribe, "active", "<sip:first@example.org>", "<sip:a;lr>, <sip:b;lr>");

        server.send(notifyOvertakes ? first + grant : grant + first);
        server.send(notify(subscribe, "active", "<sip:second@example.org>", "<sip:later;lr>"));
        server.drain();
        clock.advance(Duration.ofSeconds(30));

        RawSip refresh = answerUntil("SUBSCRIBE");
        assertThat(refresh.startLine()).isEqualTo("SUBSCRIBE sip:second@example.org SIP/2.0");
        assertThat(refresh.headers("Route")).containsExactly("<sip:a;lr>", "<sip:b;lr>");
        assertThat(refresh.header("CSeq")).isEqualTo("2 SUBSCRIBE");
    }

    @Test
    void theNotifyThatConfirmsTheEndGets200() throws Exception {
        RawSip subscribe = subscribe();
        server.send(subscribe.reply("200 OK", GRANT));
        server.send(notify(subscribe, "active", "<sip:as@example.org>", "<sip:a;lr>"));
        server.drain();

        CompletableFuture.runAsync(client::close);
        assertThat(answerUntil("SUBSCRIBE").header("Expires")).isEqualTo("0");
        server.send(notify(subscribe, "terminated;reason=timeout", "<sip:as@example.org>", "<sip:a;lr>"));

        assertThat(answerUntil("SIP/2.0").status()).isEqualTo(200);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", ";tag=other"})
    void aNotifyWithoutTheClientsTagGets481AndEndsNothing(String tag) throws Exception {
        RawSip subscribe = subscribe();
        server.send(subscribe.reply("200 OK", GRANT));

        server.send(notify(subscribe, "terminated;reason=rejected", "<sip:as@example.org>", "<sip:a;lr>")
                .replaceFirst("(To: .*);tag=.*", "$1" + tag));
        assertThat(answerUntil("SIP/2.0").status()).isEqualTo(481);

        server.send(notify(subscribe, "active", "<sip:as@example.org>", "<sip:a;lr>")
                .replace(";tag=t\r\n", ";tag=forked\r\n"));
        assertThat(answerUntil("SIP/2.0").status()).isEqualTo(200);
    }
}
