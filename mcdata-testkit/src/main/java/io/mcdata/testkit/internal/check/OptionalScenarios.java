package io.mcdata.testkit.internal.check;

import io.mcdata.codec.Position;
import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.core.Urgency;
import io.mcdata.sip.LocationAnswer;
import io.mcdata.sip.SdsSession;
import io.mcdata.sip.SessionInvitation;
import io.mcdata.sip.SessionRequest;
import java.util.List;
import java.util.Optional;

/** Plays the scenarios of location requests, ad hoc groups and emergency sessions. */
record OptionalScenarios(TestUsers users) {
    /** A place in the South Pacific, far from any land, so that nobody is sent there. Both its signs are negative. */
    static final Location TEST_LOCATION = Location.of(-48.8767, -123.3933);

    /** Checks that the test location arrived. The coding on the wire is exact to about two metres. */
    static void expectTestLocation(Optional<Location> arrived) throws ScenarioEnded {
        ScenarioEnded.unless(
                arrived.filter(at -> at.metresTo(TEST_LOCATION) < 5).isPresent(),
                "the position was sent as " + TEST_LOCATION.position() + ", and arrived as "
                        + arrived.map(Location::position)
                                .map(Position::toString)
                                .orElse("none"),
                "The server must pass the location report on as it is.");
    }

    String locate() throws ScenarioEnded {
        McDataId target = users.second.client.id();
        users.second.client.locations().share(TEST_LOCATION);
        try {
            LocationAnswer answer = users.first.get(
                    users.first
                            .client
                            .locations()
                            .locate(List.of(target), users.settings.timeout())
                            .values()
                            .iterator()
                            .next(),
                    "answer to the location request");
            if (answer.failure().isPresent()) {
                throw CheckedExchange.refused(
                        "the location request", answer.failure().get());
            }
            ScenarioEnded.unless(
                    answer.status() != LocationAnswer.Status.TIMED_OUT,
                    "the server accepted the location request, and no report came back",
                    "The server must pass the request on, and return the report with the same ID and the user named.");
            expectTestLocation(answer.location());
            return "the position came back";
        } finally {
            users.second.client.locations().stopSharing();
        }
    }

    String adHoc() throws ScenarioEnded {
        SentMessage sent = users.first.client.send(ShortData.toUsers(List.of(users.second.client.id()))
                .text("This is a test")
                .build());
        Message arrived = CheckedExchange.of(users.first, users.second, sent).arrived();
        ScenarioEnded.unless(
                arrived.group().isPresent(),
                "it arrived without the group that the server made",
                "The server must name the ad hoc group in mcdata-calling-group-id.");
        CheckedExchange.of(users.second, users.first, arrived.reply().text("This is the reply to a test"));
        return "both arrived in the group that the server made";
    }

    /** The session is one-to-one, because a group's emergency state would outlast a session that is cut off. */
    String emergencySession() throws ScenarioEnded {
        SessionRequest request =
                SessionRequest.to(users.second.client.id().toString()).withUrgency(Urgency.Level.EMERGENCY);
        try (SdsSession callerSession = users.first.client.openSession(request)) {
            SessionInvitation invitation = Scenarios.invitation(callerSession, users.second);
            try (SdsSession calleeSession = invitation.accept()) {
                calleeSession.onUrgency(users.second::add);
                for (SdsSession each : List.of(callerSession, calleeSession)) {
                    accepted("the session", users.first.get(each.opened(), "answer to the INVITE"));
                }
                SendResult ended =
                        users.first.get(callerSession.changeUrgency(Urgency.Level.NORMAL), "answer to the re-INVITE");
                ScenarioEnded.unless(
                        invitation.urgency().isEmergency(),
                        "the emergency session arrived as " + invitation.urgency(),
                        "The server must pass emergency-ind on in the INVITE.");
                accepted("the end of the emergency", ended);
                ScenarioEnded.unless(
                        users.second
                                .await(Urgency.class, urgency -> urgency.level() == Urgency.Level.NORMAL)
                                .isPresent(),
                        "the other user never heard that the emergency had ended",
                        "The server must pass the re-INVITE on, with emergency-ind false.");
            }
        }
        return "it arrived as an emergency, and went back to normal";
    }

    private static void accepted(String what, SendResult result) throws ScenarioEnded {
        if (!result.isAccepted()) {
            throw CheckedExchange.refused(what, result);
        }
    }
}
