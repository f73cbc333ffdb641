package io.mcdata.sip.internal.jain.stack;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Problem;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testing.RawSip;
import java.text.ParseException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Whatever is done to a header's value, a message is either refused as malformed or dealt with, and then forgotten. */
class DamagedHeadersTest extends ProviderFixture {
    private static final int ROUNDS = 1_000;
    private static final String CHARACTERS = "<>\"\\;,=:@/()[]% \t?*0a\u00e9";
    private static final String[] DIALOG_HEADERS = {
        "Contact: \"B\" <sip:b@h:5;transport=tcp>;q=1", "Record-Route: <sip:a;lr>, <sips:[::1]>"
    };

    private final Random random = new Random(1);

    /** Inserts a character into one header's value, or cuts the value short, up to three times. */
    private String damage(String message) {
        List<String> lines = new ArrayList<>(List.of(message.split("\r\n")));
        for (int left = 1 + random.nextInt(3); left > 0; left--) {
            int index = 1 + random.nextInt(lines.size() - 2);
            String line = lines.get(index);
            int at = random.nextInt(line.indexOf(':') + 1, line.length() + 1);
            String rest = random.nextInt(4) == 0 ? "" : line.substring(at);
            lines.set(index, line.substring(0, at) + CHARACTERS.charAt(random.nextInt(CHARACTERS.length())) + rest);
        }
        return String.join("\r\n", lines) + "\r\n\r\n";
    }

    private void assertThatNothingIsLeft() {
        after(Duration.ofMinutes(5));
        assertThat(List.of(provider.dialogCount(), provider.transactionCount(), timerCount()))
                .containsOnly(0);
    }

    @Override
    public void problem(Problem.Kind kind, String detail) {
        assertThat(detail).contains("Contact");
    }

    @Test
    void everyRequestThatIsNotMalformedGetsItsAnswer() {
        int answered = 0;
        for (int round = 0; round < ROUNDS; round++) {
            String method = List.of("MESSAGE", "INVITE", "SUBSCRIBE", "NOTIFY", "BYE", "CANCEL")
                    .get(round % 6);
            String request = damage(RawSip.request(method, "", DIALOG_HEADERS));
            received.clear();
            try {
                feed(request, round % 5 == 0 ? UDP : TCP);
            } catch (ParseException e) {
                continue;
            }
            assertThat(received).as(request).hasSize(1);
            Incoming incoming = received.get(0);
            Call dialog = Call.answering(incoming.request(), "ours");
            incoming.respond(SipResponse.of(200).with("Contact", "<sip:a>").with("Expires", "60"));
            assertThat(sent()).as(request).extracting(RawSip::status).containsExactly(200);
            dialog.inDialog("BYE")
                    .ifPresent(bye -> agent.send(dialog.next(bye), TCP, Duration.ofSeconds(1), outcome -> {}));
            dialog.end();
            after(Duration.ofSeconds(40));
            answered++;
        }

        assertThat(answered).isGreaterThan(ROUNDS / 2);
        assertThatNothingIsLeft();
    }

    @Test
    void everyRequestHasOneOutcomeWhateverItsResponsesLookLike() {
        for (int round = 0; round < ROUNDS; round++) {
            String method = round % 3 == 0 ? "SUBSCRIBE" : "INVITE";
            agent.send(
                    new Call("sip:a", "sip:b").next(SipRequest.of(method, "sip:b")),
                    round % 2 == 0 ? UDP : TCP,
                    Duration.ofSeconds(20),
                    outcomes::add);
            RawSip request = sent().get(0);
            for (int responses = 0; responses < 4; responses++) {
                String status = List.of("100 Trying", "180 Ringing", "200 OK", "486 Busy")
                        .get(random.nextInt(4));
                try {
                    feed(damage(request.reply(status, DIALOG_HEADERS)), TCP);
                } catch (ParseException e) {
                    assertThat(e).hasMessageContaining("header");
                }
            }
            after(Duration.ofMinutes(4));
        }

        assertThat(outcomes).hasSize(ROUNDS).anyMatch(outcome -> outcome.isSuccess());
        assertThatNothingIsLeft();
    }
}
