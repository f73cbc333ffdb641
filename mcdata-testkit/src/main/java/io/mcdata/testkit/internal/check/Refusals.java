package io.mcdata.testkit.internal.check;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.core.Message;
import io.mcdata.core.SendResult;
import io.mcdata.core.ShortData;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.SipResponse;
import java.time.Instant;
import java.util.List;
import java.util.UUID;

/** Plays the scenarios in which a server must refuse a request with the right status or warning. */
record Refusals(TestUsers users) {
    private String madeUp() {
        return users.first.client.id().toString().replaceFirst(":[^@]*", ":no-such-" + UUID.randomUUID());
    }

    private SendResult send(TestUser user, ShortData.Builder data) throws ScenarioEnded {
        return user.get(user.client.send(data.text("This is a test").build()).result(), "answer");
    }

    /**
     * Checks that the result is a refusal with one of the warning codes. With no codes, any 4xx but 401 and 407 passes.
     */
    private static String refused(SendResult result, Integer... codes) throws ScenarioEnded {
        if (!(result instanceof SendResult.Refused refused)) {
            throw ScenarioEnded.fail(
                    "it was " + result, "The server must refuse it, or the sender believes that it is on its way.");
        }
        ScenarioEnded.unless(
                codes.length > 0
                        || (refused.sipStatus() / 100 == 4 && refused.sipStatus() != 401 && refused.sipStatus() != 407),
                result.toString(),
                "The answer must say that the request is at fault, as 404 does.");
        ScenarioEnded.unless(
                codes.length == 0
                        || refused.warning()
                                .filter(warning -> List.of(codes).contains(warning.code()))
                                .isPresent(),
                result + (refused.warning().isEmpty() ? ", with no warning" : ""),
                "Clients go by the code in the Warning header (TS 24.282 4.9).");
        return result.toString();
    }

    String unknownUser() throws ScenarioEnded {
        return refused(send(users.first, ShortData.to(madeUp())));
    }

    String unknownGroup() throws ScenarioEnded {
        return refused(send(users.first, ShortData.toGroup(madeUp())), 163, 113, 142);
    }

    String unaffiliated() throws ScenarioEnded {
        users.deaffiliate(users.first);
        return refused(send(users.first, ShortData.toGroup(users.group())), 120);
    }

    /** Waits for the final answer to the first MESSAGE that the user sends. */
    private static SendResult firstAnswer(TestUser user) throws ScenarioEnded {
        return user.await(() -> user.sip(false).stream()
                        .filter(message -> message instanceof SipResponse response
                                && response.status() >= 200
                                && response.status() != 401
                                && response.status() != 407
                                && response.header("CSeq").orElse("").endsWith("MESSAGE")
                                && user.sip(true).stream()
                                        .anyMatch(sent -> sent.header("Call-ID").equals(response.header("Call-ID"))))
                        .findFirst())
                .map(response -> SendResults.of(new Outcome.Answered((SipResponse) response)))
                .orElse(SendResult.unconfirmed("no answer came"));
    }

    String strayNotification() throws ScenarioEnded {
        SdsSignallingPayload never = SdsSignallingPayload.builder(Instant.now(), UUID.randomUUID(), UUID.randomUUID())
                .dispositionRequest(DispositionRequest.READ)
                .build();
        users.second.client.markRead(Message.builder(Message.Direction.RECEIVED, never, List.of())
                .from(users.first.client.id())
                .build());
        return refused(firstAnswer(users.second), 216);
    }

    String tooLarge() throws ScenarioEnded {
        send(users.second, ShortData.to(users.first.client.id()).binary(Scenarios.noise(Scenarios.LARGE)));
        SendResult answer = firstAnswer(users.second);
        if (answer.isAccepted()) {
            throw ScenarioEnded.skip("the server's limit is above " + Scenarios.LARGE + " octets");
        }
        return refused(answer, 203);
    }
}
